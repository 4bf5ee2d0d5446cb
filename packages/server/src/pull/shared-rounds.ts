import type { Sequelize } from 'sequelize';
import { LOG_POSITION, toLogPosition } from '../changes/cursor';
import type { Structure } from '../changes/structure';
import { inTransaction, withConnection } from '../connections/connection';
import type { Db } from '../connections/db';
import type { Lease } from '../connections/lease';
import { SharedTransaction } from '../connections/shared-transaction';
import type { MemoryBudget } from '../memory/budget';
import { weighText } from '../memory/weight';
import { Pace } from '../runtime/pace';
import { RecentlyUsed } from '../runtime/recently-used';
import { Rounds } from '../runtime/rounds';
import { localSettings } from '../tables/settings';
import type { PendingPull, PullResult } from './pending';
import { SharedBatch, type BatchDeps, type SharedAnswer } from './shared-batch';
import { NEEDS_STATEMENT, NeedsStatement, SHARED_STATEMENT_MS, SharedStatements } from './shared-statements';

/** What reading many pulls from one snapshot needs from the plugin. */
export interface SharedDeps extends BatchDeps {
  readonly sequelize: Sequelize;
  readonly limits: { readonly queryMs: number };
  readonly structure: Pick<Structure, 'reading'>;
  readonly memory: Pick<MemoryBudget, 'reserve'>;
}

/** More in one round would keep the process from its other work for too long. */
const MAX_PULLS = 1000;

/** A locked table must not hold up the pulls that do not need it. */
const LOCK_MS = 50;

/** The owner of the memory for what is shared. No user's id holds a NUL. */
const EVERYONE = '\0';

const SLOW_TEXT_BYTES = 4_000_000;

const REFUSING: Db = { query: () => Promise.reject(NEEDS_STATEMENT) };
const NO_STATEMENTS = { on: () => REFUSING };

/**
 * Answers pulls that only catch up, whatever their users and queries, from snapshots that they share. The first kind
 * of round only reads small rows by key, and judges them in memory. Pulls that need more go on to the
 * second, which runs one statement for each shape of query.
 */
export class SharedRounds {
  private readonly inMemory = new Rounds<PendingPull, SharedAnswer>(
    (take) => this.round(take, false),
    MAX_PULLS,
    new Pace(),
  );
  private readonly byShape = new Rounds<PendingPull, SharedAnswer>(
    (take) => this.round(take, true),
    MAX_PULLS,
    new Pace(),
  );
  private readonly slow = new RecentlyUsed<number>(SLOW_TEXT_BYTES);

  constructor(private readonly deps: SharedDeps) {}

  /** The pull's result from a snapshot that is taken after this call; nothing if it must be read by itself. */
  async read(pending: PendingPull): Promise<PullResult | undefined> {
    let answer = await this.inMemory.join(pending);
    if (answer instanceof NeedsStatement) answer = await this.byShape.join(pending);
    else if (answer) this.deps.counters.pulls_judged_in_memory_total++;
    return answer instanceof NeedsStatement ? undefined : answer;
  }

  private async round(take: () => readonly PendingPull[], runsQueries: boolean): Promise<SharedAnswer[]> {
    const { deps } = this;
    // Read before the round takes a connection, since it may need a connection of its own.
    const { signature, members } = await deps.structure.reading();
    const statementMs = Math.min(deps.limits.queryMs, runsQueries ? SHARED_STATEMENT_MS : Infinity);
    const settings = localSettings(deps.tables, { statementMs, lockMs: LOCK_MS });
    const begin = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${settings}; ${LOG_POSITION}`;
    const memory = deps.memory.reserve(EVERYONE);
    const work = (lease: Lease): Promise<SharedAnswer[]> => {
      const pulls = take();
      lease.statementMs = statementMs;
      lease.meter = (value) => memory.take(weighText(value));
      return inTransaction(lease, begin, ([first]) => {
        const snapshot = new SharedTransaction(lease);
        const queries = runsQueries ? new SharedStatements(snapshot, this.slow) : NO_STATEMENTS;
        const position = toLogPosition(first!);
        return new SharedBatch(deps, { db: lease, snapshot, queries, position, structure: signature, members }).read(
          pulls,
        );
      });
    };
    return withConnection(deps.sequelize, work, { purpose: 'pull' }).finally(() => memory.release());
  }
}
