import { LandfallError, MAX_FETCH_ROWS, toErrorData } from '@landfall/shared';
import type { Changes } from '../changes/log';
import { isDatabaseDown, isLockFailure, SQL_STATE, sqlStateOf } from '../connections/db';
import type { Lease } from '../connections/lease';
import { OutOfMemory, type Reservation } from '../memory/budget';
import type { ReadAccess } from '../rules/read-access';
import type { Counters } from '../runtime/counters';
import type { Reporter } from '../runtime/reporter';
import { learnHashes } from '../tables/collation';
import { ChangeTracer, Undecidable } from './change-tracer';
import { hasVisibleChanges } from './check';
import type { Range } from './range';
import type { ReadSet } from './read-set';
import { updateRange, type RangeResult } from './update-range';

/** A pull was stopped because it has held its connection for long while others wait for one. */
export class Preempted extends Error {}

/** Opens the savepoint to which a snapshot returns after a statement has failed. */
export const SAVEPOINT = 'SAVEPOINT landfall';

/** One snapshot of the database, with what a pull may spend on it. */
export interface SnapshotContext {
  readonly lease: Lease;
  readonly access: ReadAccess;
  readonly memory: Reservation;
  readonly counters: Counters;
  readonly reporter: Reporter;
  readonly queryMs: number;
  /** A locked table fails the ranges that need it, and not the pull. */
  readonly skipsLocked: boolean;
  /** Aborts when every device that asked has gone away. */
  readonly abandoned: AbortSignal;
}

/** After so many time-outs in one pull, its further ranges are put off, so that its cost stays bounded. */
const MAX_TIMEOUTS = 3;

/** By how much the number of rows shrinks when they do not fit into memory. */
const SHRINK_FACTOR = 8;

/** How long a pull tries to get past a locked table, unless `queryMs` is less, before it goes without those ranges. */
export const LOCK_RETRY_MS = 3000;

const TRY_LATER = new LandfallError('server-error', 'The server had no time or memory left for this query. Try again.');

/** Updates ranges from one snapshot. A range that fails does not fail the others. */
export class RangeUpdater {
  private readonly tracers = new Map<Changes, ChangeTracer>();
  private readonly startBytes: number;
  private timeouts = 0;
  private isSpent = false;

  constructor(private readonly context: SnapshotContext) {
    this.startBytes = context.memory.bytes;
  }

  /** `readChanges` gives those since the range's cursor, or nothing if that is of no use. */
  async update(range: Range, readChanges: () => Promise<Changes | undefined>): Promise<RangeResult> {
    const { lease: db, access, counters, memory } = this.context;
    const onReconcile = (): void => void counters.reconciliations_total++;
    const bytesBefore = memory.bytes;
    for (let mostRows = MAX_FETCH_ROWS; !this.isSpent; mostRows = Math.ceil(mostRows / SHRINK_FACTOR)) {
      try {
        // Unlike the changes since a cursor, a reconciliation can come in parts.
        const changes = mostRows === MAX_FETCH_ROWS ? await readChanges() : undefined;
        const result = await updateRange(
          { db, access, onReconcile, mostRows },
          range,
          changes && this.tracerOf(changes),
        );
        await learnHashes(db, access.tables);
        return result;
      } catch (error) {
        await this.recover(error, bytesBefore);
        if (!(error instanceof OutOfMemory) || mostRows === 1)
          return { error: toErrorData(this.describe(range, error)) };
      }
    }
    return { error: toErrorData(TRY_LATER) };
  }

  /** Whether the changes may have altered what a rule allows. Where that cannot be told, they may. */
  altersAccess(readSets: readonly ReadSet[], changes: Changes): Promise<boolean> {
    return this.orElse(true, () => this.tracerOf(changes).altersAccess(readSets));
  }

  /** Whether the user could tell that the read set has changed. Where that is not known, they could. */
  hasChanged(readSet: ReadSet, changes: Changes): Promise<boolean> {
    return this.orElse(true, () => hasVisibleChanges(this.tracerOf(changes), readSet));
  }

  /** What `read` gives, or `fallback` if it fails and the snapshot is still usable. */
  async orElse<T>(fallback: T, read: () => Promise<T>): Promise<T> {
    const { memory, reporter } = this.context;
    const bytesBefore = memory.bytes;
    try {
      return await read();
    } catch (error) {
      if (error instanceof Undecidable) return fallback;
      await this.recover(error, bytesBefore);
      if (!(error instanceof OutOfMemory || error instanceof Preempted))
        reporter.failure('Following the change log failed', error);
      return fallback;
    }
  }

  /** What `read` gives, or nothing if that would never fit into memory. */
  async unlessTooLarge<T>(read: () => Promise<T>): Promise<T | undefined> {
    const bytesBefore = this.context.memory.bytes;
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof OutOfMemory && error.isPermanent)) throw error;
      await this.recover(error, bytesBefore);
      return undefined;
    }
  }

  private tracerOf(changes: Changes): ChangeTracer {
    if (!this.tracers.has(changes)) this.tracers.set(changes, new ChangeTracer(this.context.lease, changes));
    return this.tracers.get(changes)!;
  }

  /** Makes the snapshot usable again, or throws the error if the whole batch must fail. */
  private async recover(error: unknown, bytesBefore: number): Promise<void> {
    const { lease, memory, skipsLocked, abandoned } = this.context;
    if (abandoned.aborted || isDatabaseDown(error) || (isLockFailure(error) && !skipsLocked)) throw error;
    if (error instanceof Preempted) lease.resume();
    this.isSpent ||= error instanceof Preempted;
    // A tracer remembers what it has traced, failures too.
    this.tracers.clear();
    memory.shrinkTo(bytesBefore);
    await lease.query(`ROLLBACK TO ${SAVEPOINT}`);
  }

  private describe({ query }: Range, error: unknown): LandfallError {
    const { reporter, queryMs, memory } = this.context;
    if (error instanceof OutOfMemory && error.isPermanent && memory.bytes === this.startBytes)
      return new LandfallError('too-large', error.message);
    if (error instanceof OutOfMemory || error instanceof Preempted) {
      this.isSpent = true;
      return TRY_LATER;
    }
    if (error instanceof LandfallError && error.code !== 'server-error') return error;
    reporter.failure(`A query on ${query.collection.name} failed`, error);
    if (sqlStateOf(error) === SQL_STATE.queryCanceled || (isLockFailure(error) && queryMs < LOCK_RETRY_MS)) {
      this.isSpent = ++this.timeouts >= MAX_TIMEOUTS;
      const message = `The query took over ${queryMs} ms. Narrow it, add an index, or raise limits.queryMs.`;
      return new LandfallError('too-large', message);
    }
    return isLockFailure(error)
      ? new LandfallError('server-error', 'A table that the query needs is locked, as by a migration. Try again.')
      : new LandfallError('server-error', "The query failed on the server. See the server's log.");
  }
}
