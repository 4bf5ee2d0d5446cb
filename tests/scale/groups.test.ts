import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { expect, test } from 'vitest';
import { countCalls, startBoard, type Board } from './support';

const rules = { cards: { read: ({ team }: any) => ({ team }), write: ({ team }: any) => ({ team }) } };
const device = randomUUID();

async function push({ app }: Board, user: string, operation: object, id = randomUUID()) {
  const writes = [{ id, seenAt: Date.now(), operations: [{ collection: 'cards', ...operation }] }];
  const payload = { protocol: 1, version: 1, user, device, writes };
  const headers = { authorization: `Bearer ${user}` };
  const { receipts, deferred } = (await app.inject({ method: 'POST', url: '/sync/push', headers, payload })).json();
  return receipts[0] ?? { deferred };
}

const edit = (key: number, data: object, more = {}) => ({ type: 'update', key, data, ...more });
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);

/** The card `n` is the team `t<n>`'s. Twenty users edit theirs at once, and `others` come among them. */
async function amongEdits(others: (server: Board) => Promise<any>[], prepare?: (server: Board) => Promise<unknown>) {
  const server = await startBoard({ rules });
  await server.sql("INSERT INTO cards SELECT n, 't' || n, NULL, '' FROM generate_series(0, 29) n");
  await prepare?.(server);
  const edits = upTo(20).map((n) => push(server, `t${n}/a`, edit(n, { text: `by t${n}` })));
  const answers = await Promise.all(others(server));
  expect((await Promise.all(edits)).map(({ rows }) => rows)).toEqual(
    upTo(20).map((id) => [['cards', id, { id, team: `t${id}`, owner: null, text: `by t${id}` }]]),
  );
  const texts = (await server.sql('SELECT text FROM cards ORDER BY id')).map(({ text }) => text);
  expect([texts.slice(0, 20), server.errors]).toEqual([upTo(20).map((n) => `by t${n}`), []]);
  return { server, answers, texts, grouped: await server.counter('writes_grouped_total') };
}

test('a lone write takes five statements', async () => {
  const server = await startBoard({ rules });
  await server.add(1, 'red');
  const { calls } = countCalls(pg.Client.prototype, 'query');
  await push(server, 'red/a', edit(1, { text: 'new' }));
  const texts = calls.map(([config]: any) => config.text ?? config);
  expect(texts.slice(texts.findIndex((text) => text.includes('pg_advisory_xact_lock(')))).toHaveLength(5);
  expect(texts.filter((text) => text.includes('landfall.receipts WHERE user_id'))).toHaveLength(1);
});

test("writes of many users share a transaction, and each is judged by its own user's rules", async () => {
  const { server, answers, texts, grouped } = await amongEdits((server) => [
    push(server, 't20/a', edit(21, { text: 'stolen' })),
    push(server, 't22/a', edit(22, { text: 'stale' }, { base: { text: 'older' } })),
    push(server, 't23/a', { type: 'delete', key: 23, data: {} }),
    push(server, 't24/a', { type: 'create', key: 40, data: { team: 't24', text: 'made' } }),
  ]);
  expect(answers.map(({ error }) => error?.code)).toEqual(['not-found', 'conflict', undefined, undefined]);
  expect([texts.length, texts.slice(20).join('')]).toEqual([30, 'made']);
  const [{ n }] = await server.sql('SELECT count(DISTINCT xid::text)::int AS n FROM landfall.receipts');
  expect([grouped >= 18, n < 10]).toEqual([true, true]);
});

test.each([
  ['a rule refuses its new row', edit(20, { team: 't21', text: 'given away' }), 'denied'],
  ['a constraint refuses it', { type: 'create', key: 21, data: { team: 't20', text: 'twin' } }, 'already-exists'],
])('a write leaves no trace and fails no other when %s', async (_, operation, code) => {
  const { answers, texts } = await amongEdits((server) => [push(server, 't20/a', operation)]);
  expect([answers[0].error.code, texts.slice(20).join('')]).toEqual([code, '']);
});

test('writes to one row are applied in turn, and a repeated one once', async () => {
  const [first, ...ids] = upTo(5).map(() => randomUUID());
  const append = (server: Board, id: any) =>
    push(server, 't20/a', edit(20, { owner: id }, { base: { owner: null } }), id);
  const earlier = (server: Board) => push(server, 't21/a', edit(21, { text: 'first' }), first);
  const { server, answers, texts } = await amongEdits(
    (server) => [earlier(server), ...[...ids, ...ids].map((id) => append(server, id))],
    (server) => earlier(server).then(() => server.sql("UPDATE cards SET text = 'later' WHERE id = 21")),
  );
  const winners = new Set(answers.slice(1).flatMap(({ id, error }) => (error ? [] : [id])));
  expect([...winners]).toEqual([(await server.sql('SELECT owner FROM cards WHERE id = 20'))[0].owner]);
  expect([answers[0].id, texts[21]]).toEqual([first, 'later']);
});

test('a locked row holds up no other write', async () => {
  let connection!: pg.Client;
  let blocked!: Promise<any>;
  await amongEdits(
    (server) => ((blocked = push(server, 't20/a', edit(20, { text: 'late' }))), []),
    async (server) => {
      connection = await server.database.connect();
      await connection.query('BEGIN; SELECT FROM cards WHERE id = 20 FOR UPDATE');
    },
  );
  await connection.query('COMMIT');
  expect((await blocked).error).toBeUndefined();
});

test('a delete that cascades shares its transaction with no other write', async () => {
  const server = await startBoard({
    rules,
    ddl: `CREATE TABLE cards (id int PRIMARY KEY, team text NOT NULL, owner text, text text NOT NULL);
      CREATE TABLE pins (card int REFERENCES cards ON DELETE CASCADE);
      INSERT INTO cards SELECT n, 't' || n, NULL, '' FROM generate_series(0, 20) n; INSERT INTO pins VALUES (20)`,
  });
  const edits = upTo(20).map((n) => push(server, `t${n}/a`, edit(n, { text: 'new' })));
  const removal = await push(server, 't20/a', { type: 'delete', key: 20, data: {} });
  await Promise.all(edits);
  const sharers = 'SELECT FROM landfall.receipts WHERE xid = (SELECT xid FROM landfall.receipts WHERE write_id = $1)';
  expect([await server.sql(sharers, [removal.id]), await server.sql('TABLE pins')]).toEqual([[{}], []]);
  expect(await server.counter('writes_grouped_total')).toBeGreaterThan(10);
});

test("a table with a trigger of the app's gets a transaction for each write", async () => {
  const ddl = `CREATE TABLE cards (id int PRIMARY KEY, team text NOT NULL, owner text, text text NOT NULL);
    CREATE TRIGGER own BEFORE UPDATE ON cards FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()`;
  const server = await startBoard({ rules, ddl });
  await Promise.all(
    upTo(10).map((key) => push(server, 'red/a', { type: 'create', key, data: { team: 'red', text: '' } })),
  );
  expect(await server.sql('SELECT count(DISTINCT xmin::text)::int AS n FROM cards')).toEqual([{ n: 10 }]);
});
