import { expect, test } from 'vitest';
import { openDevice, record, when } from '../support/device';
import { startGateway, type Arrival, type Fate } from '../support/gateway';
import { startServer } from '../support/server';
import { shop } from '../support/shop';
import { hurried } from './support';

const LARGE = 'x'.repeat(1_100_000);
const SCRIPT = '<script>alert(1)</script>';
const bySize = (fate: Fate) => (arrival: Arrival) => arrival.body.length > 2 ** 20 && fate;
const byContent = (fate: Fate) => (arrival: Arrival) => arrival.body.includes('<script>') && fate;

async function behindGateway(decide?: (arrival: Arrival) => Fate, speed = 5) {
  const server = await startServer(shop);
  const gateway = await startGateway(server.url, decide);
  const device = await openDevice({ schema: shop, url: gateway.url }, { platform: hurried(speed) });
  await when(device.db.status$, ({ connection }) => connection === 'online');
  const stored = async () => (await server.sql('SELECT name FROM products ORDER BY name')).map(({ name }) => name);
  return { server, gateway, device, db: device.db, products: device.db.collection('products'), stored };
}

/** Queues a write with this note among others, and one that depends on it. */
async function queueAround({ db, products }: Awaited<ReturnType<typeof behindGateway>>, note: string) {
  db.pause();
  await products.add({ name: 'Before' });
  const doc = products.doc();
  const refused = await doc.create({ name: 'Refused', note });
  const dependent = await doc.update({ name: 'Renamed' });
  const last = await products.add({ name: 'Later' });
  db.resume();
  return { refused, dependent, last };
}

test.each([
  [413, LARGE, 'too-large', 'raise their limit'],
  ...[400, 403, 406, 418].map((status) => [status, SCRIPT, 'denied', `with ${status}`] as const),
] as const)('a write that a gateway refuses with %i becomes a problem alone', async (status, note, code, remedy) => {
  const world = await behindGateway((note === LARGE ? bySize : byContent)(status));
  const { db, gateway, stored } = world;
  const statuses = record(db.status$);
  const { refused, dependent } = await queueAround(world, note);
  await db.flush();

  const error = { code, message: expect.stringContaining(remedy) };
  await expect(refused.server).rejects.toMatchObject(error);
  await expect(dependent.server).rejects.toMatchObject({ code: 'blocked' });
  expect(await stored()).toEqual(['Before', 'Later']);
  expect(statuses.all.map((each) => each.error)).toContainEqual({ ...error, httpStatus: status });
  await statuses.until((each) => !each.error);

  // A copy of the request that turns up late has no effect, but a retry by the user has.
  gateway.decide = () => undefined;
  const { body, request } = gateway.arrivals.findLast((each) => each.body.includes(note))!;
  const headers = { authorization: request.headers.authorization!, 'content-type': 'application/json' };
  expect((await fetch(`${gateway.url}/push`, { method: 'POST', headers, body })).status).toBe(200);
  expect(await stored()).toEqual(['Before', 'Later']);
  await (await when(db.problems$)).find(({ id }) => id === refused.id)!.retry();
  await db.flush();
  expect(await stored()).toEqual(['Before', 'Later', 'Renamed']);
});

test.each([
  ['resets a large body', bySize('reset'), LARGE, 'offline'],
  ['answers a large body with 502', bySize(502), LARGE, 'server-error'],
  ['resets a body for its content', byContent('reset'), SCRIPT, 'offline'],
])('where a gateway %s, that write waits and the others go', async (_, decide, note, code) => {
  const world = await behindGateway(decide, 2);
  const { db, device, gateway, stored } = world;
  const { dependent, last } = await queueAround(world, note);
  await last.server;
  const status = await when(db.status$, ({ pending, error }) => pending === 2 && error);
  expect(status).toMatchObject({ connection: 'online', problems: 0, error: { code } });
  expect(await stored()).toEqual(['Before', 'Later']);
  expect(gateway.arrivals.filter(({ body }) => body.includes(note)).length).toBeLessThan(10);
  const follower = await device.openTab({ platform: { isVisible: () => false } });
  for (const tab of [follower, db]) await when(tab.status$, ({ error }) => error?.code === code);

  gateway.decide = () => undefined;
  db.resume();
  await dependent.server;
  expect(await stored()).toEqual(['Before', 'Later', 'Renamed']);
  for (const tab of [db, follower]) await when(tab.status$, ({ error }) => !error);
});

test.each([413, 403])('a %i with Retry-After holds back that write alone, for that long', async (status) => {
  const world = await behindGateway(({ body, response }) => {
    if (!body.includes('<script>')) return undefined;
    response.writeHead(status, { 'retry-after': '600' }).end();
    return 'answered';
  });
  const { last } = await queueAround(world, SCRIPT);
  await last.server;
  expect(await world.stored()).toEqual(['Before', 'Later']);
  expect(await when(world.db.status$, ({ pending }) => pending === 2)).toMatchObject({ error: { httpStatus: status } });
});

