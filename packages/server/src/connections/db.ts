/** One row of a result: every value as PostgreSQL prints it. `null` is typed away, so check nullable columns. */
export type TextRow = readonly string[];

/** A connection from the app's pool. It bypasses Sequelize's value handling, which drops microseconds. */
export interface Db {
  /**
   * Without `values`, `text` may hold several statements; the last one's rows are returned.
   * `types` are those to which `text` casts the values, for a `Db` that merges statements.
   */
  query<Row extends readonly (string | null)[] = TextRow>(
    text: string,
    values?: readonly unknown[],
    types?: readonly string[],
  ): Promise<Row[]>;
}

/** The database could not be reached, or the connection was lost. Trying again later is right. */
export class DatabaseDown extends Error {
  constructor(cause: unknown) {
    super('The database is not available.', { cause });
  }
}

/** The connection broke during a write. Whether the write or the database is at fault is yet to be seen. */
export class ConnectionLost extends Error {
  /** With `isTimeout`, the server closed it because the transaction took too long. */
  constructor(
    readonly isTimeout: boolean,
    cause: unknown,
  ) {
    super(`The connection was ${isTimeout ? "closed by the database's limit on a transaction's time" : 'lost'}.`, {
      cause,
    });
  }
}

/** What `pg` tells of an error that PostgreSQL raised. */
export interface PostgresError {
  readonly code: string;
  readonly message: string;
  /** The function in PostgreSQL's source that raised it. */
  readonly routine?: string;
  readonly schema?: string;
  readonly table?: string;
  readonly column?: string;
  readonly constraint?: string;
}

/** The SQLSTATEs that Landfall acts on in more than one place. */
export const SQL_STATE = {
  inFailedTransaction: '25P02',
  serializationFailure: '40001',
  deadlock: '40P01',
  lockNotAvailable: '55P03',
  queryCanceled: '57014',
} as const;

/** PostgreSQL's own error within one from `pg` or Sequelize, if there is one. */
export function postgresErrorOf(error: unknown): PostgresError | undefined {
  const source = (error as { parent?: unknown } | undefined)?.parent ?? error;
  return (source as { severity?: string } | undefined)?.severity ? (source as PostgresError) : undefined;
}

/** The SQLSTATE of an error from `pg` or Sequelize, if PostgreSQL itself raised it. */
export function sqlStateOf(error: unknown): string | undefined {
  return postgresErrorOf(error)?.code;
}

/** Whether a statement gave up its wait for a lock. */
export function isLockFailure(error: unknown): boolean {
  const state = sqlStateOf(error);
  return state === SQL_STATE.lockNotAvailable || state === SQL_STATE.deadlock;
}

/** Whether the failure lies with the database's availability rather than with the request. */
export function isDatabaseDown(error: unknown): boolean {
  if (error instanceof DatabaseDown) return true;
  if (/^Sequelize(Connection|Host|AccessDenied|InvalidConnection)/.test((error as Error | undefined)?.name ?? ''))
    return true;
  // Connection faults, a full disk, too many connections, shutdown, I/O errors, and a standby after a failover.
  return /^(08(?!P01)|53[13]00|57P|58|25006)/.test(sqlStateOf(error) ?? '');
}
