import { createHash } from 'node:crypto';
import { SQL_STATE, sqlStateOf, type Db } from '../connections/db';
import type { SharedTransaction } from '../connections/shared-transaction';
import type { RecentlyUsed } from '../runtime/recently-used';
import { mostLists, multiplex } from '../sql/multiplex';
import type { PullPlan } from './plan';

/** Memory cannot tell, or the snapshot will run no such statement. */
export class NeedsStatement extends Error {}

/** It is common, and a stack for each would cost more than the rest of the pull. */
export const NEEDS_STATEMENT: NeedsStatement = new NeedsStatement('The pull needs a statement.');

/** The time limit of a shared statement. All the pulls of its snapshot wait for it. */
export const SHARED_STATEMENT_MS = 250;

/** After so long a snapshot begins no further statement, and the pulls that need one go on by themselves. */
const SNAPSHOT_MS = 1000;

/** A plan that takes more of PostgreSQL's time in one snapshot is slow. */
const PLAN_MS = 25;

/** For so long a slow plan, or a statement that has timed out, has no share in a snapshot. */
const SLOW_FOR_MS = 60_000;

/** One run of a statement, and the plan that first asked for it. */
interface Call {
  readonly plan: PullPlan;
  readonly values: readonly unknown[];
}

/**
 * Runs the SELECTs of many pulls on one snapshot. Equal ones run once, and those that differ only in their values share
 * a statement. It throws {@link NeedsStatement} for one that would keep the other pulls waiting.
 */
export class SharedStatements {
  private readonly known = new Map<string, Promise<unknown[]>>();
  private readonly spentMs = new Map<PullPlan, number>();
  private readonly deadlineMs = performance.now() + SNAPSHOT_MS;

  /** `slow` holds, by the text of a statement or the name of a plan, until when that is taken to be slow. */
  constructor(
    private readonly snapshot: Pick<SharedTransaction, 'gather'>,
    private readonly slow: RecentlyUsed<number>,
  ) {}

  /** Runs statements at the expense of `plan`. */
  on(plan: PullPlan): Db {
    const query = (text: string, values: Call['values'] = [], types: readonly string[] = []): Promise<unknown[]> => {
      if (this.isSlow(text) || this.isSlow(nameOf(plan))) return Promise.reject(NEEDS_STATEMENT);
      const key = text + JSON.stringify(values);
      if (!this.known.has(key)) {
        const serve = (db: Db, calls: readonly Call[]): Promise<(unknown[] | undefined)[]> =>
          this.run(db, text, types, calls);
        const rows = this.snapshot.gather(text, { plan, values }, serve, mostLists(values));
        this.known.set(
          key,
          rows.then((found) => found ?? Promise.reject(NEEDS_STATEMENT)),
        );
      }
      return this.known.get(key)!;
    };
    return { query } as Db;
  }

  /** It gives nothing for a call that there is no time left for. */
  private async run(
    db: Db,
    text: string,
    types: readonly string[],
    calls: readonly Call[],
  ): Promise<(unknown[] | undefined)[]> {
    const due = calls.filter(({ plan }) => (this.spentMs.get(plan) ?? 0) <= PLAN_MS);
    if (!due.length || performance.now() > this.deadlineMs) return [];
    const results = await multiplex(
      db,
      text,
      types,
      due.map(({ values }) => values),
    ).catch((error: unknown) => {
      if (sqlStateOf(error) === SQL_STATE.queryCanceled) this.markSlow(due.length === 1 ? nameOf(due[0]!.plan) : text);
      throw error;
    });
    for (const [i, { plan }] of due.entries()) {
      this.spentMs.set(plan, (this.spentMs.get(plan) ?? 0) + results[i]!.ms);
      if (this.spentMs.get(plan)! > PLAN_MS) this.markSlow(nameOf(plan));
    }
    return calls.map((call) => results[due.indexOf(call)]?.rows);
  }

  private isSlow(name: string): boolean {
    return (this.slow.get(name) ?? 0) > performance.now();
  }

  private markSlow(name: string): void {
    this.slow.set(name, performance.now() + SLOW_FOR_MS, 2 * name.length);
  }
}

const names = new WeakMap<PullPlan, string>();

/** It outlasts the plan, which a new count or a new end of a range replaces. */
function nameOf(plan: PullPlan): string {
  if (!names.has(plan)) {
    const text = plan.access.signature + JSON.stringify(plan.question.ranges.map(({ query }) => query));
    names.set(plan, createHash('sha256').update(text).digest('base64url'));
  }
  return names.get(plan)!;
}
