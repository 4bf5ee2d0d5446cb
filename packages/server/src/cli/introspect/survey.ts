import type { Db } from '../../connections/db';
import { readCatalog, type CatalogTable } from '../../database/catalog';
import { columnNames, foreignKeysSql, type ForeignKey } from '../../database/foreign-keys';
import { qualified } from '../../sql/quote';

/** A table or a view, with all that a schema can be derived from. */
export interface SurveyedTable {
  readonly oid: string;
  readonly schema: string;
  readonly table: string;
  /** It is in `public`, and its bare name finds it. */
  readonly isPublic: boolean;
  readonly isOwned: boolean;
  readonly extension: string | null;
  readonly primaryKey: readonly string[];
  /** Each column's default as SQL, computed columns aside. */
  readonly defaults: readonly (readonly [column: string, sql: string])[];
  /** The columns that are declared with more than one dimension. */
  readonly matrices: readonly string[];
  readonly foreignKeys: readonly ForeignKey[];
  /** Absent where the role may not look into the table's schema. */
  readonly catalog?: CatalogTable;
}

/** Reads every table and view outside PostgreSQL's and Landfall's own schemas, those of `public` first. */
export async function survey(db: Db): Promise<SurveyedTable[]> {
  const rows = await db.query<[string]>(TABLES);
  const found = rows.map(([json]) => JSON.parse(json) as SurveyedTable & { isUsable: boolean });
  const nameOf = ({ schema, table }: SurveyedTable): string => qualified(schema, table);
  const { tables } = await readCatalog(db, found.filter(({ isUsable }) => isUsable).map(nameOf));
  return found.map(({ isUsable, ...table }) => ({ ...table, catalog: tables.get(nameOf(table)) }));
}

const TABLES = `
  SELECT json_build_object(
    'oid', c.oid::text, 'schema', nspname, 'table', relname,
    'isPublic', nspname = 'public' AND pg_table_is_visible(c.oid),
    'isOwned', pg_has_role(relowner, 'USAGE'),
    'isUsable', has_schema_privilege(n.oid, 'USAGE'),
    'extension', (SELECT extname FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
      WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e'),
    'primaryKey', ${columnNames('c.oid', `(SELECT conkey FROM pg_constraint WHERE conrelid = c.oid AND contype = 'p')`)},
    'defaults', ARRAY(SELECT json_build_array(attname, pg_get_expr(adbin, adrelid)) FROM pg_attrdef
      JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum WHERE adrelid = c.oid AND attgenerated = ''),
    'matrices', ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = c.oid AND attndims > 1),
    'foreignKeys', ${foreignKeysSql('c.oid')})
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT starts_with(nspname, 'pg_')
    AND nspname NOT IN ('information_schema', 'landfall')
  ORDER BY nspname <> 'public', nspname, relname`;
