// `push/operations` owns what one operation does to its row: locks, rules, conflicts, and the wording of refusals.
// It may use `push/writers` and `push/transaction`, within a transaction that it is handed. It stores no receipt.
import {
  ALWAYS,
  isNumbered,
  isTemporaryKey,
  keyFields,
  keyId,
  LandfallError,
  valuesEqual,
  type CollectionModel,
  type Limits,
  type PlainKey,
  type PlainRow,
  type RowOperation,
} from '@landfall/shared';
import type { Db } from '../../connections/db';
import type { Lease } from '../../connections/lease';
import type { Permissions, WriteGrant } from '../../rules/permissions';
import type { Table } from '../../tables/tables';
import type { AppStatements } from '../transaction/app-statements';
import type { Action, TableWriter } from '../writers/action';
import { modelWriter, type ModelSession } from '../writers/model-writer';
import { sqlWriter } from '../writers/sql-writer';
import { decide, denied } from './decide';
import type { OwnDeletes } from './own-deletes';
import { lockRowStates, readRowStates, returningStates, type RowState } from './row-state';
import { checkNumbers } from './sequences';

/** One database transaction of a push. */
export interface Session extends ModelSession {
  readonly db: Lease;
  /** Where other pushes share the transaction, rows are read and written through this, and never through `db`. */
  readonly group?: { readonly db: Db; readonly writer: TableWriter };
  readonly statements: AppStatements;
  /** The transaction's time, as a canonical timestamp. */
  readonly now: string;
  readonly context: { readonly limits: Limits; readonly realKeys: Map<string, string> };
  /** What has been written so far, for explaining a constraint violation. */
  readonly sentActions: SentAction[];
  readonly ownDeletes: OwnDeletes;
}

/** One action that was sent to the database. */
export interface SentAction {
  readonly table: Table;
  readonly grant: WriteGrant;
  readonly action: Action;
}

/** One operation to apply, with what this device's earlier writes stored in its row. */
export interface Step {
  readonly operation: RowOperation;
  readonly stored: PlainRow;
}

/** What became of one operation. */
export interface Applied {
  readonly collection: CollectionModel;
  readonly key: PlainKey;
  readonly action: Action;
  readonly before?: RowState;
  readonly after?: RowState;
  readonly realKeys: readonly (readonly [temporary: string, real: string])[];
}

/** Takes the database's place for one operation on a row that is locked already. */
export interface StandIn {
  /** The row as it stands. */
  readonly row: RowState;
  /** Moves `row` on to what the action leaves, and gives that. */
  write(action: Action): RowState;
}

/**
 * Applies operations on different rows of one collection, checking the rules before and after. One operation or a
 * thousand take the same few statements. If it throws, the caller must roll back.
 */
