import pg from 'pg';
import type { TestDatabase } from '../../support/postgres';
import { COLUMNS, JOINS, KEYS, TABLES, VISIBLE_NOTES, type Change, type Row, type Table, type World } from './village';

// What a query should give, in SQL that is written apart from the product's and shares none of its code.

export interface Answer {
  rows: Row[];
  total: number;
}

const SIGNS: Record<string, string> = { eq: '=', ne: '<>', gt: '>', gte: '>=', lt: '<', lte: '<=' };
let aliases = 0;

/** Every result of the query in `world` from `after` on, whatever its offset and limit, and the count. */
export async function ask(sql: TestDatabase['sql'], world: World, table: Table, options: Row): Promise<Answer> {
  const tables = TABLES.map(
    (name, i) => `${name} AS MATERIALIZED (SELECT * FROM json_populate_recordset(NULL::public.${name}, $${i + 1}))`,
  );
  const { joins, terms } = sortTerms(table, 'r', options.orderBy);
  const where = condition(table, 'r', options.where);
  const values = terms.map(({ value }, i) => `${value} AS k${i}`);
  // The row in `after` is sorted in among the results, behind its equal.
  const marker = options.after
    ? `UNION ALL SELECT NULL, ${terms.map(({ path, type }) => literal(valueAt(options.after, path), type))}`
    : '';
  const found = await sql(
    `WITH ${tables} SELECT result FROM (
       SELECT ${nested(table, 'r', options.include)} AS result, ${values} FROM ${table} r ${joins} WHERE ${where} ${marker}
     ) results ORDER BY ${terms.map(({ suffix }, i) => `k${i} ${suffix}`)}, result IS NULL`,
    TABLES.map((name) => JSON.stringify(world[name])),
  );
  const results = found.map(({ result }) => result);
  return { rows: results.slice(results.indexOf(null) + 1), total: results.filter(Boolean).length };
}

/** The rows that the tables hold now, less the notes that `isGuarded` hides. */
export async function readWorld(sql: TestDatabase['sql'], isGuarded: boolean): Promise<World> {
  const lists = TABLES.map((name) => `(SELECT coalesce(jsonb_agg(${nested(name, 'r')}), '[]') FROM ${name} r) ${name}`);
  const visible = `WITH notes AS (SELECT * FROM public.notes n WHERE ${condition('notes', 'n', VISIBLE_NOTES)})`;
  return (await sql(`${isGuarded ? visible : ''} SELECT ${lists}`))[0];
}

/** The change as a statement. */
export function statementFor({ table, kind, row }: Change) {
  const value = (name: string) => literal(row[name], COLUMNS[table][name]!.type);
  const equal = (name: string) => `${name} = ${value(name)}`;
  const names = Object.keys(row);
  const where = KEYS[table].map(equal).join(' AND ');
  if (kind === 'delete') return `DELETE FROM ${table} WHERE ${where}`;
  if (kind === 'update') return `UPDATE ${table} SET ${names.map(equal)} WHERE ${where}`;
  return `INSERT INTO ${table} (${names}) VALUES (${names.map(value)})
    ON CONFLICT (${KEYS[table]}) DO UPDATE SET ${names.map(equal)}`;
}

function valueAt(row: Row, path: string[]) {
  return path.reduce((owner, name) => owner?.[name] ?? null, row);
}

function literal(value: unknown, type: string): string {
  if (value === null) return `NULL::${type}`;
  if (Array.isArray(value)) return `ARRAY[${value.map((item) => pg.escapeLiteral(item))}]::${type}`;
  return `${pg.escapeLiteral(String(value))}::${type}`;
}

function collation(table: Table, name: string) {
  return name === 'name' ? 'COLLATE "und-x-icu"' : COLUMNS[table][name]!.type === 'text' ? 'COLLATE "C"' : '';
}

function follow(table: Table, alias: string, relation: string) {
  const { to, on, isOne } = JOINS[table][relation]!;
  const inner = `t${aliases++}`;
  return { to, isOne, inner, on: on.replaceAll('A.', `${alias}.`).replaceAll('B.', `${inner}.`) };
}

