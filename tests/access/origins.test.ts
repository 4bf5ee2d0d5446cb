import { expect, test } from 'vitest';
import type { TestServer } from '../support/server';
import { envelope, onTask, startOffice, writeOf } from './support';

const CORDOVA = ['https://localhost', 'app://localhost'];
const byCookie = ({ headers }: any) => (headers.cookie === 'sid=1' ? { id: 'ada' } : null);

const preflight = ({ app }: TestServer<any>, origin: string) =>
  app.inject({
    method: 'OPTIONS',
    url: '/sync/push',
    headers: {
      origin,
      'access-control-request-method': 'POST',
      'access-control-request-headers': 'authorization,content-type',
    },
  });

const deleteTask = ({ app }: TestServer<any>, headers: Record<string, string | undefined>) =>
  app.inject({
    method: 'POST',
    url: '/sync/push',
    headers: JSON.parse(JSON.stringify({ 'content-type': 'application/json', cookie: 'sid=1', ...headers })),
    payload: JSON.stringify({ ...envelope(), writes: [writeOf(onTask('delete', 't1'))] }),
  });

const from = (origin: string) => ({ origin, 'sec-fetch-site': 'cross-site' });

test('CORS is off unless configured', async () => {
  const server = await startOffice();
  const origin = 'https://other.example';
  for (const { headers } of [
    await preflight(server, origin),
    await deleteTask(server, { origin, authorization: 'Bearer ada' }),
  ])
    expect(Object.keys(headers).filter((name) => name.startsWith('access-control'))).toEqual([]);
});

test("the cors option admits the origins that it lists, such as Cordova's", async () => {
  const server = await startOffice({ cors: { origin: CORDOVA } });
  for (const origin of CORDOVA) {
    expect((await preflight(server, origin)).headers).toMatchObject({
      'access-control-allow-origin': origin,
      'access-control-allow-headers': 'authorization,content-type',
    });
    // The client must be able to read a refusal too.
    expect(await deleteTask(server, { origin })).toMatchObject({
      statusCode: 401,
      headers: { 'access-control-allow-origin': origin, 'access-control-expose-headers': 'Retry-After' },
    });
  }
  expect((await preflight(server, 'https://other.example')).headers).not.toHaveProperty('access-control-allow-origin');
});

test('no request that a browser sends without a preflight can write', async () => {
  const server = await startOffice({ authenticate: byCookie });
  for (const type of [
    undefined,
    'text/plain',
    'text/plain; application/json',
    'application/x-www-form-urlencoded',
    'multipart/form-data',
  ])
    expect((await deleteTask(server, { 'content-type': type })).statusCode).toBe(415);
  expect(await server.sql('SELECT FROM tasks')).toHaveLength(3);
  expect((await deleteTask(server, { 'sec-fetch-site': 'same-origin' })).statusCode).toBe(200);
  expect(await server.sql('SELECT FROM tasks')).toHaveLength(2);
});

test.each([
  [undefined, 403],
  [{ origin: true }, 403],
  [{ origin: ['https://else.example'], credentials: true }, 403],
  [{ origin: ['https://other.example'], credentials: true }, 200],
])("with cors: %j, another site's request with cookies gets %i", async (cors, status) => {
  const server = await startOffice({ authenticate: byCookie, cors });
  expect((await deleteTask(server, { ...from('https://other.example'), authorization: 'Basic eDp5' })).statusCode).toBe(
    status,
  );
  expect(await server.sql('SELECT FROM tasks')).toHaveLength(status === 200 ? 2 : 3);
});

test.each([[undefined], [true], ['*'], [['https://app.example', '*']], [[true]], ['null']])(
  'cookies cannot be opened to the origin %j',
  async (origin) => {
    await expect(startOffice({ cors: { origin, credentials: true } })).rejects.toThrow('list the origins');
  },
);
