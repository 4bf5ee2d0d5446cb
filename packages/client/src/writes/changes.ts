// Cuts an operation down to what the person changed, and notes what it started from.
import {
  fingerprintOf,
  own,
  parseOperation,
  shallowRow,
  valuesEqual,
  valuesOf,
  withRealKeys,
  type CollectionModel,
  type Json,
  type LandfallError,
  type OperationInput,
  type ParseContext,
  type PlainRow,
} from '@landfall/shared';
import type { Cache } from '../cache/cache';
import type { LocalRows } from '../overlay/local-rows';
import type { FormSave, OutcomesRecord, QueuedRowOperation } from '../storage/records';
import type { RecentRows } from './recent-rows';
import { savedValuesKey, withSaves } from './saved-values';

/** An operation as the app made it. */
export interface DraftOperation extends QueuedRowOperation {
  /** It holds values that no write takes, which had better be unchanged. */
  readonly fault?: LandfallError;
  /** If the app gave a base, the `form` of its saves. Where the base is a copy, any with that hash may be this form. */
  readonly form?: readonly [form: string, match: string];
}

const formNumbers = new WeakMap<object, number>();

/** Checks an operation. A saved row may repeat what the database holds though no write could store it, so that waits. */
export function parseDraft(collection: CollectionModel, input: OperationInput, context: ParseContext): DraftOperation {
  let operation: DraftOperation;
  try {
    operation = parseOperation(collection, input, context);
  } catch (error) {
    const fault = error as LandfallError;
    try {
      operation = { ...parseOperation(collection, input, context, true), fault };
    } catch {
      throw fault;
    }
    if (!(operation.base ?? operation.isWhole)) throw fault;
  }
  if (!operation.base) return operation;
  const given = input.base as object;
  const hash = `${fingerprintOf(operation.base)} `;
  const form = hash + (formNumbers.get(given) ?? formNumbers.set(given, Math.random()).get(given)!);
  // The client's rows are frozen, and each version of one is an object of its own.
  return { ...operation, form: [form, Object.isFrozen(given) ? form : hash] };
}

/** One operation of a new write, with its row's address. */
export interface Step {
  readonly collection: CollectionModel;
  readonly id: string;
  readonly operation: DraftOperation;
}

/** What {@link changesOf} needs. */
export interface ChangeParts {
  readonly cache: Pick<Cache, 'context' | 'read'>;
  readonly rows: Pick<LocalRows, 'overlay'>;
  readonly recent: RecentRows;
  /** It sorts after the ids of the writes that were made before this tab opened. */
  readonly tab: string;
}

/** For each step with a base, what forms have saved to its row. */
export async function readSaves(
  { cache }: ChangeParts,
  steps: readonly Step[],
): Promise<(readonly FormSave[] | undefined)[]> {
  if (!steps.some(({ operation }) => operation.form)) return [];
  return cache.read(['outcomes'], (tx) =>
    Promise.all(
      steps.map(
        async ({ collection, id, operation }) =>
          operation.form && (await tx.get<OutcomesRecord>('outcomes', savedValuesKey(collection, id)))?.saves,
      ),
    ),
  );
}

/** The operation to queue for a step. Throws `invalid` if it changes a field to a value that does not fit. */
export function changesOf(parts: ChangeParts, step: Step, stored?: readonly FormSave[]): QueuedRowOperation {
  const { cache, rows, recent, tab } = parts;
  const { collection, id } = step;
  const { fault, form, ...operation } = step.operation;
  const { type, data } = operation;
  const { row, confirmed, partial, writers = [] } = rows.overlay.item(collection, id);
  const effects = rows.overlay.effects(collection, id);
  const startsFromRow = type === 'update' || type === 'delete';
  const given = operation.base ?? (startsFromRow && !partial ? row : undefined);
  const base: Record<string, Json> | undefined = given && shallowRow(given, cache.context);
  const baseWrites = [...(form ? recent.writersOf(collection, id) : []), ...writers].map((writer) => writer.id);

  const names = Object.keys(data);
  const field = names.length === 1 ? names[0] : undefined;
  for (const save of form
    ? effects.reduce((all, each) => withSaves(all, each.operation?.saves, each.writeId), stored ?? [])
    : []) {
    // Another tab that is open has a form of its own. One from before this tab's time may have left it a draft.
    if (!save.form.startsWith(form![1]) || (save.tab !== tab && save.write! > tab)) continue;
    baseWrites.push(save.write!);
    // A lone field, such as a checkbox in a list, is no part of a form that was opened on the same row.
    if (save.field && save.field !== field) continue;
    const values = withRealKeys(collection, { ...operation, data: save.data }, cache.context.realKeys).data;
    // A copy that agrees with the row may be a new form's.
    for (const name in values)
      if (save.form === form![0] || !isSame(collection, name, base![name], row)) base![name] = values[name]!;
  }

  // A `set` of a row that is gone needs all of its values.
  const compares = collection.conflicts !== 'overwrite' && (startsFromRow || row) ? base : undefined;
  const leftovers = row && !(form && compares) ? recent.leftoversIn(collection, id, operation, row) : [];
  const changed = names.filter((name) => !isSame(collection, name, data[name], compares) && !leftovers.includes(name));
  const result = { ...operation, data: Object.freeze(Object.fromEntries(changed.map((name) => [name, data[name]!]))) };
  try {
    if (fault) parseOperation(collection, { ...result, reset: result.reset ?? [] }, cache.context);
  } catch (error) {
    throw fault!.code === 'too-large' ? fault! : error;
  }
  // A delete that clears these may yet be refused, so the server is told of both values.
  const unlinked = effects.flatMap((each) => (each.cause && base ? Object.keys(each.operation!.data) : []));
  for (const name of unlinked) base![name] ??= confirmed?.[name] ?? null;
  return {
    ...result,
    ...(base && { base }),
    ...(baseWrites.length > 0 && { baseWrites: [...new Set(baseWrites)] }),
    ...(unlinked.length > 0 && { unlinked }),
    ...(form && {
      saves: [
        { form: form[0], tab, field, data: valuesOf(collection, { ...result, transforms: undefined }, base!, '') },
      ],
    }),
  };
}

function isSame({ fields }: CollectionModel, name: string, value: Json | undefined, row?: PlainRow): boolean {
  return row !== undefined && fields.has(name) && valuesEqual(fields.get(name)!, value, own(row, name));
}
