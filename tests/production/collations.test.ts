import { defineMutators, defineSchema, field, many, one } from 'landfall';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { isSynced, openDevice, record, userNamed } from '../support/device';
import { openRules, startServer } from '../support/server';
import { committed, refused, watched } from '../writes/support';
import { ask, found, planOf } from './values-support';

const COLLATIONS = `
  CREATE COLLATION nocase (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
  CREATE DOMAIN login AS text COLLATE nocase;`;

const schema = defineSchema({
  version: 1,
  collections: {
    people: {
      fields: { id: field.text() },
      relations: { notes: many('notes', { id: 'owner' }), bans: many('bans', { id: 'who' }) },
    },
    notes: {
      fields: { id: field.integer(), owner: field.text().nullable(), secret: field.text().nullable().restricted() },
      relations: { person: one('people', { owner: 'id' }), bans: many('bans', { owner: 'whose' }) },
    },
    bans: { fields: { id: field.integer(), who: field.text(), whose: field.text() } },
  },
});

const mutators = defineMutators(schema, {
  find: async (tx, id: string) => (await tx.collection('people').doc(id).get()).row,
});

function start(notes: object = {}) {
  return startServer(schema, {
    ddl: `${COLLATIONS}
      CREATE TABLE people (id text COLLATE nocase PRIMARY KEY);
      CREATE TABLE notes (id int PRIMARY KEY, owner login, secret text);
      CREATE TABLE bans (id int PRIMARY KEY, who text COLLATE nocase NOT NULL, whose text COLLATE "C" NOT NULL);
      INSERT INTO people VALUES ('Ann'), ('bob');
      INSERT INTO notes VALUES (1, 'Ann', 'a'), (2, 'ann', 'b'), (3, 'bob', 'c'), (4, NULL, 'd')`,
    rules: { ...openRules(schema), notes: { read: true, write: true, ...notes } },
    mutators,
  });
}

const own = ({ id }: { id: string }) => ({ owner: id });
const ids = ({ rows }: { rows: readonly { id: unknown }[] }) => rows.map(({ id }) => id);
const asAnn = { user: userNamed('ann'), mutators };

