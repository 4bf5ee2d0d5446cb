import { SQL_STATE, sqlStateOf, type Db } from '../connections/db';
import type { RecentlyUsed } from '../runtime/recently-used';
import { multiplex } from '../sql/multiplex';
import { NEEDS_STATEMENT, type SharedSnapshot } from './shared-snapshot';

/** The time limit of a shared statement. All the pulls of its snapshot wait for it. */
export const SHARED_STATEMENT_MS = 250;

/** After so long a snapshot begins no further statement, and the pulls that need one go on by themselves. */
const SNAPSHOT_MS = 1000;

/** For so long after its time-out, a statement is not shared again. */
const SLOW_FOR_MS = 60_000;

/** One statement serves lists with this many values in all. PostgreSQL takes 65,535. */
const MAX_VALUES = 1000;

type Rows = readonly (readonly (string | null)[])[];

interface Group {
  readonly lists: (readonly unknown[])[];
  /** Nothing if there was no time to run it. */
  readonly results: Promise<Rows[] | undefined>;
}

/**
 * Runs the SELECTs of many pulls on one snapshot. Equal ones run once, and those that differ only in their values share
 * a statement. It throws `NeedsStatement` for one that would keep the other pulls waiting.
 */
export class SharedStatements implements Db {
  private readonly known = new Map<string, Promise<Rows>>();
  /** By text, the group that has not begun. */
  private readonly gathering = new Map<string, Group>();
  private readonly deadlineMs = performance.now() + SNAPSHOT_MS;

  /** `slow` holds, by text, until when a statement is known to be slow. */
  constructor(
    private readonly snapshot: Pick<SharedSnapshot, 'inTurn'>,
    private readonly slow: RecentlyUsed<number>,
  ) {}

  query<Row>(text: string, values: readonly unknown[] = [], types: readonly string[] = []): Promise<Row[]> {
    if ((this.slow.get(text) ?? 0) > performance.now()) return Promise.reject(NEEDS_STATEMENT);
    const key = text + JSON.stringify(values);
    if (!this.known.has(key)) this.known.set(key, this.join(text, values, types));
    return this.known.get(key) as Promise<Row[]>;
  }

  private async join(text: string, values: readonly unknown[], types: readonly string[]): Promise<Rows> {
    let group = this.gathering.get(text);
    if (!group || (group.lists.length + 1) * values.length > MAX_VALUES) {
      const lists: Group['lists'] = [];
      group = { lists, results: this.snapshot.inTurn((db) => this.run(db, text, types, lists)) };
      this.gathering.set(text, group);
    }
    const place = group.lists.push(values) - 1;
    const results = await group.results;
    if (!results) throw NEEDS_STATEMENT;
    return results[place]!;
  }

  private async run(db: Db, text: string, types: readonly string[], lists: Group['lists']): Group['results'] {
    if (this.gathering.get(text)?.lists === lists) this.gathering.delete(text);
    if (performance.now() > this.deadlineMs) return undefined;
    try {
      return await multiplex(db, text, types, lists);
    } catch (error) {
      if (sqlStateOf(error) === SQL_STATE.queryCanceled)
        this.slow.set(text, performance.now() + SLOW_FOR_MS, 2 * text.length);
      throw error;
    }
  }
}
