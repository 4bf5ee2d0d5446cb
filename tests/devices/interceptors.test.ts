import { createHash } from 'node:crypto';
import axios, { type AxiosInstance } from 'axios';
import { describe, expect, test } from 'vitest';
import { openDevice, when } from '../support/device';
import { startGateway } from '../support/gateway';
import { startServer } from '../support/server';
import { shop } from '../support/shop';
import { hurried } from './support';

const onError = (http: AxiosInstance, handle: (error: any) => unknown) =>
  http.interceptors.response.use(undefined, handle);

const upperKeys = (value: object): any =>
  Object.fromEntries(Object.entries(value).map(([key, each]) => [key.toUpperCase(), each]));

describe.each<[string, (http: AxiosInstance) => unknown]>([
  ['unwraps the data', (http) => http.interceptors.response.use((r) => r.data)],
  ['unwraps an envelope', (http) => http.interceptors.response.use((r) => r.data.data)],
  ['demands an envelope', (http) => http.interceptors.response.use((r) => (r.data.ok ? r : Promise.reject(r.data)))],
  ['converts the keys of answers', (http) => http.interceptors.response.use((r) => ((r.data = upperKeys(r.data)), r))],
  ['converts the keys of requests', (http) => http.interceptors.request.use((c) => ((c.data = upperKeys(c.data)), c))],
  ['spreads the body', (http) => http.interceptors.request.use((c) => ((c.data = { ...c.data, app: 1 }), c))],
  ['encodes the body again', (http) => http.interceptors.request.use((c) => ((c.data = JSON.stringify(c.data)), c))],
  [
    'renames keys in the text',
    (http) => http.interceptors.request.use((c) => ((c.data = c.data.replace(/waitMs|seenAt/g, 'snake_case')), c)),
  ],
  ['unwraps errors', (http) => onError(http, (error) => Promise.reject(error.response?.data))],
  ['throws errors of its own', (http) => onError(http, () => Promise.reject(new Error('Sorry')))],
  ['swallows errors', (http) => onError(http, () => undefined)],
  ['accepts every status', (http) => (http.defaults.validateStatus = () => true)],
  ['accepts no status', (http) => (http.defaults.validateStatus = () => false)],
  ['uses fetch', (http) => (http.defaults.adapter = 'fetch')],
  [
    'retries',
    (http) =>
      onError(http, ({ config }) =>
        config.isRetry ? Promise.reject(new Error()) : http({ ...config, isRetry: true, transformRequest: [] }),
      ),
  ],
])('an axios instance that %s', (_, configure) => {
  test('syncs, refreshes its token, and sees what a gateway refuses', async () => {
    const server = await startServer(shop, {
      authenticate: ({ headers }) => (headers.authorization === 'Bearer new' ? { id: 'ada' } : null),
    });
    const gateway = await startGateway(server.url, ({ body }) => body.includes('Refused') && 413);
    const http = axios.create({ baseURL: new URL(gateway.url).origin, proxy: false });
    configure(http);
    const user = { id: 'ada', token: ({ refresh }: { refresh: boolean }) => (refresh ? 'new' : 'old') };
    const { db } = await openDevice({ schema: shop, url: '/sync' }, { http, user, platform: hurried(3) });
    const products = db.collection('products');
    const refused = await products.add({ name: 'Refused' });
    await products.add({ name: 'Lamp', note: 'x'.repeat(20_000) });
    await expect(refused.server).rejects.toMatchObject({ code: 'too-large' });
    await db.flush();
    expect(await server.sql('SELECT name FROM products')).toEqual([{ name: 'Lamp' }]);
    expect((await products.query().get({ source: 'server' })).rows).toMatchObject([{ name: 'Lamp' }]);
  });
});

test.each<[string, (http: AxiosInstance, config: any) => unknown]>([
  ['the same config', (http, config) => http(config)],
  ['a new request', (http, { url, data }) => http.post(url, JSON.parse(data))],
])('interceptors may add the credentials, and refresh them and retry with %s', async (_, retry) => {
  const server = await startServer(shop, {
    authenticate: ({ headers }) => (headers['x-key'] === 'new' ? { id: 'ada' } : null),
  });
  const http = axios.create({ proxy: false });
  let key = 'old';
  http.interceptors.request.use(async (config) => (config.headers.set('x-key', key), config));
  onError(http, (error) =>
    error.response?.status === 401 ? ((key = 'new'), retry(http, error.config)) : Promise.reject(error),
  );
  const { db } = await openDevice(server, { http, user: { id: 'ada' } });
  const { connection } = await when(db.status$, (status) => status.connection !== 'connecting');
  expect(connection).toBe('online');
  expect(await (await db.collection('products').add({ name: 'Lamp' })).server).toMatchObject({ name: 'Lamp' });
});

test.each<[string, (body: object) => object]>([
  ['add to', (body) => ({ ...body, nonce: 1 })],
  ['reorder', (body) => Object.fromEntries(Object.entries(body).sort())],
])('an interceptor may %s the body and sign it', async (_, rewrite) => {
  const sign = (text: string) => createHash('sha256').update(text).digest('hex');
  const server = await startServer(shop);
  const gateway = await startGateway(
    server.url,
    ({ body, request }) => request.headers['x-sign'] !== sign(body) && 403,
  );
  const http = axios.create({ proxy: false });
  http.interceptors.request.use((config) => {
    config.data = JSON.stringify(rewrite(JSON.parse(config.data)));
    config.headers['x-sign'] = sign(config.data);
    return config;
  });
  const { db } = await openDevice({ schema: shop, url: gateway.url }, { http });
  expect(await (await db.collection('products').add({ name: 'Lamp' })).server).toMatchObject({ name: 'Lamp' });
});