describe('a rule compares by the collation of its column', () => {
  test.each([
    ['eq', own],
    ['in', ({ id }: { id: string }) => ({ owner: { in: [id, 'nobody'] } })],
    ['a relation', ({ id }: { id: string }) => ({ person: { is: { id } } })],
  ])('rows and counts follow each change of owner, with no reconciliation: %s', async (_name, read) => {
    const server = await start({ read });
    const { db } = await openDevice(server, asAnn);
    const notes = await watched(db.collection('notes').query({ count: true }));
    expect(ids(notes.last)).toEqual([1, 2]);
    for (const [change, expected] of [
      [`UPDATE notes SET owner = 'bob' WHERE id = 1`, [2]],
      [`UPDATE notes SET owner = 'ANN' WHERE id = 3`, [2, 3]],
      [`INSERT INTO notes VALUES (5, 'aNN')`, [2, 3, 5]],
      [`DELETE FROM notes WHERE id = 3`, [2, 5]],
    ] as const) {
      await server.sql(change);
      await expect.poll(() => [ids(notes.last), notes.last.total]).toEqual([expected, expected.length]);
    }
    expect(await server.counter('reconciliations_total')).toBe(0);
  });

  test('an include loses a row that the rule no longer allows', async () => {
    const server = await start({ read: own });
    const { db } = await openDevice(server, asAnn);
    const people = await watched(db.collection('people').query({ where: { id: 'Ann' }, include: { notes: true } }));
    expect(people.last.rows[0]!.notes).toMatchObject([{ id: 1 }]);
    await server.sql(`UPDATE notes SET owner = 'bob' WHERE id = 1`);
    await expect.poll(() => people.last.rows[0]!.notes).toEqual([]);
  });

  test('a ban holds whatever the case of the name or of the link', async () => {
    const server = await start({ read: ({ id }: { id: string }) => ({ bans: { none: { who: id } } }) });
    const { db } = await openDevice(server, asAnn);
    const notes = await watched(db.collection('notes').query());
    await server.sql(`INSERT INTO bans VALUES (1, 'ANN', 'BOB'), (2, 'cy', 'ann')`);
    await expect.poll(() => ids(notes.last)).toEqual([1, 2, 4]);
    await server.sql('DELETE FROM bans');
    await expect.poll(() => ids(notes.last)).toEqual([1, 2, 3, 4]);
  });

  test('a row that a negated rule hides is not named when it is deleted', async () => {
    const server = await start({ read: ({ id }: { id: string }) => ({ owner: { ne: id } }) });
    const { db, wire } = await openDevice(server, asAnn);
    const notes = await watched(db.collection('notes').query());
    await server.sql('DELETE FROM notes');
    await expect.poll(() => ids(notes.last)).toEqual([]);
    const updates = wire.of('pull').flatMap(({ response }) => (response ? JSON.parse(response).ranges : []));
    expect(updates.flatMap(({ nodes }) => nodes?.[0].gone ?? [])).toEqual([3]);
  });

  test("a field's rule and a write rule do so too", async () => {
    const server = await start({ write: own, fields: { secret: { read: own } } });
    const { db } = await openDevice(server, asAnn);
    const notes = await watched(db.collection('notes').query({ where: { secret: { ne: null } } }));
    await server.sql(`UPDATE notes SET secret = 'new' WHERE id = 1`);
    await expect.poll(() => notes.last.rows.map(({ secret }) => secret)).toEqual(['new', 'b']);
    await committed(db.collection('notes').doc(1).update({ secret: 'mine' }));
    expect((await refused(db.collection('notes').doc(3).update({ owner: 'ann' }))).code).toBe('denied');
    await server.sql(`UPDATE notes SET owner = 'bob' WHERE id = 1`);
    await expect.poll(() => ids(notes.last)).toEqual([2]);
  });

  test("another owner's changes stop waking a pull once PostgreSQL has told the names apart", async () => {
    const server = await start({ read: own });
    const [ann, bob] = [await openDevice(server, asAnn), await openDevice(server, { user: userNamed('BOB') })];
    await watched(ann.db.collection('notes').query());
    const bobs = await watched(bob.db.collection('notes').query());
    const change = async (secret: string) => {
      await expect.poll(() => server.counter('held_pulls')).toBe(2);
      const before = await server.counter('pull_wakes_total');
      await server.sql('UPDATE notes SET secret = $1 WHERE id = 3', [secret]);
      await bobs.until(({ rows }) => rows[0]!.secret === secret);
      await expect.poll(() => server.counter('held_pulls')).toBe(2);
      return (await server.counter('pull_wakes_total')) - before;
    };
    await change('first');
    await change('second');
    expect(await change('third')).toBe(1);
  });
});

describe('a query compares exactly, as the device does', () => {
  test('in filters, links and keys', async () => {
    const server = await start();
    expect(await found(server, 'notes', { owner: 'ann' })).toEqual([2]);
    expect(await found(server, 'notes', { owner: { ne: 'ann' } })).toEqual([1, 3]);
    expect(await found(server, 'notes', { owner: { notIn: ['Ann', 'BOB'] } })).toEqual([2, 3]);
    expect(await found(server, 'notes', { person: { is: {} } })).toEqual([1, 3]);
    await server.sql(`INSERT INTO bans VALUES (1, 'ANN', 'ann')`);
    expect(await found(server, 'notes', { bans: { some: {} } })).toEqual([2]);
    expect(await found(server, 'people', { bans: { some: {} } })).toEqual([]);

    const { db } = await openDevice(server, asAnn);
    expect(await committed(db.mutate.find('ann'))).toBeNull();
    expect(await committed(db.mutate.find('Ann'))).toEqual({ id: 'Ann' });
    expect((await refused(db.collection('people').doc('ANN').set({}))).code).toBe('already-exists');
  });

  test('while a key or a link changes only its case', async () => {
    const server = await start();
    const { db } = await openDevice(server, asAnn);
    const people = await watched(db.collection('people').query({ include: { notes: { limit: 1 } } }));
    const shown = () => people.last.rows.map(({ id, notes }) => `${id} ${ids({ rows: notes })}`);
    expect(shown()).toEqual(['Ann 1', 'bob 3']);
    await server.sql(`UPDATE people SET id = 'ann' WHERE id = 'Ann'`);
    await expect.poll(shown).toEqual(['ann 2', 'bob 3']);
    expect(server.errors).toEqual([]);
  });
});

