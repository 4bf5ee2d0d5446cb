import { randomUUID } from 'node:crypto';
import { defineSchema, field, many, one, type LandfallError, type Schema } from 'landfall';
import type { Client, Query, Write } from 'landfall/client';
import { expect } from 'vitest';
import { isSynced, record, when } from '../support/device';
import type { TestServer } from '../support/server';

/** Orders with serial keys, whose lines have the order's key in their own. */
export const sales = defineSchema({
  version: 1,
  collections: {
    orders: {
      fields: { id: field.integer().generated(), customer: field.text(), note: field.text().nullable() },
      relations: { lines: many('lines', { id: 'orderId' }) },
    },
    lines: {
      key: ['orderId', 'position'],
      fields: {
        orderId: field.integer().column('order_id'),
        position: field.integer(),
        quantity: field.integer().default(1),
      },
      relations: { order: one('orders', { orderId: 'id' }) },
    },
  },
});

/** The first order gets 41. A customer must be in `customers`, which lets a test mend a refusal. */
export const SALES_DDL = `
  CREATE TABLE customers (name text PRIMARY KEY);
  INSERT INTO customers VALUES ('Acme'), ('Bolt');
  CREATE TABLE orders (id serial PRIMARY KEY, customer text NOT NULL REFERENCES customers, note text);
  ALTER SEQUENCE orders_id_seq RESTART 41;
  CREATE TABLE lines (
    order_id int REFERENCES orders, position int, quantity int NOT NULL DEFAULT 1 CHECK (quantity > 0),
    PRIMARY KEY (order_id, position)
  )`;

/** What the server made of a write. */
export async function committed<T>(write: Promise<Write<T>> | Write<T>) {
  return (await write).server;
}

/** The error with which the server refused a write. Fails if it was committed. */
export function refused(write: Promise<Write> | Write): Promise<LandfallError> {
  return Promise.resolve(write).then(({ server }) =>
    server.then(
      () => expect.unreachable('The write was committed'),
      (error) => error,
    ),
  );
}

/** Watches a query until the test ends, once the server has confirmed it. */
export async function watched<R>(query: Query<R>) {
  const list = record(query.watch());
  await list.until(isSynced);
  return list;
}

export function problemsOf<S extends Schema>(db: Pick<Client<S>, 'problems$'>) {
  return when(db.problems$);
}

export function wireWrite(...operations: object[]) {
  return { id: randomUUID(), seenAt: Date.now(), operations };
}

/** Sends one push as `ada` would, and gives the answer. */
export async function push(server: TestServer<any>, writes: object[], device: string = randomUUID()): Promise<any> {
  const response = await fetch(`${server.url}/push`, {
    method: 'POST',
    headers: { authorization: 'Bearer ada', 'content-type': 'application/json' },
    body: JSON.stringify({ protocol: 1, version: 1, user: 'ada', device, writes }),
  });
  expect(response.status).toBe(200);
  return response.json();
}
