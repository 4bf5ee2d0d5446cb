import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { openDevice, when } from '../support/device';
import { startServer, type TestServer } from '../support/server';
import { shop } from '../support/shop';

const envelope = { protocol: 1, version: 1, user: 'ada', device: randomUUID() };

async function post({ url }: TestServer, route: string, body: unknown, type = 'application/json') {
  const response = await fetch(`${url}/${route}`, {
    method: 'POST',
    headers: { authorization: 'Bearer ada', 'content-type': type },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });
  return { status: response.status, body: (await response.json()) as any };
}

describe.each([
  ['a wrong type', { name: 7 }, 'name', /expected a string/],
  ['a value that is no number', { name: 'Lamp', price: 'cheap' }, 'price', /expected a number/],
  ['a null where none may be', { name: null }, 'name', /found null/],
  ['an unknown field', { name: 'Lamp', colour: 'red' }, 'colour', /no such field/],
  ['a NUL character', { name: 'La\0mp' }, 'name', /NUL/],
  ['half a surrogate pair', { name: '😀'.slice(0, 1) }, 'name', /surrogate/],
  ['a missing value', {}, 'name', /required/],
])('%s', (_, data, name, cause) => {
  const refusal = {
    code: 'invalid',
    message: expect.stringContaining(`products.${name}`),
    fields: { [name]: expect.stringMatching(cause) },
  };

  test("is refused on the device with the field's name, and is not queued", async () => {
    const { db } = await openDevice({ schema: shop, url: '' }, { http: { post: () => new Promise(() => {}) } as any });
    await expect(db.collection('products').add(data as any)).rejects.toMatchObject(refusal);
    expect(await when(db.outbox$)).toEqual([]);
  });

  test('is refused by the server too, while the write behind it goes through', async () => {
    const server = await startServer(shop);
    const writes = [data, { name: 'Good' }].map((each) => ({
      id: randomUUID(),
      seenAt: 0,
      operations: [{ type: 'create', collection: 'products', key: randomUUID(), data: each }],
    }));
    const { body } = await post(server, 'push', { ...envelope, writes });
    expect(body.receipts.map(({ error }: any) => error)).toMatchObject([refusal, undefined]);
    expect(await server.sql('SELECT name FROM products')).toEqual([{ name: 'Good' }]);
  });
});

test('a malformed request gets a 400 that names the cause', async () => {
  const server = await startServer(shop);
  const cases: [route: string, body: unknown, cause: string][] = [
    ['push', '{"protocol":', 'not valid JSON'],
    ['push', '', 'not valid JSON'],
    ['push', [], 'body must be an object'],
    ['push', { ...envelope, device: 'mine' }, 'body.device must be a UUID'],
    ['push', envelope, 'body.writes must be an array'],
    ['push', { ...envelope, writes: [{ id: 1 }] }, 'body.writes[0].id must be a UUID'],
    ['pull', { ...envelope, waitMs: -1, ranges: [] }, 'body.waitMs must be a whole number'],
    ['pull', { ...envelope, waitMs: 0, ranges: [{ query: {} }] }, 'body.ranges[0].query.collection must be a string'],
  ];
  for (const [route, body, cause] of cases) {
    expect(await post(server, route, body)).toMatchObject({
      status: 400,
      body: { error: { code: 'invalid', message: expect.stringContaining(cause) } },
    });
  }
  expect(await post(server, 'push', { ...envelope, protocol: 2 })).toMatchObject({
    status: 426,
    body: { error: { code: 'upgrade-required' } },
  });
  expect(server.errors).toEqual([]);
});

test('bad options, names and keys are refused with their cause', async () => {
  const server = await startServer(shop);
  await expect(openDevice(server, { user: {} as any })).rejects.toThrow('user.id');
  await expect(openDevice(server, { cache: { maxBytes: -1 } })).rejects.toThrow('cache.maxBytes');
  const { db } = await openDevice(server);
  expect(() => db.collection('people' as any)).toThrow('no collection "people"');
  expect(() => db.collection('products').doc('42')).toThrow('products.id: expected a UUID');
  expect(() => db.collection('stocks').doc()).toThrow('stocks.productId cannot be made up');
  expect(() => db.collection('stocks').doc([randomUUID()] as any)).toThrow('[productId, warehouseId]');
  expect(() => db.collection('products').query({ where: { name: undefined } })).toThrow(
    'products.name: a filter cannot be undefined',
  );
  await expect(db.collection('products').doc().update({ id: randomUUID() })).rejects.toThrow('a key cannot change');
});
