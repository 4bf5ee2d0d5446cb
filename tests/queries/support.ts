import { createHash } from 'node:crypto';
import type { Client } from 'landfall/client';
import pg from 'pg';
import { onTestFinished, vi } from 'vitest';
import { openDevice, type DeviceOptions } from '../support/device';
import { startServer } from '../support/server';
import { insertProducts, shop } from '../support/shop';

/** The key that `insertProducts` gives to product `n`. */
export function productId(n: number) {
  return createHash('md5')
    .update(String(n))
    .digest('hex')
    .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

export function prices({ rows }: { rows: readonly { price: string }[] }) {
  return rows.map(({ price }) => Number(price));
}

export function span(first: number, last: number) {
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

/** A server with products priced 1 to `count`, and a device. */
export async function openShop(count: number, options?: DeviceOptions<typeof shop, Record<never, never>>) {
  const server = await startServer(shop);
  await server.sql(insertProducts(count));
  const device = await openDevice(server, options);
  return { server, device, products: device.db.collection('products') };
}

/** Resolves once a pull that starts now has been answered and applied. */
export async function roundTrip(db: Client<typeof shop>) {
  await db
    .collection('stocks')
    .doc([productId(0), 0])
    .get({ source: 'server' });
}

/** Collects every statement that this process sends to PostgreSQL during the current test. */
export function logStatements() {
  const statements: { text: string; values?: unknown[] }[] = [];
  const query = pg.Client.prototype.query as (...args: unknown[]) => never;
  const spy = vi.spyOn(pg.Client.prototype, 'query').mockImplementation(function (this: pg.Client, ...args: any[]) {
    statements.push({ text: args[0].text ?? args[0], values: args[0].values });
    return query.apply(this, args);
  });
  onTestFinished(() => spy.mockRestore());
  return statements;
}
