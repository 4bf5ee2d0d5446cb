import { defineMutators, defineSchema, field, LandfallError, type Transaction } from 'landfall';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { isSynced, openDevice, when } from '../support/device';
import { startServer, type ServerSetup } from '../support/server';
import { committed, problemsOf, push, refused, watched, wireWrite } from './support';

const schema = defineSchema({
  version: 1,
  collections: {
    stocks: { fields: { id: field.integer(), quantity: field.integer() } },
    notes: { fields: { id: field.uuid(), author: field.text(), text: field.text() } },
  },
});

const mutators = defineMutators(schema, {
  take: {
    args: v.object({ id: v.number(), count: v.optional(v.pipe(v.number(), v.minValue(1, 'At least 1')), 1) }),
    async run(tx, { id, count }) {
      const stock = tx.collection('stocks').doc(id);
      const { row } = await stock.get();
      if (!row || row.quantity < count) throw new LandfallError('invalid', 'Not enough stock');
      await stock.update({ quantity: row.quantity - count });
      return row.quantity - count;
    },
  },
  async jot(tx, texts: string[]) {
    for (const text of texts) await tx.collection('notes').add({ author: String(tx.user.id), text });
  },
});

async function start<U extends { id: string }>(quantity: number, setup: ServerSetup<typeof schema, U> = {}) {
  const server = await startServer(schema, { mutators, ...setup });
  await server.sql(`INSERT INTO stocks VALUES (1, ${quantity}), (2, ${quantity})`);
  const quantities = async () => (await server.sql('SELECT quantity FROM stocks ORDER BY id')).map((r) => r.quantity);
  return { server, quantities };
}

const call = (name: string, args?: unknown) => wireWrite({ type: 'mutate', name, args });

test('two offline devices take the last item: one succeeds, and the other keeps a problem that says why', async () => {
  const { server, quantities } = await start(1);
  const devices = [await openDevice(server, { mutators }), await openDevice(server, { mutators })];
  for (const device of devices) {
    const list = await watched(device.db.collection('stocks').query());
    await device.goOffline();
    await device.db.mutate.take({ id: 1 });
    expect(list.last.rows[0]).toEqual({ id: 1, quantity: 0 });
  }
  await Promise.all(devices.map((device) => device.goOnline().then(() => device.db.flush())));
  const problems = await Promise.all(devices.map(async (device) => problemsOf(await device.restart())));
  expect(problems.flat()).toMatchObject([
    { error: { code: 'invalid', message: 'Not enough stock' }, operations: [{ name: 'take', args: { id: 1 } }] },
  ]);
  expect(await quantities()).toEqual([0, 1]);
});

test('a preview runs again when confirmed data changes under it, and is withdrawn if it then throws', async () => {
  const { server } = await start(10);
  const { db, wire } = await openDevice(server, { mutators });
  const list = await watched(db.collection('stocks').query({ where: { id: 1 } }));
  wire.tamper = ({ route }, send) => (route === 'push' ? new Promise(() => {}) : send());
  await db.mutate.take({ id: 1, count: 2 });
  await db.mutate.take({ id: 1, count: 3 });
  expect(list.last).toMatchObject({ rows: [{ quantity: 5 }], hasPendingWrites: true });
  await server.sql('UPDATE stocks SET quantity = 100');
  await list.until(({ rows }) => rows[0]!.quantity === 95);
  await server.sql('UPDATE stocks SET quantity = 4');
  await list.until(({ rows }) => rows[0]!.quantity === 2);
  expect(await when(db.outbox$)).toHaveLength(2);
});

test('a call that fails on the cache, or with bad arguments, rejects at once, and the server checks too', async () => {
  const { server } = await start(1);
  const { db } = await openDevice(server, { mutators });
  await watched(db.collection('stocks').query());
  const badCount = { code: 'invalid', fields: { count: 'At least 1' } };
  await expect(db.mutate.take({ id: 1, count: 2 })).rejects.toThrow('Not enough stock');
  await expect(db.mutate.take({ id: 1, count: -1 })).rejects.toMatchObject(badCount);
  expect(await when(db.status$)).toMatchObject({ pending: 0, problems: 0 });
  const { receipts } = await push(server, [call('take', { id: 1, count: -1 }), call('toString')]);
  expect(receipts).toMatchObject([{ error: badCount }, { error: { message: expect.stringContaining('no mutator') } }]);
});

test('one that needs rows the device lacks is queued unseen; its result outlasts a reload and a lost response', async () => {
  const { server, quantities } = await start(10);
  const device = await openDevice(server, { mutators });
  await device.goOffline();
  const { id } = await device.db.mutate.take({ id: 1, count: 4 });
  expect(await device.db.collection('stocks').query().get()).toMatchObject({ rows: [], hasPendingWrites: false });
  const write = await (await device.restart()).write(id);
  device.wire.dropAnswers(2);
  await device.goOnline();
  expect(await write.server).toBe(6);
  expect(await committed((await device.restart()).write(id))).toBe(6);
  expect(await quantities()).toEqual([6, 10]);
});

test('ids made inside a mutator are the same in each preview, on the server and in a retry', async () => {
  let mayWrite = false;
  const { server } = await start(0, { rules: { notes: { read: true, write: () => mayWrite } } });
  const device = await openDevice(server, { mutators });
  const before = await watched(device.db.collection('notes').query({ orderBy: 'text' }));
  await device.goOffline();
  await device.db.mutate.jot(['a', 'b']);
  const { rows } = before.last;
  expect(new Set(rows.map(({ id }) => id)).size).toBe(2);

  const db = await device.restart();
  const notes = db.collection('notes').query({ orderBy: 'text' });
  expect((await notes.get({ source: 'cache' })).rows).toEqual(rows);
  await device.goOnline();
  await db.flush();
  const [problem] = await problemsOf(db);
  expect(problem!.error.code).toBe('denied');
  mayWrite = true;
  await committed(problem!.retry());
  expect(await server.sql('SELECT * FROM notes ORDER BY text')).toEqual(rows);
});

