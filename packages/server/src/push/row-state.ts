import { rowId, type CollectionModel, type FieldModel, type PlainKey, type PlainRow } from '@landfall/shared';
import type { WriteGrant } from '../rules/permissions';
import type { ReadAccess } from '../rules/read-access';
import type { Db } from '../sql/connection';
import { FilterSql } from '../sql/filter';
import { hasKey, keyColumns, rowJson } from '../sql/rows';

/** A row before or after a write, with what the rules say of it. */
export interface RowState {
  /** A `paranoid` model has deleted it. The rest says what would hold if it had not. */
  readonly isDeleted: boolean;
  /** With every field of the schema. */
  readonly whole: PlainRow;
  /** As the user may see it; `null` if it is hidden. */
  readonly visible: PlainRow | null;
  readonly allows: Readonly<Record<'create' | 'update' | 'delete', boolean>>;
  /** The fields that the user may not write in this row. */
  readonly readOnly: readonly FieldModel[];
}

/**
 * Reads the rows with these keys, by id, soft-deleted ones too. `lock` takes them in key order, so that two writes
 * cannot deadlock here.
 */
export async function readRowStates(
  db: Db,
  access: ReadAccess,
  grant: WriteGrant,
  collection: CollectionModel,
  keys: readonly PlainKey[],
  lock?: 'UPDATE' | 'NO KEY UPDATE',
): Promise<Map<string, RowState>> {
  if (!keys.length) return new Map();
  const sql = new FilterSql(access);
  const { name, alive } = sql.tables.of(collection);
  const guarded = [...grant.fields.keys()];
  const tests = [alive, access.rule(collection), grant.create, grant.update, grant.delete, ...grant.fields.values()];
  const whole = rowJson(new FilterSql(access.unrestricted, sql.statement), collection, 'r');
  const masked = access.hidden(collection).size ? rowJson(sql, collection, 'r') : 'NULL';
  const rows = await sql.statement.run<[string, string | null, ...(string | null)[]]>(
    db,
    `SELECT ${whole}, ${masked}, ${tests.map((test) => sql.rule(test, 'r')).join(', ')} FROM ${name} r
     WHERE ${hasKey(sql, collection, 'r', keys)}
     ${lock ? `ORDER BY ${keyColumns(sql.tables, collection, 'r')} FOR ${lock} OF r` : ''}`,
  );
  return new Map(
    rows.map(([wholeJson, maskedJson, ...results]) => {
      const [isAlive, read, create, update, remove, ...writable] = results.map((result) => result === 't');
      const row = JSON.parse(wholeJson) as PlainRow;
      const state: RowState = {
        isDeleted: !isAlive,
        whole: row,
        visible: !read ? null : maskedJson ? (JSON.parse(maskedJson) as PlainRow) : row,
        allows: { create: create!, update: update!, delete: remove! },
        readOnly: guarded.filter((_, i) => !writable[i]),
      };
      return [rowId(collection, row), state];
    }),
  );
}
