import type { Db } from '../connections/db';

/** Memory cannot tell, or the snapshot will run no such statement. */
export class NeedsStatement extends Error {}

/** It is common, and a stack would cost more than the rest of the pull. */
export const NEEDS_STATEMENT: NeedsStatement = new NeedsStatement('The pull needs a statement.');

/** One snapshot of the database, on which many pulls run statements in turn. */
export class SharedSnapshot {
  private last: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(private readonly db: Db) {}

  /**
   * Runs `statement` once every pull has asked for all that it can without waiting for the database, and no other is
   * running. After a failure it runs none.
   */
  async inTurn<T>(statement: (db: Db) => Promise<T>): Promise<T> {
    await new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
    if (this.isClosed) throw new Error('The snapshot has ended.');
    const result = this.last.then(() => statement(this.db));
    this.last = result;
    return result;
  }

  /** Resolves when its last statement has ended, and begins no other. It rejects if any has failed. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.last;
  }
}
