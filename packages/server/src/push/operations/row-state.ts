import {
  isFlat,
  keyId,
  LandfallError,
  rowId,
  type CollectionModel,
  type FieldModel,
  type PlainKey,
  type PlainRow,
  type RowOperation,
} from '@landfall/shared';
import type { Db, TextRow } from '../../connections/db';
import type { WriteGrant } from '../../rules/permissions';
import type { ReadAccess } from '../../rules/read-access';
import { FilterSql } from '../../sql/filter';
import { literal } from '../../sql/quote';
import { hasKey, keyColumns, rowJson } from '../../sql/rows';
import type { Returning } from '../writers/sql-writer';

/** A row before or after a write, with what the rules say of it. */
export interface RowState {
  /** A `paranoid` model has deleted it. The rest says what would hold if it had not. */
  readonly isDeleted: boolean;
  /** Differs after any change to the row, in a synced column or another. */
  readonly version: string;
  /** With every field of the schema. */
  readonly whole: PlainRow;
  /** As the user may see it; `null` if it is hidden. */
  readonly visible: PlainRow | null;
  readonly allows: Readonly<Record<'create' | 'update' | 'delete', boolean>>;
  /** The fields that the user may not write in this row. */
  readonly readOnly: readonly FieldModel[];
}

/** Reads the rows of these operations, by id, and locks them in key order, so that two writes cannot deadlock here. */
export async function lockRowStates(
  db: Db,
  access: ReadAccess,
  grant: WriteGrant,
  collection: CollectionModel,
  operations: readonly RowOperation[],
): Promise<Map<string, RowState>> {
  const { name, hasPolicies } = access.tables.of(collection);
  const lock = operations.some(({ type }) => type === 'delete') ? 'UPDATE' : 'NO KEY UPDATE';
  const locking = `ORDER BY ${keyColumns(access.tables, collection, 'r')} FOR ${lock} OF r`;
  const keys = operations.map(({ key }) => key);
  const states = await readRowStates(db, access, grant, collection, keys, locking);
  // Under row security, a lock passes over the rows that may be read but not updated. They must not count as missing.
  const unlocked = operations.flatMap(({ type, key }) =>
    (hasPolicies || type === 'update' || type === 'delete') && !states.has(keyId(collection, key)) ? [key] : [],
  );
  const underPolicies = `AND row_security_active(${literal(name)})`;
  return new Map([...states, ...(await readRowStates(db, access, grant, collection, unlocked, underPolicies))]);
}

/** Reads the rows with these keys, by id, soft-deleted ones too. `rest` ends the statement. */
export async function readRowStates(
  db: Db,
  access: ReadAccess,
  grant: WriteGrant,
  collection: CollectionModel,
  keys: readonly PlainKey[],
  rest = '',
): Promise<Map<string, RowState>> {
  if (!keys.length) return new Map();
  const sql = new FilterSql(access);
  const rows = await sql.statement.run(
    db,
    `SELECT ${rowStateCells(sql, grant, collection).join(', ')}
     FROM ${sql.tables.of(collection).name} r WHERE ${hasKey(sql, collection, 'r', keys)} ${rest}`,
  );
  const states = new Map(
    rows.map((cells) => toRowState(grant, cells)).map((state) => [rowId(collection, state.whole), state]),
  );
  // While a deferred constraint lets two rows share a key, a statement on one would change the other, unjudged.
  if (states.size === rows.length) return states;
  const fields = Object.fromEntries(collection.key.map((field) => [field.name, 'another row has this value']));
  throw new LandfallError('already-exists', `Another row of ${collection.name} has this key.`, { fields });
}

/**
 * Has a writer put the states of the rows that it writes into `states`, by id, which saves reading them. Nothing where
 * they might differ from that reading: under a model, a trigger or a policy, or where a rule consults other rows.
 */
export function returningStates(
  access: ReadAccess,
  grant: WriteGrant,
  collection: CollectionModel,
  states: Map<string, RowState>,
): Returning | undefined {
  const { insertsInSets, hasPolicies } = access.tables.of(collection);
  const rules = [access.rule(collection), grant.create, grant.update, grant.delete];
  const isJudgedAlone = [...rules, ...access.hidden(collection).values(), ...grant.fields.values()].every(isFlat);
  if (!insertsInSets || hasPolicies || !isJudgedAlone) return undefined;
  return {
    cells: (statement) => rowStateCells(new FilterSql(access, statement), grant, collection),
    note(cells) {
      const state = toRowState(grant, cells);
      states.set(rowId(collection, state.whole), state);
    },
  };
}

/** SQL for the texts from which {@link toRowState} makes the state of the row `r`. */
export function rowStateCells(sql: FilterSql, grant: WriteGrant, collection: CollectionModel): string[] {
  const { access } = sql;
  const { alive } = sql.tables.of(collection);
  const tests = [alive, access.rule(collection), grant.create, grant.update, grant.delete, ...grant.fields.values()];
  const whole = rowJson(new FilterSql(access.unrestricted, sql.statement), collection, 'r');
  const masked = access.hidden(collection).size ? rowJson(sql, collection, 'r') : 'NULL';
  return ['r.tableoid || r.ctid::text', whole, masked, ...tests.map((test) => `(${sql.rule(test, 'r')})::text`)];
}

/** Reads the values of {@link rowStateCells}. */
export function toRowState(grant: WriteGrant, [version, wholeJson, maskedJson, ...results]: TextRow): RowState {
  const [isAlive, read, create, update, remove, ...writable] = results.map((result) => result === 'true');
  const whole = JSON.parse(wholeJson!) as PlainRow;
  return {
    isDeleted: !isAlive,
    version: version!,
    whole,
    visible: !read ? null : maskedJson ? (JSON.parse(maskedJson) as PlainRow) : whole,
    allows: { create: create!, update: update!, delete: remove! },
    readOnly: [...grant.fields.keys()].filter((_, i) => !writable[i]),
  };
}
