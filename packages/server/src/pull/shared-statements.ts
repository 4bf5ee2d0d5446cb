import { SQL_STATE, sqlStateOf, type Db } from '../connections/db';
import type { SharedTransaction } from '../connections/shared-transaction';
import type { RecentlyUsed } from '../runtime/recently-used';
import { mostLists, multiplex } from '../sql/multiplex';

/** Memory cannot tell, or the snapshot will run no such statement. */
export class NeedsStatement extends Error {}

/** It is common, and a stack for each would cost more than the rest of the pull. */
export const NEEDS_STATEMENT: NeedsStatement = new NeedsStatement('The pull needs a statement.');

/** The time limit of a shared statement. All the pulls of its snapshot wait for it. */
export const SHARED_STATEMENT_MS = 250;

/** After so long a snapshot begins no further statement, and the pulls that need one go on by themselves. */
const SNAPSHOT_MS = 1000;

/** For so long after its time-out, a statement is not shared again. */
const SLOW_FOR_MS = 60_000;

type Values = readonly unknown[];

/**
 * Runs the SELECTs of many pulls on one snapshot. Equal ones run once, and those that differ only in their values share
 * a statement. It throws {@link NeedsStatement} for one that would keep the other pulls waiting.
 */
export class SharedStatements implements Db {
  private readonly known = new Map<string, Promise<unknown[]>>();
  private readonly deadlineMs = performance.now() + SNAPSHOT_MS;

  /** `slow` holds, by text, until when a statement is known to be slow. */
  constructor(
    private readonly snapshot: Pick<SharedTransaction, 'gather'>,
    private readonly slow: RecentlyUsed<number>,
  ) {}

  query<Row>(text: string, values: Values = [], types: readonly string[] = []): Promise<Row[]> {
    if ((this.slow.get(text) ?? 0) > performance.now()) return Promise.reject(NEEDS_STATEMENT);
    const key = text + JSON.stringify(values);
    if (!this.known.has(key)) {
      const serve = (db: Db, lists: readonly Values[]): Promise<unknown[][]> => this.run(db, text, types, lists);
      const rows = this.snapshot.gather(text, values, serve, mostLists(values));
      this.known.set(
        key,
        rows.then((found) => found ?? Promise.reject(NEEDS_STATEMENT)),
      );
    }
    return this.known.get(key) as Promise<Row[]>;
  }

  /** It gives no results if there is no time left. */
  private async run(db: Db, text: string, types: readonly string[], lists: readonly Values[]): Promise<unknown[][]> {
    if (performance.now() > this.deadlineMs) return [];
    try {
      return await multiplex(db, text, types, lists);
    } catch (error) {
      if (sqlStateOf(error) === SQL_STATE.queryCanceled)
        this.slow.set(text, performance.now() + SLOW_FOR_MS, 2 * text.length);
      throw error;
    }
  }
}
