import type { AskedRange } from '../cache/advance';
import type { Range } from '../cache/range';
import type { Ranges } from '../cache/ranges';
import type { Platform } from '../platform';
import { checkableCursor } from './change-check';
import { spacingMs } from './pacing';
import { charsOf } from './rotation';

const INTERVAL_MS = 5 * 60_000;
const RANGES_PER_PULL = 50;

/** A round this small is sent as it is, which saves the trip that asks what has changed. */
const SMALL_ROUND_CHARS = 2000;
const CHARS_BESIDE_A_KEY = 100;

/** Closed ranges may take a character each millisecond. A reconnection starts no round while they are this far ahead. */
const BURST_CHARS = 60_000;

const FIRST_PAUSE_MS = 100;

/** What a tab has spent on closed ranges. It outlasts a change of leader, which counts as a reconnection. */
export interface CatchUpBudget {
  /** When the characters that were sent will have been made up for. */
  paidAtMs: number;
}

/** Decides when closed ranges catch up: at each reconnection, when access changes, when torn, and every few minutes. */
export class CatchUp {
  /** Ranges that were synced before this revision are due. */
  private dueBefore = 0;
  /** The keys of the ranges that this round has checked. Those that are still due must be sent. */
  private readonly checked = new Set<string>();
  private roundAtMs: number;
  private wasOffline = false;
  private tornUntilMs = 0;
  /** Pulls without closed ranges may succeed meanwhile, so those with them have a backoff of their own. */
  private failures = 0;
  private pausedUntilMs = 0;

  constructor(
    private readonly platform: Platform,
    private readonly budget: CatchUpBudget,
  ) {
    this.roundAtMs = platform.elapsed();
  }

  /** Makes every range due that is older than the cache as it is now. */
  startRound({ state }: Ranges): void {
    this.dueBefore = state.cacheRevision + 1;
    this.roundAtMs = this.platform.elapsed();
    this.wasOffline = false;
    this.checked.clear();
  }

  /** Starts a round if the last is long enough ago, or the link has been down. One that flaps gets fewer rounds. */
  startRoundIfTime(ranges: Ranges, isOnline: boolean): void {
    const nowMs = this.platform.elapsed();
    this.wasOffline ||= !isOnline;
    if (nowMs - this.roundAtMs > INTERVAL_MS || (this.wasOffline && this.budget.paidAtMs - nowMs < BURST_CHARS))
      this.startRound(ranges);
  }

  /** The closed ranges to take into the next pull, those to check, and how long it may be held before more are due. */
  next(ranges: Ranges, mayCatchUp: (range: Range) => boolean): { due: Range[]; toCheck: Range[]; withinMs: number } {
    const closed = [...ranges.byId.values()].filter(mayCatchUp);
    const nowMs = this.platform.elapsed();
    if (nowMs < this.pausedUntilMs) return { due: [], toCheck: [], withinMs: this.pausedUntilMs - nowMs };
    const tornInMs = Math.max(this.tornUntilMs - nowMs, 0);
    const torn = closed.filter(({ record }) => record.isTorn);
    const stale = closed.filter((range) => ranges.syncedAt(range) < this.dueBefore);
    const isLarge =
      stale.reduce((sum, { record }) => sum + record.key.length + CHARS_BESIDE_A_KEY, 0) > SMALL_ROUND_CHARS;
    const toCheck = new Set(
      stale.filter((range) => isLarge && !this.checked.has(range.record.key) && checkableCursor(ranges, range)),
    );
    const due = [...new Set([...(tornInMs ? [] : torn), ...stale.filter((range) => !toCheck.has(range))])].sort(
      (a, b) => b.record.usedAt - a.record.usedAt,
    );
    return { due: due.slice(0, RANGES_PER_PULL), toCheck: [...toCheck], withinMs: torn.length ? tornInMs : Infinity };
  }

  /** Counts what a pull spends on closed ranges. A busy row that tears one must not double the traffic. */
  noteSent(asked: readonly AskedRange[]): void {
    const nowMs = this.platform.elapsed();
    const closed = asked.filter(isClosed);
    const torn = closed.filter(({ range }) => range!.record.isTorn);
    this.budget.paidAtMs = Math.min(Math.max(this.budget.paidAtMs, nowMs) + charsOf(closed), nowMs + INTERVAL_MS);
    if (torn.length) this.tornUntilMs = nowMs + spacingMs(charsOf(torn));
  }

  noteAnswer(asked: readonly AskedRange[], checked: readonly AskedRange[]): void {
    for (const { key } of checked.filter(isClosed)) this.checked.add(key);
    if (asked.some(isClosed) || checked.some(isClosed)) this.failures = 0;
  }

  noteFailure(asked: readonly AskedRange[]): void {
    if (asked.some(isClosed))
      this.pausedUntilMs = this.platform.elapsed() + Math.min(FIRST_PAUSE_MS * 2 ** this.failures++, INTERVAL_MS);
  }
}

function isClosed({ isWanted }: AskedRange): boolean {
  return !isWanted;
}