test('concurrent mutators never take more than there is', async () => {
  const { server, quantities } = await start(12);
  const devices = await Promise.all([1, 2, 3, 4].map(() => openDevice(server, { mutators })));
  const results = await Promise.all(
    devices.flatMap(({ db }) => [1, 2, 3, 4].map(() => committed(db.mutate.take({ id: 1 })).catch((e) => e.message))),
  );
  expect(results.filter((result) => result === 'Not enough stock')).toHaveLength(4);
  expect(new Set(results.filter((result) => typeof result === 'number')).size).toBe(12);
  expect(await quantities()).toEqual([0, 12]);
  expect(server.errors).toEqual([]);
});

/** Holds the first caller until a second has come; later ones pass. */
function meetingOfTwo() {
  let release: (() => void) | undefined;
  return () => (release ? release() : new Promise<void>((resolve) => (release = resolve)));
}

test('mutators that each read what the other writes are serialized, and the loser is run again', async () => {
  const meet = meetingOfTwo();
  const own = defineMutators(schema, {
    async emptyUnlessLast(tx, id: number) {
      const { rows } = await tx
        .collection('stocks')
        .query({ where: { quantity: { gt: 0 } } })
        .get();
      await meet();
      if (rows.length > 1) await tx.collection('stocks').doc(id).update({ quantity: 0 });
      return rows.length;
    },
  });
  const { server, quantities } = await start(1, { mutators: own });
  const answers = await Promise.all([1, 2].map((id) => push(server, [call('emptyUnlessLast', id)])));
  expect(answers.map(({ receipts }) => receipts[0].result).sort()).toEqual([1, 2]);
  expect((await quantities()).sort()).toEqual([0, 1]);
  expect(await server.counter('write_retries_total')).toBeGreaterThan(0);
});

test('a deadlock is retried, even where the mutator swallows the error', async () => {
  const meet = meetingOfTwo();
  const own = defineMutators(schema, {
    async fill(tx, [first, second]: [number, number]) {
      await tx.collection('stocks').doc(first).update({ quantity: first });
      await meet();
      await tx
        .collection('stocks')
        .doc(second)
        .update({ quantity: first })
        .catch(() => undefined);
    },
  });
  const { server, quantities } = await start(0, { mutators: own });
  const answers = await Promise.all([push(server, [call('fill', [1, 2])]), push(server, [call('fill', [2, 1])])]);
  expect(answers.map(({ receipts }) => receipts[0].rows.length)).toEqual([2, 2]);
  expect(new Set(await quantities()).size).toBe(1);
  expect(await server.counter('write_retries_total')).toBeGreaterThan(0);
});

test('a mutator is one transaction, can catch a refusal, and answers for steps that it did not await', async () => {
  const own = defineMutators(schema, {
    async halfway(tx) {
      await tx.collection('stocks').doc(1).delete();
      throw new LandfallError('invalid', 'Stopped');
    },
    careless(tx) {
      void tx.collection('stocks').doc(1).delete();
      void tx.collection('stocks').doc(9).update({ quantity: 1 });
    },
    async careful(tx) {
      const code = await tx
        .collection('stocks')
        .doc(1)
        .create({ quantity: 1 })
        .catch((error) => error.code);
      await tx.collection('stocks').doc(2).update({ quantity: 7 });
      return code;
    },
  });
  const { server, quantities } = await start(5, { mutators: own });
  expect((await push(server, [call('halfway'), call('careless'), call('careful')])).receipts).toMatchObject([
    { error: { message: 'Stopped' } },
    { error: { code: 'not-found' } },
    { result: 'already-exists' },
  ]);
  expect(await quantities()).toEqual([5, 7]);
});

test("a mutator obeys the rules, but for what the server's own version does through tx.unrestricted", async () => {
  const shared = defineMutators(schema, { ...mutators, sign: (_tx, _name: string) => 0 });
  type Member = { id: string; title: string };
  const { server, quantities } = await start<Member>(5, {
    authenticate: () => ({ id: 'ada', title: 'Dr' }),
    rules: { stocks: { read: () => ({ id: 1 }) }, notes: { read: () => ({ text: 'open' }) } },
    mutators: {
      ...shared,
      async sign(tx: Transaction<typeof schema, Member>, name: string) {
        const notes = tx.unrestricted.collection('notes');
        const { rows } = await notes.query({ where: { author: tx.user.id } }).get();
        for (const { id } of rows) await notes.doc(id).update({ author: `${tx.user.title} ${name}` });
        return rows.length;
      },
    },
  });
  await server.sql(`INSERT INTO notes SELECT gen_random_uuid(), 'ada', unnest('{open,secret}'::text[])`);
  const { db, wire } = await openDevice(server, { mutators: shared });
  expect(await refused(db.mutate.take({ id: 1 }))).toMatchObject({ code: 'denied' });
  expect(await refused(db.mutate.take({ id: 2 }))).toMatchObject({ message: 'Not enough stock' });
  expect(await quantities()).toEqual([5, 5]);

  const list = await watched(db.collection('notes').query());
  expect(await committed(db.mutate.sign('Ada'))).toBe(2);
  expect(await server.sql('SELECT DISTINCT author FROM notes')).toEqual([{ author: 'Dr Ada' }]);
  expect((await list.until(isSynced)).rows).toMatchObject([{ author: 'Dr Ada', text: 'open' }]);
  expect(wire.exchanges.map(({ response }) => response).join()).not.toContain('secret');
});
