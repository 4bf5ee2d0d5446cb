import { setImmediate as endOfTick, setTimeout as sleep } from 'node:timers/promises';
import type { Sequelize } from 'sequelize';
import { claimedSnapshot } from '../changes/cursor';
import type { Structure } from '../changes/structure';
import { shareOf, withConnection } from '../connections/connection';
import { isDatabaseDown, isLockFailure } from '../connections/db';
import type { Lease } from '../connections/lease';
import type { Departure } from '../runtime/departure';
import { TableAltered } from '../tables/altered';
import type { PendingPull, PullResult } from './pending';
import { readBatch, type BatchOptions, type ReadOptions, type ReadDeps } from './read-batch';
import { LOCK_RETRY_MS, Preempted } from './update-ranges';

/** It is under the second after which PostgreSQL would end a deadlock, perhaps by failing the app's migration. */
const LOCK_TIMEOUT_MS = 750;

const PAUSE_MS = 200;

const MAX_RESTARTS = 3;

/** What the queue needs from the plugin. */
export interface QueueDeps extends ReadDeps {
  readonly sequelize: Sequelize;
  readonly structure: Pick<Structure, 'reading'>;
}

interface Waiter {
  readonly pending: PendingPull;
  resolve(result: PullResult): void;
  reject(error: unknown): void;
}

interface Batch {
  readonly waiters: Set<Waiter>;
  /** Aborts when the last waiter has gone away. */
  readonly abandoned: AbortController;
}

/**
 * Takes pulls to the database in turn, and together where they ask the same. A pull joins only a batch that has not
 * begun, so no answer comes from a snapshot older than its request.
 */
export class PullQueue {
  private readonly batches = new Map<string, Batch>();

  constructor(private readonly deps: QueueDeps) {}

  /** Reads a pull, and tries again while a table is locked or being altered. Gives nothing if the device goes away. */
  async read(pending: PendingPull, departure: Departure): Promise<PullResult | undefined> {
    const retryMs = Math.min(LOCK_RETRY_MS, this.deps.limits.queryMs);
    let [lockedAtMs, restarts] = [Infinity, 0];
    while (!departure.isGone) {
      const startMs = performance.now();
      const skipsLocked = startMs - lockedAtMs > retryMs;
      // Read before the batch takes a connection, since it may need a connection of its own.
      const { signature, members, expire } = await this.deps.structure.reading();
      try {
        return await this.join(pending, { structure: signature, members, skipsLocked }, departure);
      } catch (error) {
        if (error instanceof TableAltered) expire();
        if (isLockFailure(error) && !skipsLocked) {
          shareOf(this.deps.sequelize).noteLockFailure();
          lockedAtMs = Math.min(lockedAtMs, startMs);
          await sleep(PAUSE_MS);
        } else if (!(error instanceof TableAltered || error instanceof Preempted) || ++restarts > MAX_RESTARTS) {
          throw error;
        }
      }
    }
    return undefined;
  }

  private join(pending: PendingPull, options: BatchOptions, departure: Departure): Promise<PullResult | undefined> {
    if (departure.isGone) return Promise.resolve(undefined);
    const key = keyOf(pending, options);
    const isFirst = !this.batches.has(key);
    const batch = this.batches.get(key) ?? { waiters: new Set(), abandoned: new AbortController() };
    let leave!: () => void;
    const result = new Promise<PullResult | undefined>((resolve, reject) => {
      const waiter: Waiter = { pending, resolve, reject };
      leave = () => {
        resolve(undefined);
        if (!batch.waiters.delete(waiter) || batch.waiters.size) return;
        this.close(key, batch);
        batch.abandoned.abort(new Error('Every device that asked has gone away.'));
      };
      batch.waiters.add(waiter);
    });
    departure.on(leave);
    if (isFirst) {
      this.batches.set(key, batch);
      // It waits for the end of the event loop's turn, so that pulls which one change has woken find each other.
      void endOfTick().then(() => this.settle(batch, options, () => this.close(key, batch)));
    }
    return result.finally(() => departure.off(leave));
  }

  private close(key: string, batch: Batch): void {
    if (this.batches.get(key) === batch) this.batches.delete(key);
  }

  private async settle(batch: Batch, options: BatchOptions, close: () => void): Promise<void> {
    const { sequelize } = this.deps;
    const { signal } = batch.abandoned;
    let held: Lease | undefined;
    const claim = {
      purpose: 'pull' as const,
      owner: batch.waiters.values().next().value?.pending.caller.userId,
      signal,
      preempt: () => held?.interrupt(new Preempted()),
    };
    const work = (lease: Lease): Promise<void> => {
      close();
      signal.throwIfAborted();
      signal.addEventListener('abort', () => lease.interrupt(signal.reason as Error));
      const lockMs = options.skipsLocked || shareOf(sequelize).shouldAvoidLockWaits() ? 1 : LOCK_TIMEOUT_MS;
      return resolveAll(this.deps, (held = lease), [...batch.waiters], { ...options, lockMs, abandoned: signal });
    };
    await withConnection(sequelize, work, claim).catch((error: unknown) => {
      close();
      for (const waiter of batch.waiters) waiter.reject(error);
    });
  }
}

/** Equal for pulls that get the same rows, provided that their cursors turn out to be valid. */
function keyOf({ caller, request, resumed, plan }: PendingPull, options: BatchOptions): string {
  const { signature } = caller.permissions.read;
  const asked = [resumed?.snapshot ?? claimedSnapshot(request.cursor), request.ranges, request.check?.collections];
  return signature + JSON.stringify([options, asked, [...plan.realKeys]]);
}

async function resolveAll(
  deps: ReadDeps,
  lease: Lease,
  waiters: readonly Waiter[],
  options: ReadOptions,
): Promise<void> {
  const pulls = waiters.map(({ pending }) => pending);
  try {
    const results = await readBatch(deps, lease, pulls, options);
    for (const [i, waiter] of waiters.entries()) waiter.resolve(results[i]!);
  } catch (error) {
    const concernsAll =
      options.abandoned.aborted ||
      isDatabaseDown(error) ||
      isLockFailure(error) ||
      [TableAltered, Preempted].some((kind) => error instanceof kind);
    if (concernsAll) throw error;
    if (waiters.length === 1) return waiters[0]!.reject(error);
    // The fault may lie with one device's receipts, which must not fail the others.
    const half = waiters.length >> 1;
    await resolveAll(deps, lease, waiters.slice(0, half), options);
    await resolveAll(deps, lease, waiters.slice(half), options);
  }
}
