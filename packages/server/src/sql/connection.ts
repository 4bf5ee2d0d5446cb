import type { ClientBase } from 'pg';
import type { Sequelize, Transaction } from 'sequelize';

/** One row of a result: every value as PostgreSQL prints it. `null` is typed away, so check nullable columns. */
export type TextRow = readonly string[];

/** A connection from the app's pool. It bypasses Sequelize's value handling, which drops microseconds. */
export interface Db {
  /** Without `values`, `text` may hold several statements; the last one's rows are returned. */
  query<Row extends readonly (string | null)[] = TextRow>(text: string, values?: readonly unknown[]): Promise<Row[]>;
}

/** The database could not be reached, or the connection was lost. Trying again later is right. */
export class DatabaseDown extends Error {
  constructor(cause: unknown) {
    super('The database is not available.', { cause });
  }
}

const AS_TEXT = { getTypeParser: () => (value: string) => value };

/** The SQLSTATE of an error from `pg` or Sequelize, if PostgreSQL itself raised it. */
export function sqlStateOf(error: unknown): string | undefined {
  const source = (error as { parent?: unknown } | undefined)?.parent ?? error;
  const { code, severity } = (source ?? {}) as { code?: string; severity?: string };
  return severity ? code : undefined;
}

/** Whether the failure lies with the database's availability rather than with the request. */
export function isDatabaseDown(error: unknown): boolean {
  if (error instanceof DatabaseDown) return true;
  if (/^Sequelize(Connection|Host|AccessDenied|InvalidConnection)/.test((error as Error | undefined)?.name ?? ''))
    return true;
  // Connection faults, lack of resources, shutdown, I/O errors, and a standby after a failover.
  return /^(08(?!P01)|53|57P|58|25006)/.test(sqlStateOf(error) ?? '');
}

/** Lends a connection to `work`. */
export async function withConnection<T>(sequelize: Sequelize, work: (db: Db) => Promise<T>): Promise<T> {
  const connection = await sequelize.connectionManager.getConnection({ type: 'write' }).catch((error: unknown) => {
    throw new DatabaseDown(error);
  });
  try {
    return await work(wrap(connection as ClientBase));
  } finally {
    sequelize.connectionManager.releaseConnection(connection);
  }
}

/** Runs `work` in a transaction that `begin` opens, and hands it the rows of `begin`'s last statement. */
export function withTransaction<T>(
  sequelize: Sequelize,
  begin: string,
  work: (db: Db, first: TextRow[]) => Promise<T>,
): Promise<T> {
  return withConnection(sequelize, async (db) => {
    try {
      const result = await work(db, await db.query(begin));
      await db.query('COMMIT');
      return result;
    } catch (error) {
      await db.query('ROLLBACK').catch(() => undefined);
      throw error;
    }
  });
}

/** The connection under one of Sequelize's transactions. */
export function connectionOf(transaction: Transaction): Db {
  return wrap((transaction as unknown as { connection: ClientBase }).connection);
}

/** Settings for one transaction. They are local, so that they are safe behind a transaction-mode pooler. */
export function localSettings(timeoutMs: number): string {
  return `SET LOCAL statement_timeout = ${Math.ceil(timeoutMs)}; SET LOCAL jit = off; SET LOCAL extra_float_digits = 1`;
}

function wrap(client: ClientBase): Db {
  return {
    async query(text, values) {
      try {
        const result = await client.query({ text, values: values as unknown[], rowMode: 'array', types: AS_TEXT });
        return [result].flat().at(-1)!.rows as never;
      } catch (error) {
        throw sqlStateOf(error) ? error : new DatabaseDown(error);
      }
    },
  };
}
