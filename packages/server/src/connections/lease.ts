import type { EventEmitter } from 'node:events';
import type { ClientBase, QueryResult } from 'pg';
import { cancelStatement } from './cancel';
import { DatabaseDown, SQL_STATE, sqlStateOf, type Db, type PostgresError, type TextRow } from './db';

/** The most that PostgreSQL and Node take for a time-out. */
export const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/** How long a statement may take, unless its transaction sets a limit. */
const USUAL_STATEMENT_MS = 60_000;

/** A cancellation costs the server a process, so a statement that is interrupted gets this long to end by itself. */
const GRACE_MS = 50;

const AS_TEXT = { getTypeParser: () => (value: string) => value };

/**
 * One of the pool's connections, for as long as Landfall holds it. Once the lease has ended it runs nothing more, so
 * work that was given up cannot reach a connection which the app is using again.
 */
export class Lease implements Db {
  /** The connection is lost or in an unknown state, and must not go back to the pool. */
  isBroken = false;
  /** What the server said when it closed the connection between statements. */
  closedBy?: unknown;
  /** The last error with which the server gave up a statement, whoever sent that and whatever they made of it. */
  lastInterruption?: unknown;
  /** Sees each value as it arrives. If it throws, the statement is cancelled and fails with that error. */
  meter?: (value: string) => void;
  /** The limit on the time of its statements. */
  statementMs: number = USUAL_STATEMENT_MS;
  private running = 0;
  private cancelling?: Promise<void>;
  private interruption?: { readonly error: Error; readonly timer: NodeJS.Timeout };
  private isEnded = false;

  /** `isLent` says whether the connection is still ours, where other code may give it back first. */
  constructor(
    private readonly client: ClientBase,
    private readonly isLent: () => boolean = () => true,
  ) {
    client.on('error', this.noteClosing);
    this.protocol?.on('errorMessage', this.noteError);
  }

  async query<Row extends readonly (string | null)[] = TextRow>(
    text: string,
    values?: readonly unknown[],
  ): Promise<Row[]> {
    if (this.cancelling) await this.cancelling;
    if (this.isEnded || !this.isLent()) throw new Error('This transaction has ended.');
    if (this.interruption) throw this.interruption.error;
    let refusal: { error: unknown } | undefined;
    const { meter } = this;
    const read = (value: string): string => {
      try {
        meter!(value);
        return value;
      } catch (error) {
        refusal = { error };
        this.cancel();
        throw error;
      }
    };
    const types = meter ? { getTypeParser: () => read } : AS_TEXT;
    const config = {
      text,
      values: values as unknown[],
      rowMode: 'array' as const,
      types,
      query_timeout: this.silenceMs,
    };
    this.running++;
    try {
      const results: QueryResult | QueryResult[] = await this.client.query(config);
      return (Array.isArray(results) ? (results as QueryResult[]).at(-1)! : results).rows as never;
    } catch (error) {
      if (refusal) throw refusal.error;
      const state = sqlStateOf(error);
      // After a failover, a connection that has become read-only would fail the app's writes as it failed ours.
      if (!state || /^(08(?!P01)|57P|25P0[34]|25006)/.test(state)) this.isBroken = true;
      if (!state) this.cancel();
      if (state === SQL_STATE.queryCanceled && this.interruption) throw (this.interruption as { error: Error }).error;
      throw state ? error : new DatabaseDown(error);
    } finally {
      this.running--;
    }
  }

  /** Cancels the statement that runs now, if any. With `whoever`, also one that Sequelize runs on this connection. */
  cancel(whoever = false): void {
    if (this.isEnded || !this.isLent() || !(this.running || whoever)) return;
    this.cancelling ??= cancelStatement(this.client).then((isDone) => {
      this.isBroken ||= !isDone;
      this.cancelling = undefined;
    });
  }

  /** Fails the statement that runs now, unless it ends at once, and every later one, until {@link resume}. */
  interrupt(error: Error): void {
    this.resume();
    this.interruption = { error, timer: setTimeout(() => this.cancel(), GRACE_MS) };
  }

  resume(): void {
    clearTimeout(this.interruption?.timer);
    this.interruption = undefined;
  }

  /** Resolves once no cancellation of ours can strike the connection's next user. */
  async end(): Promise<void> {
    this.isEnded = true;
    await this.cancelling;
    this.client.off('error', this.noteClosing);
    this.protocol?.off('errorMessage', this.noteError);
  }

  /**
   * The app's `query_timeout` gives up on a statement without ending it, and may be shorter than our own limit. So it
   * counts from the end of that limit, where silence means that the connection is dead.
   */
  private get silenceMs(): number | undefined {
    const { connectionParameters } = this.client as { connectionParameters?: { query_timeout?: number | false } };
    const appMs = Number(connectionParameters?.query_timeout);
    return appMs ? Math.min(this.statementMs + appMs, MAX_TIMEOUT_MS) : undefined;
  }

  private get protocol(): EventEmitter | undefined {
    return (this.client as { connection?: EventEmitter }).connection;
  }

  private readonly noteError = (error: PostgresError): void => {
    // A lock that NOWAIT did not get has another routine, and is for its sender to judge.
    if (error.code.startsWith('40') || error.routine === 'ProcessInterrupts') this.lastInterruption = error;
  };

  private readonly noteClosing = (error: unknown): void => {
    this.isBroken = true;
    this.closedBy ??= error;
  };
}
