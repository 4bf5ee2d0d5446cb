import { invalid, quote } from '../error';
import { currentKey, parseKey, type PlainKey } from '../keys/key';
import { parseQuery } from '../query/parse-query';
import type { QueryPlan } from '../query/query';
import { collectionNamed, type CollectionModel, type SchemaModel } from '../schema/model';
import { validateWith } from '../standard-schema';
import { copyJson, ValueFault, type Json, type PlainRow } from '../values/json';
import type { ParseContext } from '../values/parse';
import type { MutatorKeys } from './mutator-keys';
import type { Mutator, User } from './mutators';
import { withRealKeys, type MutatorCall, type RowOperation } from './operation';
import { parseOperation } from './parse-operation';

/** The rows of a query, inside a mutator. */
export interface QueryResult {
  readonly rows: readonly PlainRow[];
  readonly hasMore: boolean;
  readonly total?: number;
}

/** The data behind a mutator's `tx`: the cache on the device, a transaction on the server. Calls never overlap. */
export interface MutatorStore {
  get(collection: CollectionModel, key: PlainKey): Promise<PlainRow | null>;
  query(query: QueryPlan): Promise<QueryResult>;
  write(collection: CollectionModel, operation: RowOperation): Promise<void>;
}

/** All that one run of a mutator needs. */
export interface MutatorRun {
  readonly schema: SchemaModel;
  readonly context: ParseContext;
  readonly mutators: object | undefined;
  /** Ask it afterwards whether the run may stand. */
  readonly keys: MutatorKeys;
  readonly user: User;
  readonly store: MutatorStore;
  readonly unrestricted: MutatorStore;
}

/** A frozen copy of a mutator's arguments or result, which must be JSON. */
export function parseMutatorValue(value: unknown, subject: string, { limits }: ParseContext): Json | undefined {
  try {
    return value === undefined ? undefined : copyJson(value, limits);
  } catch (error) {
    throw error instanceof ValueFault ? invalid(`${subject}: ${error.message}.`) : error;
  }
}

/** Runs a mutator to its end, the steps that it did not await included, and gives what it returned. */
export async function runMutator({ name, args }: MutatorCall, run: MutatorRun): Promise<unknown> {
  const mutator = Object.entries(run.mutators ?? {}).find(([key]) => key === name)?.[1] as Mutator | undefined;
  if (!mutator)
    throw invalid(`There is no mutator ${quote(name)}. Pass it in \`mutators\` on the client and the server.`);
  const steps = new Steps();
  run.keys.begin();
  const over = (store: MutatorStore): object => ({
    user: run.user,
    get unrestricted() {
      return over(run.unrestricted);
    },
    collection: (collectionName: string) =>
      collectionIn(collectionNamed(run.schema, collectionName), store, steps, run),
  });
  try {
    const tx = over(run.store) as never;
    // Each run gets its own copy, so that one cannot change what the next one sees.
    const input = (args === undefined ? args : JSON.parse(JSON.stringify(args))) as never;
    const result = await (typeof mutator === 'function'
      ? mutator(tx, input)
      : mutator.run(tx, (mutator.args ? await validateWith(mutator.args, input, name) : input) as never));
    await steps.finish();
    return result;
  } finally {
    await steps.close();
  }
}

/** Runs a mutator's reads and writes one at a time, and remembers a failure that nobody awaited. */
class Steps {
  private last: Promise<unknown> = Promise.resolve();
  private readonly unobserved = new Set<Promise<unknown>>();
  private isClosed = false;

  add<T>(step: () => Promise<T>): Promise<T> {
    const done = this.last.then(() => {
      if (this.isClosed) throw invalid('This mutator has ended. Await every read and write inside it.');
      return step();
    });
    this.last = done.catch(() => undefined);
    this.unobserved.add(done);
    const observe = (): Promise<T> => (this.unobserved.delete(done), done);
    return {
      then: (...handlers) => observe().then(...handlers),
      catch: (handler) => observe().catch(handler),
      finally: (handler) => observe().finally(handler),
      [Symbol.toStringTag]: 'Promise',
    };
  }

  async finish(): Promise<void> {
    await Promise.all(this.unobserved);
    await this.last;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.last;
  }
}

type CreateOptions = Pick<RowOperation, 'ifAbsent'>;

function collectionIn(
  collection: CollectionModel,
  store: MutatorStore,
  steps: Steps,
  { context, keys, store: restricted }: MutatorRun,
): object {
  const prepare = (
    type: RowOperation['type'],
    key: unknown,
    data?: unknown,
    options?: CreateOptions,
  ): (() => Promise<void>) => {
    const operation = parseOperation(collection, { type, key, data, ifAbsent: options?.ifAbsent }, context);
    // An earlier step may yet give a temporary key in this one its real key.
    return async () => {
      const current = withRealKeys(collection, operation, context.realKeys);
      await store.write(collection, current);
      keys.noteWrite(collection, current, context);
    };
  };
  const noted = <T>(result: T, rows: readonly PlainRow[]): T => {
    if (store === restricted) keys.reads.push([collection, rows]);
    else keys.hasReadUnrestricted = true;
    return result;
  };
  const doc = (input: unknown = keys.make(collection, context)): object => {
    const key = parseKey(collection, input, context);
    const id = (): PlainKey => currentKey(collection, key, context.realKeys);
    return {
      get id() {
        return id();
      },
      get: () => steps.add(() => store.get(collection, id()).then((row) => noted({ row }, row ? [row] : []))),
      create: (data: unknown, options?: CreateOptions) => steps.add(prepare('create', key, data, options)),
      set: (data: unknown, options?: { merge?: boolean }) =>
        steps.add(prepare(options?.merge ? 'merge' : 'set', key, data)),
      update: (patch: unknown) => steps.add(prepare('update', key, patch)),
      delete: () => steps.add(prepare('delete', key)),
    };
  };
  return {
    doc,
    add(data: unknown, options?: CreateOptions) {
      const key = keys.make(collection, context, data);
      const insert = prepare('create', key, data, options);
      return steps.add(() => insert().then(() => doc(key)));
    },
    query: (options: unknown = {}) => ({
      get: () =>
        steps.add(() =>
          store.query(parseQuery(collection, options, context)).then((found) => noted(found, found.rows)),
        ),
    }),
  };
}
