import { defineSchema, field, increment, type Conflict } from 'landfall';
import type { Doc } from 'landfall/client';
import { describe, expect, test } from 'vitest';
import { openDevice } from '../support/device';
import { startServer } from '../support/server';
import { committed, problemsOf, refused, watched } from './support';

const fields = {
  id: field.integer(),
  name: field.text(),
  price: field.decimal().default(0),
  slug: field.text().nullable().generated(),
};

/** One collection for each policy. */
const schema = defineSchema({
  version: 1,
  collections: {
    merge: { fields },
    reject: { fields, conflicts: 'reject' },
    overwrite: { fields, conflicts: 'overwrite' },
    mine: { fields, conflicts: () => 'mine' },
    theirs: { fields, conflicts: async () => 'theirs' as const },
    values: { fields, conflicts: ({ base, mine, theirs }) => ({ name: `${base.name}+${mine?.name}+${theirs?.name}` }) },
    undecided: { fields, conflicts: () => undefined },
  },
});
type Policy = keyof typeof schema.collections;
const policies = Object.keys(schema.collections) as Policy[];

const rename = `UPDATE % SET name = 'T'`;
const reprice = 'UPDATE % SET price = 2';
const remove = 'DELETE FROM %';
type Act = (ref: Doc<typeof schema, Policy>, base: any) => Promise<any>;
const update: Act = (ref) => ref.update({ name: 'M' });
const setOver: Act = (ref, base) => ref.set({ name: 'M', price: 1 }, { base });
const [C, N] = ['conflict', 'not-found'];

// Every row starts as "B 1". An outcome is the row afterwards, or the error's code, for each policy in turn:
// merge, reject, overwrite, and functions that give 'mine', 'theirs', values and nothing.
// prettier-ignore
const table: [title: string, mine: Act, theirs: string, outcomes: string[]][] = [
  ['update against update of the same field', update, rename, [C, C, 'M 1', 'M 1', 'T 1', 'B+M+T 1', C]],
  ['update against update of another field', update, reprice, ['M 2', C, 'M 2', 'M 2', 'M 2', 'M 2', 'M 2']],
  ['update against update to the same value', update, `UPDATE % SET name = 'M'`, ['M 1', C, 'M 1', 'M 1', 'M 1', 'M 1', 'M 1']],
  ['update against delete', update, remove, [N, N, N, N, N, N, N]],
  ['delete against update', (ref) => ref.delete(), rename, [C, C, 'gone', 'gone', 'T 1', 'B+undefined+T 1', C]],
  ['delete against delete', (ref) => ref.delete(), remove, Array(7).fill('gone')],
  ['set with a base over the same field', setOver, rename, [C, C, 'M 1', 'M 1', 'T 1', 'B+M+T 1', C]],
  ['set with a base over another field', setOver, reprice, ['M 2', C, 'M 1', 'M 2', 'M 2', 'M 2', 'M 2']],
  ['set with a base against delete', setOver, remove, [C, C, 'M 1', 'M 1', 'gone', 'B+M+undefined 1', C]],
  ['set with no base over a changed row', (ref) => ref.set({ name: 'M' }), rename, Array(7).fill('M 0')],
  ['increment against update', (ref) => ref.update({ price: increment(5) }), reprice, Array(7).fill('B 7')],
  ['update against no change', update, 'UPDATE % SET price = 1', Array(7).fill('M 1')],
];

async function start(ddl = '') {
  const server = await startServer(schema);
  const each = (statement: string) =>
    server.sql(policies.map((policy) => statement.replaceAll('%', `"${policy}"`)).join(';'));
  await each(`${ddl} INSERT INTO % (id, name, price) VALUES (1, 'B', 1)`);
  const { db } = await openDevice(server);
  const lists = await Promise.all(policies.map((policy) => watched(db.collection(policy).query())));
  const stored = async (policy: Policy) =>
    (await server.sql(`SELECT name || ' ' || price AS text FROM "${policy}"`))[0]?.text ?? 'gone';
  return { server, db, each, stored, lists, base: lists[0]!.last.rows[0]! };
}

