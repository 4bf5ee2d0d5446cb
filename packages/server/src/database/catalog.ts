import type { Db } from '../connections/db';
import { identifier, qualified } from '../sql/quote';
import type { CatalogColumn, DatabaseTraits, SqlType } from '../tables/tables';
import { queryCatalog } from './catalog-query';
import { HIDES_ROWS } from './policies';

/** What the catalog says of a table. */
export interface CatalogTable {
  /** Quoted and schema-qualified. */
  readonly name: string;
  /** Quoted, without the schema. */
  readonly bareName: string;
  /** `pg_class.relkind`: `r` for a table, `p` for a partitioned one. */
  readonly kind: string;
  readonly columns: readonly CatalogColumn[];
  /** The columns of each unique index that covers every row and no expression. */
  readonly uniqueKeys: readonly (readonly string[])[];
  /** Unique and exclusion indexes beside the primary key. */
  readonly otherUniqueIndexes: number;
  /** The columns that foreign keys refer to. */
  readonly referencedColumns: readonly string[];
  /** It has a rule, made with CREATE RULE, that rewrites its updates. */
  readonly hasRewriteRules: boolean;
  /** It has the trigger `suppress_redundant_updates_trigger`. */
  readonly skipsRedundantUpdates: boolean;
  /** It has triggers or rewrite rules of its own, deferrable constraints, or a foreign key to itself. */
  readonly orderMatters: boolean;
  /** Row security policies apply to the role that asked. */
  readonly hasPolicies: boolean;
  /** Those policies may keep some rows from being selected. */
  readonly hidesRows: boolean;
  /** The table that it is a partition or a child of. */
  readonly parent?: string;
  /** A foreign table among its partitions or children. */
  readonly foreignMember?: string;
}

/** What the catalog says of a database and some of its tables. */
export interface Catalog extends DatabaseTraits {
  /** By the name that was asked for. A name that finds no relation is absent. */
  readonly tables: ReadonlyMap<string, CatalogTable>;
}

interface TableRecord extends Omit<CatalogTable, 'name' | 'bareName' | 'columns'> {
  readonly asked: string;
  readonly schema: string;
  readonly table: string;
  readonly columns: readonly (Omit<CatalogColumn, 'type'> & { readonly type: string })[];
}

interface TypeRecord extends Omit<SqlType, 'element'> {
  readonly base?: string;
  readonly element?: string;
}

/** Describes the relations with these names, quoted as in SQL. It is one statement, and takes no table lock. */
export async function readCatalog(db: Db, names: readonly string[]): Promise<Catalog> {
  const [row] = await queryCatalog<[string]>(db, CATALOG, [[...new Set(names)]]);
  const { tables, types, ...traits } = JSON.parse(row![0]) as DatabaseTraits & {
    tables: TableRecord[];
    types: Record<string, TypeRecord>;
  };
  const typeOf = (oid: string): SqlType => {
    const { base, element, ...type } = types[oid]!;
    return base ? typeOf(base) : { ...type, element: element ? typeOf(element) : undefined };
  };
  const described = tables.map(({ asked, schema, table, columns, ...rest }): [string, CatalogTable] => [
    asked,
    {
      ...rest,
      name: qualified(schema, table),
      bareName: identifier(table),
      columns: columns.map((column) => ({ ...column, type: typeOf(column.type) })),
    },
  ]);
  return { ...traits, tables: new Map(described) };
}

// The names of the locale columns differ between versions of PostgreSQL, hence the look through JSON.
const COLUMNS = `
  SELECT json_build_object(
    'name', a.attname, 'type', a.atttypid::text, 'declaredType', format_type(a.atttypid, a.atttypmod),
    'notNull', a.attnotnull OR t.typnotnull,
    'hasDefault', a.atthasdef OR a.attidentity <> '' OR t.typdefault IS NOT NULL,
    'computed', a.attgenerated <> '', 'isVirtual', a.attgenerated = 'v',
    'ordersByCodePoint', (CASE WHEN l.collname = 'default' THEN (
      SELECT CASE coalesce(to_jsonb(d) ->> 'datlocprovider', 'c') WHEN 'b' THEN true WHEN 'c' THEN datcollate IN ('C', 'POSIX') END
      FROM pg_database d WHERE datname = current_database()
    ) ELSE l.collname IN ('C', 'POSIX', 'ucs_basic', 'pg_c_utf8') END) IS TRUE,
    'collation', CASE WHEN l.collname <> 'default' THEN
      json_build_object('name', l.oid::regcollation, 'isDeterministic', l.collisdeterministic)
    END,
    'sequence', (SELECT json_build_object('name', seqrelid::regclass, 'isReadable', has_sequence_privilege(seqrelid, 'SELECT'))
     FROM pg_sequence WHERE seqrelid IN (
       SELECT objid FROM pg_depend
       WHERE (classid, refclassid, refobjid, refobjsubid, deptype) = ('pg_class'::regclass, 'pg_class'::regclass, a.attrelid, a.attnum, 'i')
       UNION ALL
       SELECT refobjid FROM pg_attrdef JOIN pg_depend ON classid = 'pg_attrdef'::regclass AND objid = pg_attrdef.oid
       WHERE adrelid = a.attrelid AND adnum = a.attnum AND refclassid = 'pg_class'::regclass
       UNION ALL
       SELECT refobjid FROM pg_depend
       WHERE NOT a.atthasdef AND (classid, objid, refclassid) = ('pg_type'::regclass, a.atttypid, 'pg_class'::regclass)
       UNION ALL
       SELECT to_regclass(substring(pg_get_expr(adbin, adrelid) FROM '^nextval[(][(]''([[:alnum:]_."]+)''::text[)]'))
       FROM pg_attrdef WHERE adrelid = a.attrelid AND adnum = a.attnum
     ) AND EXISTS (SELECT FROM pg_index WHERE indrelid = a.attrelid AND indisunique AND a.attnum = ANY(indkey::int2[])) LIMIT 1))
  FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid LEFT JOIN pg_collation l ON l.oid = a.attcollation
  WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum`;

