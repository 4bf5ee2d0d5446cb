import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { increment, serverTimestamp } from 'landfall';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { isSynced, openDevice, record, when } from '../support/device';
import { startServer } from '../support/server';
import { insertProducts, names, shop } from '../support/shop';
import { hurried, lifecycle } from './support';

interface Passage {
  request: IncomingMessage;
  body: string;
  response: ServerResponse;
  /** Sends the request on, and gives the server's answer without passing it back. */
  ask(body?: string): Promise<string>;
  pass(): Promise<void>;
}

/** A device behind a proxy of the test's making, with an open list of one product. */
async function behindProxy(platform = {}) {
  const server = await startServer(shop);
  await server.sql(insertProducts(1));
  const proxy = { handle: (passage: Passage): unknown => passage.pass() };
  const listener = createServer(async (request, response) => {
    const gone = new AbortController();
    response.on('close', () => gone.abort());
    try {
      const body = await text(request);
      const headers = { authorization: request.headers.authorization!, 'content-type': 'application/json' };
      const ask = async (sent = body) =>
        (await fetch(server.url + request.url, { method: 'POST', headers, body: sent, signal: gone.signal })).text();
      await proxy.handle({ request, body, response, ask, pass: async () => void response.end(await ask()) });
    } catch {
      response.destroy();
    }
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void listener.close().closeAllConnections());
  const url = `http://127.0.0.1:${(listener.address() as AddressInfo).port}`;
  const device = await openDevice({ schema: shop, url }, { platform });
  const products = device.db.collection('products');
  const list = record(products.query({ orderBy: 'name' }).watch());
  const { rows } = await list.until(isSynced);
  return { server, proxy, device, products, list, first: products.doc(rows[0]!.id) };
}

const SPEED = 20;

describe.each<[string, (passage: Passage) => unknown]>([
  ['a connection that hangs for ever', ({ ask }) => ask()],
  [
    "a captive portal's page",
    ({ response }) => response.setHeader('content-type', 'text/html').end('<h1>Sign in to the Wi-Fi</h1>'),
  ],
  ['JSON that is not the protocol', ({ response }) => response.end('{"ok":true}')],
  [
    'a body that is cut off',
    async ({ ask, response }) =>
      response.setHeader('content-length', 9999).write((await ask()).slice(0, 40), () => response.destroy()),
  ],
  ['a body that ends early', async ({ ask, response }) => response.end((await ask()).slice(0, -1))],
  ['a 502', ({ response }) => response.writeHead(502).end()],
  ['a 404', ({ response }) => response.writeHead(404).end()],
])('%s', (_, misbehave) => {
  test('loses no write, doubles none, and is tried less and less often', async () => {
    const { server, proxy, device, list, first } = await behindProxy(hurried(SPEED));
    const pushedAtMs: number[] = [];
    proxy.handle = (passage) => {
      if (passage.request.url === '/push') pushedAtMs.push(performance.now() * SPEED);
      return misbehave(passage);
    };
    device.db.resume();
    const write = await first.update({ price: increment(1) });
    await when(device.db.status$, ({ connection }) => connection === 'offline');
    await expect.poll(() => pushedAtMs.at(-1)! - pushedAtMs.at(-2)!).toBeGreaterThan(5000);
    expect(pushedAtMs.length).toBeLessThan(12);
    expect(await when(device.db.status$)).toMatchObject({ pending: 1, problems: 0 });

    proxy.handle = ({ pass }) => pass();
    await write.server;
    expect((await list.until(isSynced)).rows).toMatchObject([{ price: '2' }]);
    expect(await server.sql('SELECT price FROM products')).toEqual([{ price: '2' }]);
  });
});

test('behind a proxy that ends held requests early, the device stays online and asks for shorter holds', async () => {
  const { server, proxy, device, list } = await behindProxy();
  const statuses = record(device.db.status$);
  const waitsMs: number[] = [];
  proxy.handle = ({ body, response, pass }) => {
    waitsMs.push(JSON.parse(body).waitMs);
    const timer = setTimeout(() => response.headersSent || response.writeHead(504).end(), 2000);
    return pass().finally(() => clearTimeout(timer));
  };
  device.db.resume();
  await expect.poll(() => waitsMs.filter((waitMs) => waitMs > 0 && waitMs < 25_000).length).toBeGreaterThan(1);
  await server.sql(`UPDATE products SET name = 'Renamed'`);
  await expect.poll(() => names(list.last)).toEqual(['Renamed']);
  expect(new Set(statuses.all.map(({ connection }) => connection))).toEqual(new Set(['online']));
});

test.each<[string, (passage: Passage) => unknown]>([
  ['refuses', ({ response }) => response.writeHead(504).end()],
  [
    'answers',
    async ({ body, ask, response }) => response.end(await ask(JSON.stringify({ ...JSON.parse(body), waitMs: 0 }))),
  ],
])('a proxy that %s every held request at once causes no busy loop', async (_, handleHeld) => {
  const { proxy, device } = await behindProxy();
  const heldAtMs: number[] = [];
  proxy.handle = (passage) =>
    JSON.parse(passage.body).waitMs ? (heldAtMs.push(performance.now()), handleHeld(passage)) : passage.pass();
  device.db.resume();
  await expect.poll(() => heldAtMs.length).toBeGreaterThan(3);
  // A slow machine can only make the pause longer.
  expect(heldAtMs[3]! - heldAtMs[1]!).toBeGreaterThan(1000);
});

test('Retry-After is obeyed, even when the app asks to try now', async () => {
  const { proxy, device, first } = await behindProxy();
  const pushedAtMs: number[] = [];
  proxy.handle = ({ request, response, pass }) =>
    request.url === '/push' && pushedAtMs.push(performance.now()) === 1
      ? response.writeHead(429, { 'retry-after': 2 }).end()
      : pass();
  const write = await first.update({ note: 'later' });
  await expect.poll(() => device.wire.of('push').some(({ response }) => response !== undefined)).toBe(true);
  device.db.resume();
  await write.server;
  expect(pushedAtMs[1]! - pushedAtMs[0]!).toBeGreaterThan(1900);
});

test('navigator.onLine is not believed, and its events only prompt a try', async () => {
  vi.stubGlobal('navigator', { onLine: false });
  onTestFinished(() => void vi.unstubAllGlobals());
  const page = lifecycle();
  // Only timers of no length run, so nothing but the event can end a backoff.
  const after = (delayMs: number, callback: () => void) =>
    delayMs ? () => {} : clearTimeout.bind(null, setTimeout(callback));
  const { device, first } = await behindProxy({ ...page, after });
  await (
    await first.update({ note: 'sent' })
  ).server;

  device.wire.cut();
  const write = await first.update({ note: 'waiting' });
  page.fire('network');
  await when(device.db.status$, ({ connection }) => connection === 'offline');
  device.wire.mend();
  page.fire('network');
  expect(await write.server).toMatchObject({ note: 'waiting' });
});

test.each([-30, 30])('a device clock that is %i years off, and jumps, changes nothing', async (years) => {
  let offsetMs = years * 365 * 24 * 3600_000;
  const { server, device, first, list } = await behindProxy({ now: () => Date.now() + offsetMs });
  await device.goOffline();
  const writes = [];
  for (const note of ['one', 'two', 'three']) {
    writes.push(await first.update({ note, createdAt: serverTimestamp() }));
    offsetMs = -offsetMs;
  }
  expect(Math.abs(Date.parse(list.last.rows[0]!.createdAt) - Date.now())).toBeLessThan(3600_000);

  const db = await device.restart();
  await device.goOnline();
  await db.flush();
  expect(await server.sql('SELECT note FROM products')).toEqual([{ note: 'three' }]);
  expect(await (await db.write(writes[0]!.id)).server).toMatchObject({ note: 'one' });
  expect(Math.abs((await when(db.status$)).lastSyncedAt! - Date.now())).toBeLessThan(3600_000);
});

test('a large push on a slow link gets through, in parts and with more patience', async () => {
  const { server, proxy, device, products } = await behindProxy(hurried(SPEED));
  const bytesPerSecond = 10_000;
  proxy.handle = async ({ request, body, pass, response }) => {
    if (request.url === '/push')
      await new Promise((resolve) => setTimeout(resolve, (body.length / bytesPerSecond / SPEED) * 1000));
    if (!response.destroyed) await pass();
  };
  await device.goOffline();
  await Promise.all(
    [...Array(12).fill(20_000), 150_000].map((length) => products.add({ name: 'Large', note: 'x'.repeat(length) })),
  );
  await device.goOnline();
  await device.db.flush();
  expect(await server.sql(`SELECT FROM products WHERE name = 'Large'`)).toHaveLength(13);
  expect(device.wire.of('push').filter(({ response }) => !response)).not.toHaveLength(0);
  expect(await when(device.db.status$)).toMatchObject({ problems: 0 });
});