describe('columns whose own comparison is not that of their field', () => {
  const uuid = (n: number) => `abcdef00-0000-4000-8000-${String(n).padStart(12, '0')}`;
  const text = field.text().nullable();
  const texts = field.array(field.text()).nullable();
  const fields = {
    id: field.integer(),
    ...{ loose: text, ci: text, padded: text, uid: text, label: text, plain: text, icu: text, c: text },
    ...{ looses: texts, cis: texts, varchars: texts },
    amount: field.decimal().nullable(),
    numbers: field.array(field.integer()).nullable(),
    level: field.enum(['v9', 'v1']).nullable(),
  };
  const LINKS = ['loose loose', 'loose plain', 'ci ci', 'ci plain', 'padded plain', 'icu c', 'c plain', 'uid uid'];
  const pairs = [...LINKS, 'uid reference'].flatMap((pair) => [pair.split(' '), pair.split(' ').reverse()]);
  const relations = Object.fromEntries(pairs.map(([from, to]) => [`${from}_${to}`, many('things', { [from!]: to! })]));
  const things = defineSchema({
    version: 1,
    collections: { things: { fields: { ...fields, reference: text }, relations } },
  } as any);
  const indexes = [
    ...'loose ci padded uid label plain icu c amount reference'.split(' ').map((name) => `(${name})`),
    ...'looses cis varchars numbers'.split(' ').map((name) => `USING gin (${name})`),
  ];
  const ddl = `${COLLATIONS} CREATE EXTENSION citext; CREATE TYPE label AS ENUM ('rare', 'usual');
    CREATE TABLE things (id int PRIMARY KEY, loose login, ci citext, padded char(8), uid uuid, label label, plain text,
      icu text COLLATE "und-x-icu", c text COLLATE "POSIX", looses text[] COLLATE nocase, cis citext[],
      varchars varchar(9)[], amount int, numbers int[], level login, reference text);
    INSERT INTO things SELECT n, v, v, v, u::uuid, CASE n WHEN 7 THEN 'rare' ELSE 'usual' END::label, v, v, v,
      ARRAY[v], ARRAY[v], ARRAY[v], n, ARRAY[n], CASE n WHEN 7 THEN 'V9' ELSE 'v1' END, u
    FROM generate_series(1, 5000) n, concat('v', n) v, concat('${uuid(0).slice(0, -12)}', lpad(n::text, 12, '0')) u;
    INSERT INTO things (id, loose, ci, looses, cis, reference) VALUES (0, 'V7', 'V7', '{V7}', '{V7}', 'no uuid');
    INSERT INTO things (id) VALUES (-1);
    ${indexes.map((index) => `CREATE INDEX ON things ${index};`).join('')} ANALYZE things`;

  test('are compared exactly, through their indexes', async () => {
    const server = await startServer(things, { ddl });
    for (const [where, expected] of [
      ...['loose', 'ci', 'padded'].flatMap((name) => [
        [{ [name]: 'v7' }, [7]],
        [{ [name]: { in: ['v7', 'V8', 'v9 '] } }, [7]],
      ]),
      ...['looses', 'cis', 'varchars'].flatMap((name) => [
        [{ [name]: { has: 'v7' } }, [7]],
        [{ [name]: ['v7'] }, [7]],
      ]),
      [{ numbers: { has: 7 } }, [7]],
      [{ uid: { in: [uuid(7), uuid(8).toUpperCase(), 'no uuid'] } }, [7]],
      [{ uid: { lt: uuid(3) } }, [1, 2]],
      [{ label: { in: ['rare', 'no label'] } }, [7]],
      [{ amount: { in: ['7.00', '8.5', '1e30'] } }, [7]],
      [{ amount: { between: ['6.5', '8.5'] } }, [7, 8]],
      [{ amount: { gt: '-0.5', lt: '2.0' } }, [1]],
    ] as [object, number[]][]) {
      const plan = await planOf(server, /^SELECT count/, async () =>
        expect(await found(server, 'things', where), JSON.stringify(where)).toEqual(expected),
      );
      expect(plan, JSON.stringify(where)).toContain('Index Cond');
    }
    const order = await planOf(server, /^WITH n0/, () => ask(server, { collection: 'things', orderBy: 'uid' }));
    expect(order).toContain('things_uid_idx');
    await server.sql(`ALTER TYPE label ADD VALUE 'new'`);
    await server.sql(`UPDATE things SET label = 'new' WHERE id = 8`);
    expect(await found(server, 'things', { label: 'new' })).toEqual([8]);
    expect(await found(server, 'things', { level: { lt: 'v1' } })).toEqual([]);
    expect(await found(server, 'things', { uid: { lt: 'abcdef00-0000-4000-8000-000000000002!' } })).toEqual([1, 2]);
  });

  test('leave a null unknown, even where no row can have the operand', async () => {
    const server = await startServer(things, { ddl });
    for (const NOT of [
      { uid: 'x' },
      { padded: 'v1 ' },
      { amount: '1.5' },
      { label: 'x' },
      { numbers: { has: 2 ** 40 } },
    ])
      expect(await found(server, 'things', { id: { lte: 1 }, NOT }), JSON.stringify(NOT)).toEqual([1]);
    for (const NOT of [{ loose: 'v7' }, { ci: 'v7' }, { looses: { has: 'v7' } }])
      expect(await found(server, 'things', { id: { lte: 1 }, NOT }), JSON.stringify(NOT)).toEqual([0, 1]);
  });

  test('are linked exactly, through the index at either end', async () => {
    const server = await startServer(things, { ddl });
    for (const name of Object.keys(relations)) {
      const plan = await planOf(server, /^SELECT count/, async () =>
        expect(await found(server, 'things', { [name]: { some: { id: 7 } } }), name).toEqual([7]),
      );
      expect(plan, name).toContain(`things_${name.split('_')[0]}_idx`);
    }
  });

  test("a rule's has follows the collation of an array", async () => {
    const server = await startServer(things, {
      ddl,
      rules: { things: { read: () => ({ looses: { has: 'v7' } }) } } as any,
    });
    expect(await found(server, 'things', {})).toEqual([0, 7]);
  });
});

test("a bound on human text does not rest on Node's ICU", async () => {
  const names = defineSchema({
    version: 1,
    collections: { names: { fields: { id: field.integer(), name: field.text({ sort: 'human' }) } } },
  });
  const server = await startServer(names, { rules: { names: { read: () => ({ name: { lt: 'm' } }) } } });
  await server.sql(`INSERT INTO names VALUES (1, 'Émile')`);
  const { db } = await openDevice(server);
  const list = record(db.collection('names').query().watch());
  await list.until(isSynced);
  // An ICU that does not know a letter sorts it last.
  const older = vi.spyOn(Intl.Collator.prototype, 'compare' as never, 'get').mockReturnValue((() => 1) as never);
  onTestFinished(() => older.mockRestore());
  await server.sql(`UPDATE names SET name = 'Zoe'`);
  await expect.poll(() => ids(list.last)).toEqual([]);
});