test.each(table)('%s', async (_title, mine, theirs, outcomes) => {
  const { db, each, stored, lists, base } = await start();
  db.pause();
  const writes = await Promise.all(policies.map((policy) => mine(db.collection(policy).doc(1), base)));
  await each(theirs);
  const theirRow = await stored('merge');
  db.resume();
  for (const [i, policy] of policies.entries()) {
    const code = await writes[i].server.then(() => undefined).catch((error: any) => error.code);
    const row = await stored(policy);
    expect(code ?? row, policy).toBe(outcomes[i]);
    if (code) expect(row, policy).toBe(theirRow);
    await lists[i]!.until(({ rows: [shown] }) => (shown ? `${shown.name} ${shown.price}` : 'gone') === row);
  }
});

test('a conflict function is called once, with base, mine, theirs and fields', async () => {
  const calls: Conflict<unknown>[] = [];
  const server = await startServer(
    defineSchema({ version: 1, collections: { items: { fields, conflicts: (given) => void calls.push(given) } } }),
  );
  const base = { id: 1, name: 'B', price: '1', slug: null };
  await server.sql(`INSERT INTO items VALUES (1, 'T', 2)`);
  const { db } = await openDevice(server);
  await refused(db.collection('items').doc(1).update({ name: 'M' }, { base }));
  expect(calls).toEqual([
    { base, mine: { ...base, name: 'M' }, theirs: { ...base, name: 'T', price: '2' }, fields: ['name'] },
  ]);
});

test('under reject, one resolution settles a change for the edits that waited behind it', async () => {
  const { db, each, stored } = await start();
  db.pause();
  for (const name of ['M1', 'M2', 'M3']) await db.collection('reject').doc(1).update({ name });
  await each(reprice);
  db.resume();
  await db.flush();
  await (await problemsOf(db))[0]!.resolve('mine');
  await db.flush();
  expect(await problemsOf(db)).toEqual([]);
  expect(await stored('reject')).toBe('M3 2');
});

describe.each(['merge', 'reject', 'undecided'] as const)('under %s', (policy) => {
  const NORMALISING = `ALTER TABLE % ALTER price TYPE numeric(8, 2);
    CREATE OR REPLACE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN NEW.name := trim(NEW.name); NEW.slug := lower(NEW.name); RETURN NEW; END $$;
    CREATE TRIGGER tidy BEFORE INSERT OR UPDATE ON % FOR EACH ROW EXECUTE FUNCTION tidy();`;

  test("a device's own edits never conflict, though the server rounds, trims and derives values", async () => {
    const { db, stored } = await start(NORMALISING);
    const ref = db.collection(policy).doc(1);
    db.pause();
    await ref.update({ name: ' Lamp ', price: '1.005' });
    await ref.update({ name: ' LAMP ', price: '2.005' });
    await ref.set({ name: ' lamp ', price: '3.005' });
    await ref.update({ price: increment('0.001') });
    await ref.update({ name: ' Desk ', price: '4.005' });
    await ref.update({ name: ' DESK ' });
    await ref.delete();
    await ref.create({ name: ' New ' });
    await ref.update({ name: ' Last ' });
    db.resume();
    await db.flush();
    expect(await problemsOf(db)).toEqual([]);
    expect(await stored(policy)).toBe('Last 0.00');
  });

  test('a form that is saved twice with one base does not conflict with its first save', async () => {
    const { db, stored, base } = await start(NORMALISING);
    const ref = db.collection(policy).doc(1);
    for (const name of [' One ', ' ONE ', ' Two ']) await committed(ref.update({ name }, { base }));
    expect(await stored(policy)).toBe('Two 1.00');
  });

  test('with the base of a form, a change that synced while the user typed is a conflict', async () => {
    const { db, each, stored, lists, base } = await start();
    const ref = db.collection(policy).doc(1);
    await each(rename);
    await lists[policies.indexOf(policy)]!.until(({ rows }) => rows[0]!.name === 'T');
    expect(await refused(ref.update({ name: 'M' }, { base }))).toMatchObject({ code: 'conflict' });
    expect(await refused(ref.delete({ base }))).toMatchObject({ code: 'conflict' });
    await committed(ref.update({ name: 'M' }));
    expect(await stored(policy)).toBe('M 1');
  });

  test("the device's own increment does not hide someone else's change from its next edit", async () => {
    const { db, each, stored } = await start();
    const ref = db.collection(policy).doc(1);
    db.pause();
    await ref.update({ price: increment(10) });
    const overwrite = await ref.update({ price: 50 });
    await each(reprice);
    db.resume();
    expect(await refused(overwrite)).toMatchObject({ code: 'conflict' });
    expect(await stored(policy)).toBe('B 12');
  });
});
