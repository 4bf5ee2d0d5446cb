import compress from '@fastify/compress';
import cors from '@fastify/cors';
import rateLimit from '@fastify/rate-limit';
import Fastify, { type FastifyInstance } from 'fastify';
import { syncServer } from 'landfall/server';
import { expect, onTestFinished, test } from 'vitest';
import { isSynced, openDevice, record } from '../support/device';
import { freshDatabase } from '../support/postgres';
import { openRules } from '../support/server';
import { caller, office, onTask, writeOf } from './support';

const origin = 'https://app.example';
const longTask = () => writeOf(onTask('set', 't1', { project: 'p1', title: 'long '.repeat(2000) }));

async function newApp() {
  const { sequelize } = await freshDatabase();
  const app = Fastify({ forceCloseConnections: true });
  onTestFinished(() => app.close());
  const options = {
    sequelize,
    schema: office,
    createTables: true,
    authenticate: () => ({ id: 'ada' }),
    rules: openRules(office),
  };
  return {
    app,
    mount: (prefix: string, more: object = {}) => app.register(syncServer, { ...options, prefix, ...more }),
    listen: () => app.listen({ host: '127.0.0.1', port: 0 }),
  };
}

async function addOwnPlugins(app: FastifyInstance, global: boolean) {
  await app.register(cors, { origin: [origin] });
  await app.register(compress, { global });
  await app.register(rateLimit, { global, max: 100, allowList: () => !global });
}

test.each([
  ['before', true],
  ['before', false],
  ['after', true],
])('the app may register cors, compress and rate-limit %s the plugin (global: %s)', async (order, global) => {
  const { app, mount, listen } = await newApp();
  if (order === 'before') await addOwnPlugins(app, global);
  await mount('/sync', { limits: { requestsPerMinute: 2 } });
  if (order === 'after') await addOwnPlugins(app, global);
  const ada = caller({ url: `${await listen()}/sync` });

  const pushed = await ada.push(longTask());
  expect([pushed.headers.get('content-encoding'), pushed.body.receipts[0].error]).toEqual(['gzip', undefined]);
  expect((await ada.pull({}, { origin })).headers.get('access-control-allow-origin')).toBe(origin);
  expect((await ada.pull()).status).toBe(429);
  const preflight = await app.inject({
    method: 'OPTIONS',
    url: '/sync/push',
    headers: { origin, 'access-control-request-method': 'POST' },
  });
  expect(preflight.statusCode).toBe(204);
});

test("the app's own rate limit is reported as one", async () => {
  const { app, mount, listen } = await newApp();
  await app.register(rateLimit, { max: 1 });
  await mount('/sync');
  const ada = caller({ url: `${await listen()}/sync` });
  await ada.pull();
  const refused = await ada.pull();
  expect([refused.status, refused.body.error.code, refused.headers.has('retry-after')]).toEqual([
    429,
    'too-large',
    true,
  ]);
});

test('origins cannot be set in two places', async () => {
  const { app, mount } = await newApp();
  await app.register(cors);
  await expect(mount('/sync', { cors: { origin } })).rejects.toThrow('Set the origins there');
});

test("the app's other routes keep their parser and errors, and gain no CORS or compression", async () => {
  const { app, mount } = await newApp();
  await mount('/sync', { cors: { origin } });
  app.post('/echo', async ({ body }) => body);
  const echo = (payload: string) =>
    app.inject({
      method: 'POST',
      url: '/echo',
      payload,
      headers: { origin, 'content-type': 'application/json', 'accept-encoding': 'gzip' },
    });
  const answer = await echo(JSON.stringify({ text: 'long '.repeat(2000) }));
  expect(answer.json().text).toHaveLength(10_000);
  expect(Object.keys(answer.headers).join()).not.toMatch(/access-control|content-encoding|cache-control/);
  expect((await echo('{')).json().code).toMatch(/^FST_/);
});

test('it can be registered twice, with rules and rates of its own under each prefix', async () => {
  const { mount, listen } = await newApp();
  await mount('/staff', { cors: { origin }, limits: { requestsPerMinute: 1 } });
  await mount('/public', { cors: { origin }, rules: { tasks: { read: true, fields: { secret: { read: false } } } } });
  const address = await listen();
  const { db, wire } = await openDevice({ schema: office, url: `${address}/public` });
  const seen = record(db.collection('tasks').query().watch());
  await seen.until(isSynced);

  const staff = caller({ url: `${address}/staff` });
  await staff.write(onTask('create', 't1', { project: 'p1', secret: 'HIDDEN' }));
  await seen.until(({ rows }) => rows.length === 1);
  expect((await staff.pull()).status).toBe(429);
  await expect((await db.collection('tasks').doc('t1').delete()).server).rejects.toMatchObject({ code: 'denied' });
  expect(JSON.stringify(wire.exchanges)).not.toContain('HIDDEN');
});
