import { invalid } from '../error';
import type { CheckedIncludes, Includes, QueryOptions, RowWith } from '../query/types';
import type { Schema } from '../schema/definition';
import { assertIsSchema } from '../schema/model';
import type { CollectionName, Key, KeyInput, NewRow, Patch, Row } from '../schema/types';
import type { StandardSchema } from '../standard-schema';

/** One row, inside a mutator. */
export interface TransactionDoc<S extends Schema, N extends CollectionName<S>> {
  /** The row's key. A temporary key turns into the real one when the server inserts the row. */
  readonly id: Key<S, N>;
  get(): Promise<{ readonly row: Row<S, N> | null }>;
  create(data: NewRow<S, N>, options?: { ifAbsent?: boolean }): Promise<void>;
  set(data: NewRow<S, N>, options?: { merge?: false }): Promise<void>;
  set(data: Patch<S, N>, options: { merge: true }): Promise<void>;
  update(patch: Patch<S, N>): Promise<void>;
  delete(): Promise<void>;
}

/** One collection, inside a mutator. */
export interface TransactionCollection<S extends Schema, N extends CollectionName<S>> {
  /** Without a key, makes one that stays with its row on every run of this write. */
  doc(key?: KeyInput<S, N>): TransactionDoc<S, N>;
  add(data: NewRow<S, N>, options?: { ifAbsent?: boolean }): Promise<TransactionDoc<S, N>>;
  query<const I extends Includes<S, N> = Record<never, never>>(
    options?: QueryOptions<S, N, I & CheckedIncludes<S, N, I>>,
  ): {
    get(): Promise<{ readonly rows: readonly RowWith<S, N, I>[]; readonly hasMore: boolean; readonly total?: number }>;
  };
}

/** Who a request comes from. */
export interface User {
  readonly id: string | number;
}

/** What a mutator reads and writes through. It sees its own writes. */
export interface Transaction<S extends Schema, U extends User = User> {
  collection<N extends CollectionName<S>>(name: N): TransactionCollection<S, N>;
  /** On the server, what `authenticate` gave. On the device, only the `id`. */
  readonly user: U;
  /** On the server, the same transaction without the rules. On the device, the same transaction. */
  readonly unrestricted: Transaction<S, U>;
}

/** A function that runs on the device for a preview and on the server for real, with or without checked arguments. */
export type Mutator<S extends Schema = Schema> =
  | { run(tx: Transaction<S>, args: never): unknown }['run']
  | { readonly args: StandardSchema; run(tx: Transaction<S>, args: never): unknown };

/** Mutators by name. */
export type Mutators<S extends Schema = Schema> = Readonly<Record<string, Mutator<S>>>;

type Run<M> = M extends { run: infer R } ? R : M;

/** The arguments that a mutator is called with. */
export type MutatorArgs<M> = M extends { args: StandardSchema<infer Input, unknown> }
  ? [args: Input]
  : Run<M> extends (tx: never, ...args: infer Args) => unknown
    ? Args
    : never;

/** What a mutator gives `write.server`. */
export type MutatorResult<M> = Run<M> extends (...args: never[]) => infer Result ? Awaited<Result> : never;

type Checked<S extends Schema, Outputs> = {
  readonly [K in keyof Outputs]:
    | {
        readonly args: StandardSchema<unknown, Outputs[K]>;
        run(tx: Transaction<S>, args: NoInfer<Outputs[K]>): unknown;
      }
    // Written as a method, so that the server's own version may declare its kind of user.
    | { run(tx: Transaction<S>, args: never): unknown }['run'];
};

/**
 * Types a set of mutators against a schema. A mutator may run several times, so it must do nothing but use `tx`.
 *
 * @example
 * const mutators = defineMutators(schema, {
 *   async rename(tx, { id, name }: { id: string; name: string }) {
 *     await tx.collection('products').doc(id).update({ name });
 *   },
 * });
 */
export function defineMutators<S extends Schema, M, Outputs>(schema: S, mutators: M & Checked<S, Outputs>): M {
  assertIsSchema(schema);
  for (const [name, mutator] of Object.entries(mutators as Mutators)) {
    if (typeof mutator !== 'function' && typeof mutator?.run !== 'function') {
      throw invalid(`The mutator ${name} must be a function, or { args, run }.`);
    }
  }
  return mutators;
}
