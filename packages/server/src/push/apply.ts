import {
  ALWAYS,
  isNumbered,
  isTemporaryKey,
  keyFields,
  keyId,
  type CollectionModel,
  type Limits,
  type PlainKey,
  type PlainRow,
  type RowOperation,
  type User,
} from '@landfall/shared';
import type { Transaction } from 'sequelize';
import type { Permissions, WriteGrant } from '../rules/permissions';
import type { Db } from '../sql/connection';
import type { Table } from '../sql/tables';
import { decide, denied, type Action } from './decide';
import { modelWriter } from './model-writer';
import { readRowStates, type RowState } from './row-state';
import { sqlWriter } from './sql-writer';

/** One database transaction of a push. */
export interface Session {
  readonly db: Db;
  readonly transaction: Transaction;
  readonly user: User;
  /** The transaction's time, as a canonical timestamp. */
  readonly now: string;
  readonly context: { readonly limits: Limits; readonly realKeys: Map<string, string> };
  /** What has been written so far, for explaining a constraint violation. */
  readonly attempts: Attempt[];
}

/** One action that was sent to the database. */
export interface Attempt {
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

/**
 * Applies operations on different rows of one collection, checking the rules before and after. One operation or a
 * thousand take the same few statements. If it throws, the caller must roll back.
 */
export async function applySteps(
  session: Session,
  permissions: Permissions,
  collection: CollectionModel,
  steps: readonly Step[],
): Promise<Applied[]> {
  const { db, transaction, user, now, context } = session;
  const { read } = permissions;
  const table = read.tables.of(collection);
  const grant = await permissions.write(collection);
  const isParanoid = table.alive !== ALWAYS;
  const existing = steps.flatMap(({ operation }) =>
    operation.type === 'create' && !isParanoid ? [] : [operation.key],
  );
  const lock = steps.some(({ operation }) => operation.type === 'delete') ? 'UPDATE' : 'NO KEY UPDATE';
  const befores = await readRowStates(db, read, grant, collection, existing, lock);

  const actions: Action[] = [];
  for (const { operation, stored } of steps) {
    const found = befores.get(keyId(collection, operation.key));
    const before = operation.type === 'create' ? undefined : live(found);
    const deleted = found?.isDeleted ? found : undefined;
    actions.push(await decide(operation, { table, tables: read.tables, grant, before, deleted, stored, now, context }));
  }

  const plain = sqlWriter(db, read, table);
  const writer = table.model ? modelWriter(table, table.model, transaction, user, plain) : plain;
  const keys = new Map(actions.map((action) => [action, action.key]));
  for (const type of ['create', 'update', 'delete'] as const) {
    const group = actions.filter((action) => action.type === type);
    if (!group.length) continue;
    session.attempts.push({ table, grant, action: group[0]! });
    (await writer[type](group))?.forEach((key, i) => keys.set(group[i]!, key));
  }

  const remaining = actions.flatMap((action) => (action.type === 'delete' ? [] : [keys.get(action)!]));
  const afters = await readRowStates(db, read, grant, collection, remaining);
  return actions.map((action) => {
    const key = keys.get(action)!;
    const after = live(afters.get(keyId(collection, key)));
    if (after && (action.type === 'create' || action.type === 'update')) {
      if (!after.allows[action.type]) throw denied(collection, action.type);
      const readOnly = after.readOnly.filter(({ name }) => action.chosen.includes(name));
      if (readOnly.length) throw denied(collection, action.type, readOnly);
    }
    const before = live(befores.get(keyId(collection, action.key)));
    return {
      collection,
      key,
      action,
      before,
      after,
      realKeys: action.type === 'create' ? newRealKeys(collection, action.key, key) : [],
    };
  });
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
