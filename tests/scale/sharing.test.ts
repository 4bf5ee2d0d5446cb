import { randomUUID } from 'node:crypto';
import { defineSchema, field } from 'landfall';
import { Op, Sequelize } from 'sequelize';
import { expect, onTestFinished, test, vi } from 'vitest';
import { LogReader } from '../../packages/server/src/changes/reader';
import { Structure } from '../../packages/server/src/changes/structure';
import { withConnection } from '../../packages/server/src/connections/connection';
import { SharedTransaction } from '../../packages/server/src/connections/shared-transaction';
import { SharedStatements } from '../../packages/server/src/pull/shared-statements';
import { RecentlyUsed } from '../../packages/server/src/runtime/recently-used';
import { multiplex } from '../../packages/server/src/sql/multiplex';
import { freshDatabase } from '../support/postgres';
import { startServer } from '../support/server';
import { Holder } from './holder';
import { join, joinTeam, startBoard, type Board } from './support';

const COST = ['pull_snapshots_total', 'pull_answers_shared_total'];

/** Devices whose cursors stand at one place. That may take some tries, since any commit in the cluster moves a snapshot. */
async function joinTogether(server: Board, users: string[]) {
  const devices = await Promise.all(users.map((user) => join(server, user)));
  const places = async () => {
    await Promise.all(devices.map((device) => device.pull(0)));
    return new Set(devices.map(({ cursor }) => cursor.split('.')[0])).size;
  };
  await expect.poll(places).toBe(1);
  return devices;
}

