import {
  checkBytes,
  invalidFields,
  isNumbered,
  isTemporaryKey,
  keyFields,
  LandfallError,
  NEVER,
  newRow,
  own,
  validateWith,
  valuesEqual,
  valuesOf,
  type CollectionModel,
  type FieldModel,
  type Json,
  type ParseContext,
  type PlainRow,
  type RowOperation,
  type SentOperation,
} from '@landfall/shared';
import type { WriteGrant } from '../../rules/permissions';
import type { Table, Tables } from '../../tables/tables';
import type { Action } from '../writers/action';
import { MissingRowError, settleConflict } from './conflicts';
import { danglingFields } from './dangling';
import type { OwnDeletes } from './own-deletes';
import type { RowState } from './row-state';

/** What the decision about an operation depends on. */
export interface DecisionInputs {
  readonly table: Table;
  readonly tables: Tables;
  readonly grant: WriteGrant;
  readonly before: RowState | undefined;
  /** The soft-deleted row that holds the key, if one does. */
  readonly deleted: RowState | undefined;
  /** What this device's own earlier writes stored in the row. */
  readonly stored: PlainRow;
  readonly now: string;
  readonly ownDeletes: OwnDeletes;
  readonly context: ParseContext;
}

/** The refusal of a rule. It reads the same whatever the reason, so that it tells nothing about hidden rows. */
export function denied(collection: CollectionModel, action: string, fields: readonly FieldModel[] = []): LandfallError {
  const what = fields.length ? `write ${fields.map(({ name }) => name).join(', ')} in` : action;
  return new LandfallError('denied', `The rules do not let this user ${what} this row of ${collection.name}.`, {
    fields: fields.length ? Object.fromEntries(fields.map(({ name }) => [name, 'not writable'])) : undefined,
  });
}

/** Judges an operation against the row as it stands. A hidden row is treated as a missing one. Throws a refusal. */
export async function decide(requested: RowOperation, inputs: DecisionInputs): Promise<Action> {
  const { table, tables, grant, before, deleted, stored, now, context } = inputs;
  const { collection } = table;
  const { key, type } = requested;
  const none: Action = { type: 'none', key, values: {}, chosen: [] };
  const theirs = before?.visible ?? null;
  if ((type === 'update' || type === 'delete') && grant[type] === NEVER) throw denied(collection, type);
  if (!theirs && type === 'delete') return none;
  if (before && requested.ifAbsent) {
    if (grant.create === NEVER) throw denied(collection, 'create');
    return none;
  }
  if (!theirs && type === 'update') throw new MissingRowError(requested);
  const intent = !theirs ? 'create' : type === 'delete' ? 'delete' : 'update';
  if (intent === 'create' ? grant.create === NEVER : !before!.allows[intent]) throw denied(collection, intent);

  const operation = await settleConflict(
    collection,
    requested,
    { theirs, stored, now, ownDeletes: inputs.ownDeletes },
    context,
  );
  if (!operation) return none;
  if (operation.type === 'delete') return { ...none, type: 'delete', current: before!.whole };
  if (intent === 'delete' && !before!.allows.update) throw denied(collection, 'update');
  let action = theirs ? toUpdate(operation, before!, inputs) : toInsert(operation, inputs);
  // For a user who could not have changed the deleted row, its key is simply taken.
  if (deleted?.visible && deleted.allows.update) action = toRestore(collection, action, deleted);
  const dangling = danglingFields(tables, collection, action.values);
  if (dangling.length) {
    throw invalidFields(
      collection.name,
      dangling.map(({ name }) => [name, 'it refers to a row that does not exist']),
    );
  }

  const row = theirs ? { ...before!.whole, ...action.values } : newRow(collection, key, action.values);
  if (theirs && action.chosen.length) {
    // A row that is over the limit already can still be edited.
    const wasOver = Buffer.byteLength(JSON.stringify(before!.whole)) > context.limits.rowBytes;
    checkBytes(
      context.limits,
      'rowBytes',
      JSON.stringify(wasOver ? action.values : row),
      `A row of ${collection.name}`,
    );
  }
  if (collection.validate) {
    const mayQuote = (name: string): boolean => !theirs || own(theirs, name) !== undefined;
    await validateWith(collection.validate, row, collection.name, {
      before: theirs ? before!.whole : undefined,
      mayQuote,
    });
  }
  return { ...action, merged: operation.merged };
}

function toInsert(operation: RowOperation, { table, now }: DecisionInputs): Action {
  const { collection } = table;
  const { key } = operation;
  const values: Record<string, Json> = { ...valuesOf(collection, operation, null, now), ...keyFields(collection, key) };
  const chosen: string[] = [];
  for (const { field, computed } of table.columns) {
    const { name } = field;
    const value = own(values, name);
    if (
      computed ||
      (isNumbered(field) && isTemporaryKey(value)) ||
      (field.generated && value === null && !field.nullable)
    )
      delete values[name];
    else if (value === undefined && field.default !== undefined) values[name] = field.default;
    else if (value !== undefined && !valuesEqual(field, value, field.default ?? null)) chosen.push(name);
  }
  return { type: 'create', key, values, chosen };
}

/** The row starts afresh, as an insert would make it, but keeps what the user cannot see or cannot write. */
function toRestore(collection: CollectionModel, insert: Action, { whole, visible, readOnly }: RowState): Action {
  const chosen = insert.chosen.filter((name) => !collection.key.some((field) => field.name === name));
  const refused = readOnly.filter(({ name }) => chosen.includes(name));
  if (refused.length) throw denied(collection, 'create', refused);
  const isOpen = (name: string): boolean =>
    own(visible!, name) !== undefined && !readOnly.some((field) => field.name === name);
  const values = Object.entries(newRow(collection, insert.key, insert.values)).filter(
    ([name]) => isOpen(name) || chosen.includes(name),
  );
  return { ...insert, values: Object.fromEntries(values), chosen, current: whole, restores: true };
}

function toUpdate(operation: SentOperation, before: RowState, { table, now }: DecisionInputs): Action {
  const { collection } = table;
  const visible = before.visible!;
  // A `set` leaves alone what the user cannot see or cannot write.
  const reset = operation.reset?.filter(
    (name) => own(visible, name) !== undefined && !before.readOnly.some((field) => field.name === name),
  );
  const values: Record<string, Json> = { ...valuesOf(collection, { ...operation, reset }, before.whole, now) };
  for (const { field, computed } of table.columns) {
    const value = own(values, field.name);
    if (value === undefined || !(computed || field.generated || before.readOnly.includes(field))) continue;
    // Writing a whole row back is no attempt to change the fields that came with it.
    if ((computed && operation.isWhole) || valuesEqual(field, value, own(visible, field.name)))
      delete values[field.name];
    else if (before.readOnly.includes(field)) throw denied(collection, 'update', [field]);
    else if (computed)
      throw invalidFields(collection.name, [[field.name, 'the database computes it, so it cannot be written']]);
  }
  const chosen = Object.keys(values);
  return { type: 'update', key: operation.key, values, chosen, current: before.whole };
}
