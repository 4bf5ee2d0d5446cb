// `connections` owns Landfall's use of the app's pool: its share, leases, transactions, and the errors of `pg`.
// It imports no other folder, and knows nothing of the schema.
import type { ClientBase } from 'pg';
import type { Sequelize } from 'sequelize';
import { DatabaseDown, type Db, type TextRow } from './db';
import { Lease } from './lease';
import { PoolShare, type Claim } from './pool-share';

/** Sequelize's own default. */
const DEFAULT_POOL_SIZE = 5;

const shares = new WeakMap<Sequelize, PoolShare>();

/** Landfall's share of an instance's pool. Plugins that are registered on one instance have one between them. */
export function shareOf(sequelize: Sequelize): PoolShare {
  if (!shares.has(sequelize)) shares.set(sequelize, new PoolShare(sequelize.config.pool?.max ?? DEFAULT_POOL_SIZE));
  return shares.get(sequelize)!;
}

/** Lends a connection to `work`, which must not wait for a second one. */
export async function withConnection<T>(
  sequelize: Sequelize,
  work: (lease: Lease) => Promise<T>,
  claim: Claim = { purpose: 'brief' },
): Promise<T> {
  const free = await shareOf(sequelize).take(claim);
  try {
    return await withLease(sequelize, work);
  } finally {
    free();
  }
}

/** {@link withConnection} for a caller that holds a slot of the share already. */
export async function withLease<T>(sequelize: Sequelize, work: (lease: Lease) => Promise<T>): Promise<T> {
  const { connectionManager } = sequelize;
  const connection = await connectionManager.getConnection({ type: 'write' }).catch((error: unknown) => {
    throw new DatabaseDown(error);
  });
  const lease = new Lease(connection as ClientBase);
  try {
    return await work(lease);
  } finally {
    await lease.end();
    if (lease.isBroken) discard(sequelize, connection);
    else connectionManager.releaseConnection(connection);
  }
}

/** Runs `work` in a transaction that `begin` opens, and hands it the rows of `begin`'s last statement. */
export async function inTransaction<T>(
  lease: Lease,
  begin: string,
  work: (first: TextRow[]) => Promise<T>,
): Promise<T> {
  try {
    const result = await work(await lease.query(begin));
    await lease.query('COMMIT');
    return result;
  } catch (error) {
    lease.resume();
    if (!lease.isBroken) await lease.query('ROLLBACK').catch(() => (lease.isBroken = true));
    throw error;
  }
}

/** {@link inTransaction} on a connection of its own. */
export function withTransaction<T>(
  sequelize: Sequelize,
  begin: string,
  work: (db: Db, first: TextRow[]) => Promise<T>,
): Promise<T> {
  return withConnection(sequelize, (lease) => inTransaction(lease, begin, (first) => work(lease, first)));
}

/** Takes a connection out of the pool and closes it. It does not wait, since a dead one may never say goodbye. */
export function discard({ connectionManager }: Sequelize, connection: object): void {
  connectionManager.destroyConnection(connection).catch(() => undefined);
}