test.each([
  [403, SCRIPT],
  ['reset', SCRIPT],
  [413, LARGE],
] as const)('a row that holds what meets %s can be cleaned and deleted, and still conflicts', async (fate, note) => {
  const { server, db, products } = await behindGateway((note === LARGE ? bySize : byContent)(fate), 20);
  await server.sql(
    `INSERT INTO products (id, name, note) SELECT gen_random_uuid(), n, $1 FROM unnest('{a,b,c}'::text[]) n`,
    [note],
  );
  const { rows } = await products.query({ orderBy: 'name' }).get({ source: 'server' });
  const [a, b, c] = rows.map(({ id }) => products.doc(id));
  db.pause();
  await a!.update({ note: 'clean' });
  await b!.delete();
  const late = await c!.update({ note: 'clean' });
  await server.sql(`UPDATE products SET note = 'theirs' WHERE name = 'c'`);
  db.resume();
  await expect(late.server).rejects.toMatchObject({ code: 'conflict' });
  await db.flush();
  expect(await server.sql('SELECT name, note FROM products ORDER BY 1')).toEqual([
    { name: 'a', note: 'clean' },
    { name: 'c', note: 'theirs' },
  ]);
});

test('a write that never gets an answer while all else does ends as a problem', async () => {
  const world = await behindGateway(byContent('reset'), 20);
  const { refused } = await queueAround(world, SCRIPT);
  await expect(refused.server).rejects.toMatchObject({
    code: 'offline',
    message: expect.stringContaining('size or content'),
  });
  expect(await world.stored()).toEqual(['Before', 'Later']);
});

test.each([413, 'reset', 403] as const)('a batch that meets %s only as a whole is split', async (fate) => {
  const { db, products, gateway, stored } = await behindGateway(({ body }) => body.length > 100_000 && fate);
  db.pause();
  await Promise.all(Array.from({ length: 40 }, () => products.add({ name: 'Part', note: 'x'.repeat(20_000) })));
  db.resume();
  await db.flush();
  expect(await stored()).toHaveLength(40);
  expect(gateway.arrivals.reduce((sum, { body }) => sum + body.length, 0)).toBeLessThan(4_000_000);
});

test.each([413, 403])('a write that got through before a reload is not refused for a later %i', async (status) => {
  // No pull brings the receipt, and the answer to the first push is lost.
  const { device, products, gateway, server, stored } = await behindGateway();
  await device.goOffline();
  gateway.decide = ({ isPush }) => (isPush ? 'lose the answer' : 'reset');
  const { id } = await products.add({ name: 'Once', note: SCRIPT });
  device.wire.mend();
  await expect.poll(stored).toEqual(['Once']);
  await device.db.close();

  gateway.decide = (arrival) => (arrival.isPush ? byContent(status)(arrival) : 'reset');
  const db = await device.restart();
  expect(await (await db.write(id)).server).toMatchObject({ name: 'Once' });
  expect(await when(db.status$, ({ pending }) => !pending)).toMatchObject({ problems: 0 });
  expect(await server.counter('writes_committed_total')).toBe(1);
});

test.each([403, 413, 'reset'] as const)('a spell of %s for every push makes no problem', async (fate) => {
  const { db, products, gateway, stored } = await behindGateway(({ isPush }) => isPush && fate, 20);
  await products.add({ name: 'Large', note: LARGE });
  await products.add({ name: 'Small' });
  await expect.poll(() => gateway.arrivals.filter(({ isPush }) => isPush).length).toBeGreaterThan(9);
  await when(db.status$, ({ error }) => error);
  expect(gateway.arrivals.filter(({ body }) => body.includes(LARGE))).toHaveLength(1);
  gateway.decide = () => undefined;
  await db.flush();
  expect(await stored()).toEqual(['Large', 'Small']);
  expect(await when(db.status$, ({ error }) => !error)).toMatchObject({ problems: 0 });
});

test('a link that drops a third of the requests, and most large ones, makes no problem', async () => {
  // Counted apart, or pulls could fall into a rhythm in which every third request is a push.
  const small: Record<string, number> = { '/sync/push': 0, '/sync/pull': 0 };
  let large = 0;
  const { db, products, stored } = await behindGateway(
    ({ body, request }) => (body.length > 50_000 ? ++large % 13 > 0 : ++small[request.url!]! % 3 === 0) && 'reset',
    40,
  );
  for (const note of ['', 'x'.repeat(100_000), '']) await products.add({ name: 'Kept', note });
  await db.flush();
  expect(await stored()).toHaveLength(3);
});

test.each<[string, number, (arrival: Arrival) => Fate]>([
  ['a 404', 404, () => 404],
  ['a 405', 405, () => 405],
  ["an app's own page", 200, () => 200],
  [
    'a redirect to a login page',
    200,
    ({ request, response }) =>
      request.url === '/login' ? 200 : (response.writeHead(302, { location: '/login' }).end(), 'answered'),
  ],
])('%s in place of the server is named in the status until sync works', async (_, httpStatus, decide) => {
  const { db, products, gateway } = await behindGateway();
  gateway.decide = decide;
  const write = await products.add({ name: 'Lamp' });
  expect(await when(db.status$, ({ connection, error }) => connection === 'offline' && error)).toMatchObject({
    error: { code: 'invalid', httpStatus, message: expect.stringContaining('`url`') },
  });
  await expect(products.query().get({ source: 'server' })).rejects.toMatchObject({
    code: 'offline',
    message: expect.stringContaining('not the sync server'),
  });
  gateway.decide = () => undefined;
  await write.server;
  await when(db.status$, ({ connection, error }) => connection === 'online' && !error);
});