/** Stops every query on the table, after it has taken its snapshot. */
async function lockTable({ database }: Board, table: string, statement = '') {
  const connection = await database.connect();
  await connection.query(`BEGIN; LOCK ${table}`);
  const WAITING = `SELECT count(*)::int AS n FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE strpos(query, '${statement}') > 0 AND relation = '${table}'::regclass AND NOT granted
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;
  return { connection, waiting: (n: number) => expect.poll(() => database.sql(WAITING)).toEqual([{ n }]) };
}

test('the answer to 200 devices on one query is computed once, and each gets a cursor of its own', async () => {
  const server = await startBoard();
  const devices = await joinTeam(server, 'red', 200);
  const pulls = Promise.all(devices.map((device) => device.pull()));
  await server.holding(200);
  // Once the tail has woken this pull, it has moved all the others to one place.
  const witness = (await join(server, 'blue/a')).pull();
  await server.holding(201);
  await server.add(9, 'blue');
  await witness;

  const risen = await server.mark(...COST);
  await server.add(1, 'red');
  expect((await pulls).map(({ ids }) => ids)).toEqual(devices.map(() => [1]));
  expect(await risen()).toEqual([1, 199]);
  expect(new Set(devices.map(({ cursor }) => cursor)).size).toBe(200);
  await Promise.all(devices.map((device) => device.pull(0)));
  expect(await server.counter('reconciliations_total')).toBe(0);
});

test('receipts and the rows that they touched go to the writer alone', async () => {
  const server = await startBoard();
  const devices = await joinTogether(server, ['red/a', 'red/b', 'red/b', 'red/c']);
  const id = await devices[1]!.create(1, 'red');
  const risen = await server.mark(...COST);
  const answers = await Promise.all(devices.map((device) => device.pull(0)));
  expect(await risen()).toEqual([1, 3]);
  expect(answers.map(({ ids }) => ids)).toEqual([[1], [1], [1], [1]]);
  expect(answers.map(({ receipts }) => receipts.map((receipt: any) => receipt.id))).toEqual([[], [id], [], []]);
  expect(answers.map(({ touched }) => touched.length)).toEqual([0, 1, 0, 0]);
});

test('users whose rules differ, in rows or in fields, share a snapshot and no answer', async () => {
  const server = await startBoard({
    rules: {
      cards: { read: ({ team }) => ({ team }), fields: { owner: { read: ({ id }) => id === 'red/boss' } } },
    },
  });
  const devices = await joinTogether(server, ['red/boss', 'red/a', 'blue/a']);
  await server.add(1, 'red', 'secret');
  const risen = await server.mark(...COST);
  const answers = await Promise.all(devices.map((device) => device.pull(0)));
  expect(await risen()).toEqual([1, 0]);
  expect(answers.map(({ ids }) => ids)).toEqual([[1], [1], []]);
  expect(answers.map((answer) => JSON.stringify(answer).includes('secret'))).toEqual([true, false, false]);
});

test("a cursor that was signed for someone else gets nothing from that user's answer", async () => {
  const server = await startBoard();
  await server.add(1, 'red');
  const [owner, borrower] = await joinTogether(server, ['red/a', 'red/b']);
  borrower!.cursor = owner!.cursor;
  await server.sql('DELETE FROM cards');
  const [own, borrowed] = await Promise.all([owner!.pull(0), borrower!.pull(0)]);
  expect([own.ranges[0].nodes, borrowed.ranges]).toEqual([[{ gone: [1] }], []]);
  expect(await server.counter('reconciliations_total')).toBe(1);
});

test('a pull never joins an answer whose snapshot is older than the pull', async () => {
  const server = await startBoard();
  const { connection, waiting } = await lockTable(server, 'cards');
  const first = join(server, 'red/a');
  await waiting(1);
  // Any commit will do that the first snapshot does not show.
  const [{ xid }] = await server.sql('SELECT pg_current_xact_id() AS xid');
  const second = join(server, 'red/b');
  await waiting(2);
  await connection.query('COMMIT');
  const shows = async ({ cursor }: any) =>
    (await server.sql('SELECT pg_visible_in_snapshot($1, $2) AS shows', [xid, cursor.split('.')[0]]))[0].shows;
  expect([await shows(await first), await shows(await second)]).toEqual([false, true]);
});

test('a pull that only catches up is not answered by a round that began before it', async () => {
  const server = await startBoard();
  const [early, late] = await joinTogether(server, ['red/a', 'red/b']);
  const { load } = LogReader.prototype;
  let second: ReturnType<typeof late.pull> | undefined;
  const spy = vi.spyOn(LogReader.prototype, 'load').mockImplementationOnce(async function (this: LogReader, ...args) {
    await server.add(1, 'red');
    const pulls = await server.counter('pulls_total');
    second = late!.pull(0);
    await vi.waitUntil(async () => (await server.counter('pulls_total')) > pulls);
    return load.apply(this, args);
  });
  onTestFinished(() => spy.mockRestore());
  expect([(await early!.pull(0)).ids, (await second!).ids]).toEqual([[], [1]]);
});

test("an answer shows every commit from before the answer's time", async () => {
  const server = await startBoard();
  // The catalog is read first, and that reading must not be what waits.
  const reading = vi.spyOn(Structure.prototype, 'reading');
  onTestFinished(() => reading.mockRestore());
  await join(server, 'red/a');
  reading.mockResolvedValue(reading.mock.settledResults[0]!.value);
  const { connection, waiting } = await lockTable(server, 'landfall.state', 'pg_current_snapshot(), floor');
  const answer = server.app
    .inject({
      method: 'POST',
      url: '/sync/pull',
      headers: { authorization: 'Bearer red/a' },
      payload: {
        protocol: 1,
        version: 1,
        user: 'red/a',
        device: randomUUID(),
        waitMs: 0,
        ranges: [{ query: { collection: 'cards' }, fetch: 10 }],
      },
    })
    .then((response) => response.json());
  await waiting(1);
  await server.add(1, 'red');
  const [{ ms }] = await server.sql('SELECT (extract(epoch FROM now()) * 1000)::float8 AS ms, pg_sleep(0.005)');
  await connection.query('COMMIT');
  const { ranges, time } = await answer;
  expect(Boolean(ranges[0].nodes) || time <= ms).toBe(true);
});

test('a locked table holds up no pull that does not read from it', async () => {
  const server = await startBoard();
  const [reader, other] = await joinTogether(server, ['red/a', 'blue/a']);
  await server.add(1, 'red');
  const { connection } = await lockTable(server, 'cards');
  const [blocked, free] = [reader!.pull(0), other!.pull(0)];
  expect(await free).toMatchObject({ ranges: [], ids: [] });
  await connection.query('COMMIT');
  expect((await blocked).ids).toEqual([1]);
});

test("one device's broken receipt does not fail those that share its answer", async () => {
  const server = await startBoard();
  const devices = await joinTogether(server, ['red/a', 'red/b', 'red/c']);
  await devices[0]!.create(1, 'red');
  await server.sql("UPDATE landfall.receipts SET outcome = 'not JSON'");
  const answers = await Promise.all(devices.map((device) => device.pull(0)));
  expect(answers.map(({ error, ids }) => error?.code ?? ids)).toEqual(['server-error', [1], [1]]);
});

test("a herd of pulls leaves some of the pool to the app's own queries", async () => {
  const database = await freshDatabase();
  const sequelize = new Sequelize(database.url, { logging: false, pool: { max: 5 } });
  onTestFinished(() => sequelize.close());
  const server = await startBoard({ database, sequelize });
  const { connection, waiting } = await lockTable(server, 'cards');
  const herd = Promise.all(Array.from({ length: 50 }, (_, i) => join(server, `t${i}/a`)));
  await waiting(4);
  expect(await sequelize.query('SELECT 1 AS one', { plain: true })).toEqual({ one: 1 });
  await connection.query('COMMIT');
  expect((await herd).filter(({ cursor }) => cursor)).toHaveLength(50);
});

test('a large row is not read in a round, where other pulls would wait for it', async () => {
  const server = await startBoard();
  const devices = await joinTogether(server, ['red/a', 'blue/a']);
  await server.sql("INSERT INTO cards VALUES (1, 'red', NULL, repeat('x', 100000)), (2, 'blue', NULL, '')");
  const risen = await server.mark('pulls_judged_in_memory_total', 'pull_snapshots_total');
  expect((await Promise.all(devices.map((device) => device.pull(0)))).map(({ ids }) => ids)).toEqual([[1], [2]]);
  expect(await risen()).toEqual([1, 2]);
});

test('a merged statement gives each list its own rows and its own time', async () => {
  const { sequelize } = await freshDatabase();
  const text = `SELECT n, '$1', $3::text FROM pg_sleep($1::float8), generate_series(1, $2::int) n`;
  const lists = [
    [0, 2, 'same'],
    [0.2, 0, 'same'],
    [0, 1, 'same'],
  ];
  const results = await withConnection(sequelize, (db) => multiplex(db, text, ['float8', 'int', 'text'], lists));
  const row = (n: string) => [n, '$1', 'same'];
  expect(results.map(({ rows }) => rows)).toEqual([[row('1'), row('2')], [], [row('1')]]);
  expect(results[1]!.ms).toBeGreaterThanOrEqual(200);
});

test('a plan that was slow has no share in the next snapshots, and others of its shape keep theirs', async () => {
  const { sequelize } = await freshDatabase();
  const slow = new RecentlyUsed<number>(1_000_000);
  const plan = (signature: string) => ({ access: { signature }, question: { ranges: [] } }) as any;
  const round = (seconds: Record<string, number>) =>
    withConnection(sequelize, async (db) => {
      const statements = new SharedStatements(new SharedTransaction(db), slow);
      const runs = Object.entries(seconds).map(([name, length]) =>
        statements.on(plan(name)).query('SELECT pg_sleep($1::float8)', [length], ['float8']),
      );
      return (await Promise.allSettled(runs)).map(({ status }) => status);
    });
  await round({ big: 0.1 });
  expect(await round({ big: 0.1, small: 0 })).toEqual(['rejected', 'fulfilled']);
});

test('a decimal that is only written differently is sent', async () => {
  const schema = defineSchema({
    version: 1,
    collections: { prices: { fields: { id: field.integer(), amount: field.decimal() } } },
  });
  const server = await startServer(schema, {
    ddl: 'CREATE TABLE prices (id int PRIMARY KEY, amount numeric NOT NULL)',
  });
  await server.sql('INSERT INTO prices VALUES (1, 1.0)');
  const holder = await new Holder(server, 'ada', { collection: 'prices' }).fetch();
  await server.sql('UPDATE prices SET amount = 1.00');
  await holder.pull();
  expect(holder.rowsOf('prices')).toEqual([{ id: 1, amount: '1.00' }]);
});

test.each([
  ['an undefined', { owner: undefined }],
  ["one of Sequelize's operators", { [Op.or]: [{ team: 'red' }] }],
  ['such an operator further down', { AND: [{ [Op.or]: [{ team: 'red' }] }] }],
])('a rule with %s allows nothing, even after one that allows everything', async (_, faulty) => {
  const open = 'AND' in faulty ? { AND: [{}] } : {};
  const server = await startBoard({ rules: { cards: { read: ({ team }): any => (team === 'red' ? faulty : open) } } });
  await server.add(1, 'blue');
  const idsOf = async (user: string) => (await new Holder(server as any, user, { collection: 'cards' }).fetch()).ids;
  expect([await idsOf('blue/a'), await idsOf('red/a')]).toEqual([['1'], []]);
});