function sortTerms(table: Table, alias: string, orderBy: [string, string][] = []) {
  let joins = '';
  const terms = [...orderBy, ...KEYS[table].map((name) => [name, 'asc'])].map(([dotted, direction]) => {
    const path = dotted!.split('.');
    let owner = { to: table, inner: alias };
    for (const relation of path.slice(0, -1)) {
      const next = follow(owner.to, owner.inner, relation);
      joins += ` LEFT JOIN ${next.to} ${next.inner} ON ${next.on}`;
      owner = next;
    }
    const name = path.at(-1)!;
    const { type } = COLUMNS[owner.to][name]!;
    return { path, type, value: `${owner.inner}.${name}`, suffix: `${collation(owner.to, name)} ${direction}` };
  });
  return { joins, terms };
}

function nested(table: Table, alias: string, include: Row = {}): string {
  const exact = `jsonb_build_object('wealth', ${alias}.wealth::text, 'serial', ${alias}.serial::text,
    'seen', to_char(${alias}.seen AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"'))`;
  const relations = Object.entries(include).map(([relation, options]) => {
    const { to, isOne, inner, on } = follow(table, alias, relation);
    const { joins, terms } = sortTerms(to, inner, options.orderBy);
    const rows = `SELECT ${nested(to, inner, options.include)} FROM ${to} ${inner} ${joins}
      WHERE ${on} AND ${condition(to, inner, options.where)}
      ORDER BY ${terms.map(({ value, suffix }) => `${value} ${suffix}`)} LIMIT ${options.limit ?? 'ALL'}`;
    return `jsonb_build_object('${relation}', ${isOne ? `(${rows})` : `to_jsonb(ARRAY(${rows}))`})`;
  });
  return [`to_jsonb(${alias})`, ...(table === 'people' ? [exact] : []), ...relations].join(' || ');
}

function condition(table: Table, alias: string, where: Row = {}): string {
  const parts = Object.entries(where).map(([name, test]) => {
    if (name === 'NOT') return `NOT ${condition(table, alias, test)}`;
    if (name === 'AND' || name === 'OR')
      return test.map((part: Row) => condition(table, alias, part)).join(` ${name} `);
    return name in JOINS[table] ? relationTest(table, alias, name, test) : fieldTest(table, alias, name, test);
  });
  return `(${parts.map((part) => `(${part})`).join(' AND ') || 'true'})`;
}

function relationTest(table: Table, alias: string, relation: string, test: Row) {
  const { to, inner, on } = follow(table, alias, relation);
  const [quantifier, where] = Object.entries(test)[0]!;
  const passing = `count(*) FILTER (WHERE ${condition(to, inner, where ?? {})})`;
  const verdict = quantifier === 'every' ? '= count(*)' : quantifier === 'none' || where === null ? '= 0' : '> 0';
  // Naming the inner row keeps the aggregate in the subquery.
  return `SELECT ${passing.replace('count(*)', `count(${inner}.*)`)} ${verdict} FROM ${to} ${inner} WHERE ${on}`;
}

function fieldTest(table: Table, alias: string, name: string, { ignoreCase, ...test }: Row) {
  const [op, operand] = Object.entries(test)[0]!;
  const column = `(${alias}.${name} ${collation(table, name)})`;
  const value = (given: unknown) => literal(given, COLUMNS[table][name]!.type);
  if (operand === null) return `${column} IS ${op === 'ne' ? 'NOT' : ''} NULL`;
  if (op in SIGNS) return `${column} ${SIGNS[op]} ${value(operand)}`;
  if (op === 'between') return `${column} BETWEEN ${value(operand[0])} AND ${value(operand[1])}`;
  if (op === 'in' || op === 'notIn') return `${column} ${op === 'in' ? 'IN' : 'NOT IN'} (${operand.map(value)})`;
  if (op === 'has') return `${literal(operand, 'text')} = ANY(${column})`;
  const fold = (text: string) => `(${ignoreCase ? `lower(${text} COLLATE "und-x-icu")` : text} COLLATE "C")`;
  const [text, part] = [fold(`${alias}.${name}`), fold(value(operand))];
  if (op === 'contains') return `strpos(${text}, ${part}) > 0`;
  return `${op === 'startsWith' ? 'left' : 'right'}(${text}, length(${part})) = ${part}`;
}
