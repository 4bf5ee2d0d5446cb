import { defineSchema, field, many, one } from 'landfall';

/** Every kind of relation, and the kinds of value that JavaScript and PostgreSQL tend to disagree on. */
export const village = defineSchema({
  version: 1,
  collections: {
    people: {
      fields: {
        id: field.integer(),
        name: field.text({ sort: 'human' }).nullable(),
        nick: field.text().nullable(),
        rank: field.enum(['low', 'mid', 'high']).nullable(),
        score: field.float().nullable(),
        wealth: field.decimal().nullable(),
        serial: field.bigint().nullable(),
        seen: field.timestamp().nullable(),
        tags: field.array(field.text()).nullable(),
        boss_id: field.integer().nullable(),
      },
      relations: {
        boss: one('people', { boss_id: 'id' }),
        reports: many('people', { id: 'boss_id' }),
        couples: many('couples', [{ id: 'first_id' }, { id: 'second_id' }]),
        notes: many('notes', { id: 'author_id' }),
      },
      conflicts: 'overwrite',
    },
    couples: {
      key: ['first_id', 'second_id'],
      fields: {
        first_id: field.integer(),
        second_id: field.integer(),
        since: field.date().nullable(),
        wed: field.boolean().nullable(),
      },
      relations: {
        one: one('people', { first_id: 'id' }),
        other: one('people', { second_id: 'id' }),
        notes: many('notes', { first_id: 'author_id', second_id: 'about_id' }),
      },
      conflicts: 'overwrite',
    },
    notes: {
      key: 'code',
      fields: {
        code: field.text(),
        author_id: field.integer().nullable(),
        about_id: field.integer().nullable(),
        title: field.text().nullable(),
        stars: field.integer().nullable(),
      },
      relations: {
        author: one('people', { author_id: 'id' }),
        couple: one('couples', { author_id: 'first_id', about_id: 'second_id' }),
      },
      conflicts: 'overwrite',
    },
  },
});

export const VILLAGE_DDL = `
  CREATE TYPE rank AS ENUM ('low', 'mid', 'high');
  CREATE TABLE people (id int PRIMARY KEY, name text, nick text COLLATE "und-x-icu", rank rank, score real,
    wealth numeric, serial bigint, seen timestamptz, tags text[], boss_id int);
  CREATE TABLE couples (first_id int, second_id int, since date, wed boolean, PRIMARY KEY (first_id, second_id));
  CREATE TABLE notes (code text PRIMARY KEY, author_id int, about_id int, title text, stars smallint)`;

/** The read rule of a guarded village. It depends on the note itself and on a related row. */
export const VISIBLE_NOTES = { stars: { ne: 4 }, NOT: { couple: { is: { wed: { eq: true } } } } };

export type Table = 'people' | 'couples' | 'notes';
export type Row = Record<string, any>;

/** The rows of every table at one moment. */
export type World = Record<Table, Row[]>;

export const TABLES: Table[] = ['people', 'couples', 'notes'];
export const KEYS: Record<Table, string[]> = { people: ['id'], couples: ['first_id', 'second_id'], notes: ['code'] };

/** The relations once more, as SQL from the row `A` to the row `B`, so that the oracle owes nothing to the schema. */
export const JOINS: Record<Table, Record<string, { to: Table; on: string; isOne?: boolean }>> = {
  people: {
    boss: { to: 'people', on: 'B.id = A.boss_id', isOne: true },
    reports: { to: 'people', on: 'B.boss_id = A.id' },
    couples: { to: 'couples', on: 'A.id IN (B.first_id, B.second_id)' },
    notes: { to: 'notes', on: 'B.author_id = A.id' },
  },
  couples: {
    one: { to: 'people', on: 'B.id = A.first_id', isOne: true },
    other: { to: 'people', on: 'B.id = A.second_id', isOne: true },
    notes: { to: 'notes', on: '(B.author_id, B.about_id) = (A.first_id, A.second_id)' },
  },
  notes: {
    author: { to: 'people', on: 'B.id = A.author_id', isOne: true },
    couple: { to: 'couples', on: '(B.first_id, B.second_id) = (A.author_id, A.about_id)', isOne: true },
  },
};