export async function applySteps(
  session: Session,
  permissions: Permissions,
  collection: CollectionModel,
  steps: readonly Step[],
  standIn?: StandIn,
): Promise<Applied[]> {
  const db = session.group?.db ?? session.db;
  const { now, context, callApp, ownDeletes } = session;
  const { read } = permissions;
  const { tables } = read;
  const table = tables.of(collection);
  const grant = await permissions.write(collection);
  const isParanoid = table.alive !== ALWAYS;
  const isInsert = ({ type, ifAbsent }: RowOperation): boolean => type === 'create' && !ifAbsent;
  const existing = steps.flatMap(({ operation }) => (isInsert(operation) && !isParanoid ? [] : [operation]));
  const asOnlyRow = (row: RowState): Map<string, RowState> =>
    new Map([[keyId(collection, steps[0]!.operation.key), row]]);
  const befores = standIn ? asOnlyRow(standIn.row) : await lockRowStates(db, read, grant, collection, existing);

  const runsAppCode = collection.validate !== undefined || typeof collection.conflicts === 'function';
  const actions: Action[] = [];
  for (const { operation, stored } of steps) {
    const found = befores.get(keyId(collection, operation.key));
    const before = isInsert(operation) ? undefined : live(found);
    const deleted = found?.isDeleted ? found : undefined;
    const judge = (): Promise<Action> =>
      decide(operation, { table, tables, grant, before, deleted, stored, now, context, ownDeletes });
    const subject = `The validator or conflict function of ${collection.name}`;
    actions.push(await (runsAppCode ? callApp(subject, judge) : judge()));
  }
  await checkNumbers(db, table, actions, grant.mayChooseNumber);

  const returned = new Map<string, RowState>();
  const returning = (): ReturnType<typeof returningStates> =>
    session.statements.roles ? undefined : returningStates(read, grant, collection, returned);
  const plain = session.group?.writer ?? sqlWriter(db, read, table, returning());
  const writer = table.model ? modelWriter(tables, table, session, plain) : plain;
  const storedKeys = new Map<Action, PlainKey | undefined>();
  for (const type of ['create', 'update', 'delete'] as const) {
    const group = actions.filter((action) => action.type === type);
    if (!group.length || standIn) continue;
    session.sentActions.push({ table, grant, action: group[0]! });
    const keys = await session.statements.run<(PlainKey | undefined)[] | void>(table, () => writer[type](group));
    keys?.forEach((key, i) => storedKeys.set(group[i]!, key));
  }

  const keyNow = (action: Action): PlainKey => storedKeys.get(action) ?? action.key;
  const unread = actions.map(keyNow).filter((key) => !returned.has(keyId(collection, key)));
  const afters = standIn
    ? asOnlyRow(standIn.write(actions[0]!))
    : await readRowStates(db, read, grant, collection, unread);
  return actions.map((action) => {
    const found = befores.get(keyId(collection, action.key));
    const id = keyId(collection, keyNow(action));
    const after = returned.get(id) ?? afters.get(id);
    if (storedKeys.get(action) === undefined) checkTookEffect(table, action, found, after);
    checkRulesAfter(collection, grant, action, after);
    if (action.type === 'delete') ownDeletes.note(collection, action.key);
    const isNew = action.type === 'create';
    // To a device, a row whose key has changed is gone, and another arrives.
    const hasMoved = !isNew && id !== keyId(collection, action.key);
    return {
      collection,
      key: isNew ? keyNow(action) : action.key,
      action,
      before: live(found),
      after: hasMoved ? undefined : live(after),
      realKeys: isNew ? newRealKeys(collection, action.key, keyNow(action)) : [],
    };
  });
}

/** A row security policy or a trigger can make PostgreSQL pass over a row without an error. */
function checkTookEffect(table: Table, action: Action, before?: RowState, after?: RowState): void {
  const { collection, skipsRedundantUpdates, hasPolicies } = table;
  // Another trigger may have turned the new values into the old ones.
  if (action.type === 'update' && skipsRedundantUpdates && !hasPolicies) return;
  if (!before || before.version !== after?.version) return;
  const isChange = ([name, value]: [string, PlainRow[string]]): boolean =>
    !valuesEqual(collection.fields.get(name)!, value, before.whole[name]);
  if (action.type !== 'delete' && !Object.entries(action.values).some(isChange)) return;
  throw new LandfallError(
    'denied',
    `A policy or a trigger in the database does not let this user ${action.type} this row of ${collection.name}.`,
  );
}

/** A row that a hook or a trigger has taken out of sight cannot be judged, so it passes only where any row would. */
function checkRulesAfter(collection: CollectionModel, grant: WriteGrant, action: Action, after?: RowState): void {
  const { type, chosen } = action;
  if (type !== 'create' && type !== 'update') return;
  if (after ? !after.allows[type] : grant[type] !== ALWAYS) throw denied(collection, type);
  const readOnly = (after?.readOnly ?? [...grant.fields.keys()]).filter(({ name }) => chosen.includes(name));
  if (readOnly.length) throw denied(collection, type, readOnly);
}

function live(state: RowState | undefined): RowState | undefined {
  return state?.isDeleted ? undefined : state;
}

function newRealKeys(collection: CollectionModel, requested: PlainKey, real: PlainKey): Applied['realKeys'] {
  if (!collection.key.some(isNumbered)) return [];
  const [from, to] = [keyFields(collection, requested), keyFields(collection, real)];
  const numbered = collection.key.filter((field) => isNumbered(field) && isTemporaryKey(from[field.name]));
  return numbered.map(({ name }) => [String(from[name] as number), String(to[name] as number)]);
}
