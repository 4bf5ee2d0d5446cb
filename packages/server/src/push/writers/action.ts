// `push/writers` owns the statements that change the app's rows, in plain SQL or through the app's Sequelize model.
// It may use `sql` and `database/models`. It checks no rule: it carries out the actions that it is handed.
import type { Json, PlainKey, PlainRow } from '@landfall/shared';

/** What to do to the table for one operation. */
export interface Action {
  readonly type: 'create' | 'update' | 'delete' | 'none';
  readonly key: PlainKey;
  /** For `create`, the key's fields too, unless the database is to number the row. */
  readonly values: PlainRow;
  /** The fields that the user chose a value for, and so must be allowed to write. */
  readonly chosen: readonly string[];
  /** Those of them whose values hold someone else's edit too. */
  readonly merged?: readonly string[];
  /** The row as it stands, with every field, if there is one. */
  readonly current?: PlainRow;
  /** A `create` that brings back the soft-deleted row which holds its key. */
  readonly restores?: boolean;
}

/** Carries out actions on one table. */
export interface TableWriter {
  /** Gives each new row's key, as it was stored. */
  create(actions: readonly Action[]): Promise<PlainKey[]>;
  /** Gives each row's key as it is now, or nothing where the database did not say that it changed the row. */
  update(actions: readonly Action[]): Promise<(PlainKey | undefined)[]>;
  delete(actions: readonly Action[]): Promise<void>;
}

/** Reads a key that a statement returned as a JSON array of its parts. */
export function parseKeyJson(json: string): PlainKey {
  const parts = JSON.parse(json) as Json[];
  return parts.length === 1 ? parts[0]! : parts;
}