const upTo = (last: number) => Array.from({ length: last }, (_, i) => i + 1);
const TEXTS = ['', ' ', 'a', 'A', 'ab', 'Zoë', 'zoe', 'Émile', 'e\u0301', 'é', '😀', '\uff5e', '50%', 'a_b', "o'\\"];

/** Most links lead to a few people, so that some have more related rows than a range holds. */
const LINKS = [1, 1, 1, 1, 1, 2, 2, 3, 4, 17];

/** Each column's SQL type, and few enough values for ties and matches to be common. */
export const COLUMNS: Record<Table, Record<string, { type: string; values: unknown[] }>> = {
  people: {
    id: { type: 'int', values: upTo(30) },
    name: { type: 'text', values: TEXTS },
    nick: { type: 'text', values: TEXTS },
    rank: { type: 'rank', values: ['low', 'mid', 'high'] },
    score: { type: 'real', values: [-1.5, 0, 0.1, 21.35, 1e-7, 3e20] },
    wealth: { type: 'numeric', values: ['-0.5', '0', '1.5', '1.50', '10', '9007199254740992.1', '9007199254740992.2'] },
    serial: { type: 'bigint', values: ['-9007199254740993', '2', '10', '9007199254740992', '9007199254740993'] },
    seen: {
      type: 'timestamptz',
      values: ['1969-12-31T23:59:59.999999Z', '2024-02-29T12:00:00.000001Z', '2024-02-29T12:00:00.000002Z'],
    },
    tags: { type: 'text[]', values: [[], ['a'], ['a', '😀'], ['', 'NULL']] },
    boss_id: { type: 'int', values: LINKS },
  },
  couples: {
    first_id: { type: 'int', values: [1, 1, 2, 3] },
    second_id: { type: 'int', values: [1, 2, ...upTo(14)] },
    since: { type: 'date', values: ['0999-12-31', '2000-01-01', '2024-02-29'] },
    wed: { type: 'boolean', values: [true, false] },
  },
  notes: {
    code: { type: 'text', values: TEXTS.flatMap((text) => upTo(4).map((n) => text + n)) },
    author_id: { type: 'int', values: LINKS },
    about_id: { type: 'int', values: LINKS },
    title: { type: 'text', values: TEXTS },
    stars: { type: 'int', values: upTo(4) },
  },
};

/** A write to one row. `row` has the key, and for an update only the fields that change. */
export interface Change {
  table: Table;
  kind: 'set' | 'update' | 'delete';
  row: Row;
  /** Goes to this one of the table's rows on screen instead, if there are any. */
  aim?: number;
}

export function keyText(table: Table, row: Row) {
  return JSON.stringify(KEYS[table].map((name) => row[name]));
}

export function withChanges(world: World, changes: readonly Change[]): World {
  return changes.reduce((before, { table, kind, row }) => {
    const old = before[table].find((other) => keyText(table, other) === keyText(table, row));
    const rest = before[table].filter((other) => other !== old);
    const isThere = kind === 'set' || (kind === 'update' && old);
    return { ...before, [table]: isThere ? [...rest, { ...old, ...row }] : rest };
  }, world);
}

/** The rows of the table `wanted` among the results of a query on `table`, included ones too. */
export function rowsIn(wanted: Table, table: Table, results: readonly Row[]): Row[] {
  const included = Object.entries(JOINS[table]).flatMap(([name, { to }]) => {
    const related = results.flatMap((row) => row[name] ?? []);
    return related.length ? rowsIn(wanted, to, related) : [];
  });
  return table === wanted ? [...results, ...included] : included;
}
