// Cuts an operation down to what the person changed, and notes what it started from.
import {
  own,
  parseOperation,
  shallowRow,
  valuesEqual,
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
import type { OutcomesRecord, QueuedRowOperation, SavedValues } from '../storage/records';
import type { RecentRows } from './recent-rows';
import { savedValuesKey, withSave } from './saved-values';

/** An operation as the app made it. With `fault`, it holds values that no write takes, which had better be unchanged. */
export type DraftOperation = QueuedRowOperation & { readonly fault?: LandfallError };

/** Checks an operation. A saved row may repeat what the database holds though no write could store it, so that waits. */
export function parseDraft(collection: CollectionModel, input: OperationInput, context: ParseContext): DraftOperation {
  try {
    return parseOperation(collection, input, context);
  } catch (error) {
    const fault = error as LandfallError;
    try {
      const operation = parseOperation(collection, input, context, true);
      if (operation.base ?? operation.isWhole) return { ...operation, fault };
    } catch {
      // The first error names all that is wrong.
    }
    throw fault;
  }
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
}

/** For each step, what forms have saved to its row, if its base is out of date. Its row must be loaded. */
export async function readSavedValues(parts: ChangeParts, steps: readonly Step[]): Promise<Map<Step, SavedValues>> {
  const saved = new Map<Step, SavedValues>();
  const stale = steps.filter(({ collection, id, operation: { base } }) => {
    const row = base && parts.rows.overlay.item(collection, id).row;
    return base && Object.keys(base).some((name) => !isSame(collection, name, own(base, name), row));
  });
  if (!stale.length) return saved;
  await parts.cache.read(['outcomes'], (tx) =>
    Promise.all(
      stale.map(async (step) => {
        const record = await tx.get<OutcomesRecord>('outcomes', savedValuesKey(step.collection, step.id));
        saved.set(step, record?.saved ?? []);
      }),
    ),
  );
  return saved;
}

/** The operation to queue for a step. Throws `invalid` if it changes a field to a value that does not fit. */
export function changesOf(parts: ChangeParts, step: Step, stored?: SavedValues): QueuedRowOperation {
  const { cache, rows, recent } = parts;
  const { collection, id } = step;
  const { fault, ...operation } = step.operation;
  const { type, form, data } = operation;
  const { row, partial, writers = [] } = rows.overlay.item(collection, id);
  const startsFromRow = type === 'update' || type === 'delete';
  const given = operation.base ?? (startsFromRow && !partial ? row : undefined);
  let base: Record<string, Json> | undefined = given && shallowRow(given, cache.context);
  const baseWrites = [...(form ? recent.writersOf(collection, id) : []), ...writers].map((writer) => writer.id);

  const saved = rows.overlay
    .effects(collection, id)
    .reduce((values, effect) => withSave(values, effect.writeId, effect.operation), stored ?? []);
  for (const [name, value, writeId, hash, tab] of base && form ? saved : []) {
    // Another tab that is open has a form of its own. One from before this tab's time may have left it a draft.
    const isThisForm = hash === form![0] && (tab === form![1] || writeId < form![1]);
    if (!isThisForm || (row ? isSame(collection, name, base![name], row) : isSame(collection, name, value, data)))
      continue;
    base = withRealKeys(collection, { ...operation, base: { ...base, [name]: value } }, cache.context.realKeys).base;
    baseWrites.push(writeId);
  }

  // A `set` of a row that is gone needs all of its values.
  const compares = base && collection.conflicts !== 'overwrite' && (startsFromRow || row);
  const leftovers = compares && !form ? recent.leftoversIn(collection, id, operation, base!) : [];
  const changed = Object.entries(data).filter(
    ([name, value]) => !compares || !(isSame(collection, name, value, base) || leftovers.includes(name)),
  );
  const result = { ...operation, data: Object.freeze(Object.fromEntries(changed)) };
  try {
    if (fault) parseOperation(collection, { ...result, reset: result.reset ?? [] }, cache.context);
  } catch (error) {
    throw fault!.code === 'too-large' ? fault! : error;
  }
  const unlinked = base ? unlinkedValues(parts, step, base) : {};
  return {
    ...result,
    ...(base && { base: { ...base, ...unlinked } }),
    ...(baseWrites.length > 0 && { baseWrites: [...new Set(baseWrites)] }),
    ...(Object.keys(unlinked).length > 0 && { unlinked: Object.keys(unlinked) }),
  };
}

/** The row's references to rows that this device has deleted, with the values that they have if no key clears them. */
function unlinkedValues(
  { rows: { overlay }, recent }: ChangeParts,
  { collection, id }: Step,
  base: PlainRow,
): PlainRow {
  const { confirmed } = overlay.item(collection, id);
  const previewed = overlay
    .effects(collection, id)
    .flatMap(({ cause, operation }) => (cause ? Object.keys(operation!.data) : []));
  const unlinked: Record<string, Json> = {};
  for (const { name, nullable } of collection.fields.values()) {
    const value = nullable && (own(base, name) ?? (previewed.includes(name) ? confirmed?.[name] : undefined));
    if (typeof value !== 'string' && typeof value !== 'number') continue;
    if (previewed.includes(name) || recent.wasDeleted(`${value}`) || overlay.isDeleted(`${value}`))
      unlinked[name] = value;
  }
  return unlinked;
}

function isSame({ fields }: CollectionModel, name: string, value: Json | undefined, row?: PlainRow): boolean {
  return row !== undefined && fields.has(name) && valuesEqual(fields.get(name)!, value, own(row, name));
}