const TABLES = `
  SELECT json_build_object(
    'asked', asked, 'schema', n.nspname, 'table', c.relname, 'kind', c.relkind, 'columns', ARRAY(${COLUMNS}),
    'uniqueKeys', (SELECT coalesce(json_agg(ARRAY(
       SELECT attname FROM pg_attribute WHERE attrelid = c.oid AND attnum = ANY((i.indkey::int2[])[0:i.indnkeyatts - 1])
     )), '[]') FROM pg_index i WHERE indrelid = c.oid AND indisunique AND indisvalid AND indpred IS NULL AND indexprs IS NULL),
    'otherUniqueIndexes', (SELECT count(*) FROM pg_index WHERE indrelid = c.oid AND (indisunique OR indisexclusion) AND NOT indisprimary),
    'referencedColumns', ARRAY(SELECT DISTINCT attname FROM pg_constraint JOIN pg_attribute ON attrelid = confrelid AND attnum = ANY(confkey)
      WHERE contype = 'f' AND confrelid = c.oid),
    'hasRewriteRules', EXISTS (SELECT FROM pg_rewrite WHERE ev_class = c.oid AND ev_type = '2'),
    'skipsRedundantUpdates',
      EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tgfoid = 'pg_catalog.suppress_redundant_updates_trigger'::regproc),
    'orderMatters', c.relhasrules OR c.relhassubclass
      OR EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND NOT tgisinternal AND NOT starts_with(tgname, 'landfall_'))
      OR EXISTS (SELECT FROM pg_constraint WHERE c.oid IN (conrelid, confrelid) AND (condeferrable OR conrelid = confrelid)),
    'hasPolicies', row_security_active(c.oid), 'hidesRows', ${HIDES_ROWS},
    'parent', (SELECT inhparent::regclass FROM pg_inherits WHERE inhrelid = c.oid LIMIT 1),
    'foreignMember', (
      WITH RECURSIVE table_tree(oid) AS (SELECT c.oid UNION SELECT inhrelid FROM pg_inherits JOIN table_tree ON inhparent = table_tree.oid)
      SELECT oid::regclass FROM table_tree JOIN pg_class USING (oid) WHERE relkind = 'f' LIMIT 1))
  FROM found JOIN pg_class c USING (oid) JOIN pg_namespace n ON n.oid = c.relnamespace`;

const TYPES = `
  WITH RECURSIVE used(oid) AS (
    SELECT atttypid FROM pg_attribute JOIN found ON attrelid = found.oid WHERE attnum > 0
    UNION SELECT (SELECT coalesce(nullif(typbasetype, 0), typelem) FROM pg_type WHERE oid = used.oid) FROM used
  )
  SELECT json_object_agg(oid, json_build_object(
    'name', typname, 'cast', format_type(oid, -1), 'base', nullif(typbasetype, 0)::text,
    'element', CASE WHEN typcategory = 'A' THEN nullif(typelem, 0)::text END,
    'labels', (SELECT json_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = t.oid)))
  FROM used JOIN pg_type t USING (oid)`;

const CATALOG = `
  WITH found AS (SELECT asked, to_regclass(asked)::oid AS oid FROM unnest($1::text[]) asked)
  SELECT json_strip_nulls(json_build_object(
    'tables', ARRAY(${TABLES}), 'types', (${TYPES}), 'encoding', current_setting('server_encoding'),
    'hasIcu', to_regcollation('pg_catalog."und-x-icu"') IS NOT NULL))`;
