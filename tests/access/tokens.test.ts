import axios from 'axios';
import { expect, test, vi } from 'vitest';
import { Credentials } from '../../packages/client/src/sync/credentials';
import { isSynced, openDevice, record, when } from '../support/device';
import { bearerToken } from '../support/server';
import { caller, envelope, onTask, startOffice, writeOf } from './support';

async function startWithTokens() {
  const valid = new Map([['first', 'ada']]);
  const server = await startOffice({
    authenticate: (request) => (valid.has(bearerToken(request)!) ? { id: valid.get(bearerToken(request)!)! } : null),
  });
  return { server, valid };
}

test('an expired token costs one refresh, shared by the push and the pull, and no write', async () => {
  const { server, valid } = await startWithTokens();
  let [token, refreshes] = ['first', 0];
  const source = async ({ refresh }: { refresh: boolean }) => {
    if (!refresh) return token;
    refreshes++;
    await vi.waitUntil(async () => (await server.counter('request_errors_total')) >= 2, 15_000);
    return (token = 'second');
  };
  const { db, wire } = await openDevice(server, { user: { id: 'ada', token: source } });
  await when(db.status$, ({ connection }) => connection === 'online');
  const statuses = record(db.status$);
  // The token expires while a push and a pull are both on their way.
  const underWay = new Set<string>();
  wire.tamper = async ({ route }, send) => {
    underWay.add(route);
    await vi.waitUntil(() => underWay.size === 2, 15_000);
    valid.set('second', 'ada').delete('first');
    return send();
  };

  const [write] = await Promise.all([
    db.collection('tasks').doc('t1').update({ rank: 5 }),
    record(db.collection('projects').query().watch()).until(isSynced),
  ]);
  expect(await write.server).toMatchObject({ rank: 5 });
  expect(refreshes).toBe(1);
  expect(statuses.all.map(({ connection }) => connection)).not.toContain('unauthenticated');
});

test.each([
  ['throws', () => Promise.reject(new Error('signed out'))],
  ['gives nothing', () => null],
  ['gives another bad token', () => 'worse'],
  ["gives another user's token", () => 'bobs'],
])('if the refresh %s, the device is unauthenticated with its outbox intact', async (_, renew) => {
  const { server, valid } = await startWithTokens();
  valid.set('bobs', 'bob');
  let token = 'expired';
  const device = await openDevice(server, { user: { id: 'ada', token: ({ refresh }) => (refresh ? renew() : token) } });
  const write = await device.db.collection('tasks').doc('t1').update({ rank: 5 });
  await expect.poll(() => device.wire.of('push').at(-1)?.response).toContain('unauthenticated');
  expect(await when(device.db.status$, ({ connection }) => connection === 'unauthenticated')).toMatchObject({
    pending: 1,
    problems: 0,
  });
  expect(await server.sql('SELECT FROM landfall.receipts')).toEqual([]);

  token = 'first';
  device.db.resume();
  expect(await write.server).toMatchObject({ rank: 5 });
});

test('a refreshed token is not sent once the app has signed out', async () => {
  let token: string | null = null;
  const credentials = new Credentials(({ refresh }) => (refresh ? (token = 'fresh') : token));
  await credentials.refresh(await credentials.current());
  expect((await credentials.current()).token).toBe('fresh');
  token = null;
  expect((await credentials.current()).token).toBeNull();
});

test("the server refuses a device whose stored user is not the token's user", async () => {
  const server = await startOffice();
  const bob = caller(server, 'bob');
  const answers = [
    await bob.post('push', { ...envelope('ada'), writes: [writeOf(onTask('delete', 't1'))] }),
    await bob.pull({ user: 'ada' }),
  ];
  for (const answer of answers)
    expect(answer).toMatchObject({ status: 401, body: { error: { code: 'unauthenticated' } } });
  expect(await server.sql('SELECT FROM tasks')).toHaveLength(3);
});

test.each([{}, { id: '' }, { id: NaN }, { id: null }, true])(
  'authenticate giving %j lets nobody in',
  async (user: any) => {
    const server = await startOffice({ authenticate: () => user });
    expect((await caller(server).pull({ user: String(user.id) })).status).toBe(500);
    expect(String(server.errors[0])).toContain('authenticate must give');
  },
);

test('an error with the status 401 from authenticate is a refusal, and any other an outage', async () => {
  let error = Object.assign(new Error('expired'), { statusCode: 401 }) as Error;
  const ada = caller(await startOffice({ authenticate: () => Promise.reject(error) }));
  expect((await ada.pull()).status).toBe(401);
  error = new Error('the session store is down');
  expect((await ada.pull()).status).toBe(500);
});

test('a cookie session needs no token, and keeps its outbox when it ends', async () => {
  let session = 'sid=1';
  const server = await startOffice({
    authenticate: ({ headers }) => (headers.cookie === session ? { id: 'ada' } : null),
  });
  const http = axios.create({ proxy: false, headers: { cookie: 'sid=1' } });
  const { db } = await openDevice(server, { user: { id: 'ada' }, http });
  const task = db.collection('tasks').doc('t1');
  expect(await (await task.update({ rank: 5 })).server).toMatchObject({ rank: 5 });

  session = 'sid=2';
  const write = await task.update({ rank: 6 });
  await when(db.status$, ({ connection }) => connection === 'unauthenticated');
  http.defaults.headers.cookie = session;
  db.resume();
  expect(await write.server).toMatchObject({ rank: 6 });
});
