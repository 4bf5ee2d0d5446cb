import type { Range } from '../cache/range';
import type { Ranges } from '../cache/ranges';
import type { Platform } from '../platform';

const INTERVAL_MS = 5 * 60_000;

/** A busy row that an open and a closed range share must not double the number of pulls. */
const TORN_INTERVAL_MS = 1000;

const RANGES_PER_PULL = 50;

/** Decides when closed ranges catch up: at each reconnection, when access changes, when torn, and every few minutes. */
export class CatchUp {
  /** Ranges that were synced before this revision are due. */
  private dueBefore = Infinity;
  private roundAtMs = -Infinity;
  private tornAtMs = -Infinity;

  constructor(private readonly platform: Platform) {}

  /** Makes every range due that is older than the cache as it is now. */
  startRound({ state }: Ranges, isCurrent = false): void {
    this.dueBefore = state.cacheRevision + (isCurrent ? 0 : 1);
    this.roundAtMs = this.platform.elapsed();
  }

  /** Starts a round if the last is long enough ago. */
  startRoundIfTime(ranges: Ranges): void {
    if (this.platform.elapsed() - this.roundAtMs > INTERVAL_MS) this.startRound(ranges);
  }

  /** The closed ranges to take into the next pull, and how long that may be held before more are due. */
  next(ranges: Ranges, isClosed: (range: Range) => boolean): { due: Range[]; withinMs: number } {
    const closed = [...ranges.byId.values()].filter(isClosed);
    const nowMs = this.platform.elapsed();
    const tornInMs = this.tornAtMs + TORN_INTERVAL_MS - nowMs;
    const torn = closed.filter(({ record }) => record.isTorn);
    const stale = closed.filter((range) => ranges.syncedAt(range) < this.dueBefore);
    if (torn.length && tornInMs <= 0) this.tornAtMs = nowMs;
    const due = [...new Set([...(tornInMs <= 0 ? torn : []), ...stale])].sort(
      (a, b) => b.record.usedAt - a.record.usedAt,
    );
    return { due: due.slice(0, RANGES_PER_PULL), withinMs: torn.length ? Math.max(tornInMs, 0) : Infinity };
  }
}
