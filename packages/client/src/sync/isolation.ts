import type { Platform } from '../platform';
import { UNANSWERED, type Failure } from './failure';
import { LARGE_BODY_CHARS } from './http';
import { isNearlyWithdrawn, judge, resendDelayMs, restMs, type Suspect, type Verdict } from './suspects';

/** A write that is set aside waits at least as long as after this many strikes. */
const SET_ASIDE_DELAY_STRIKES = 6;

/**
 * Tells a push that a gateway refuses from a bad link or an outage, by whether empty pushes pass meanwhile. Each
 * strike takes one more of them than the last, and one that fails starts the count again, so chance does not add up.
 */
export class Isolation {
  /** Pulls are being answered. */
  isOnline = false;
  /** By the write's id. */
  readonly suspects = new Map<string, Suspect>();
  private failuresInRow = 0;

  constructor(
    private readonly platform: Pick<Platform, 'elapsed'>,
    private readonly pushNothing: () => Promise<unknown>,
  ) {}

  /** The server has answered a push of these writes. */
  passed(ids: Iterable<string>): void {
    this.failuresInRow = 0;
    for (const id of ids) this.suspects.delete(id);
  }

  /**
   * Decides about a push of `chars` characters that has failed, and says how long to wait before the next. Throws a
   * failure if the push is not shown to be the cause.
   */
  async examine(ids: readonly string[], chars: number, failure: Failure): Promise<[Verdict | 'split', number]> {
    const suspect = this.suspects.get(ids[0]!) ?? { strikes: 0, untilMs: 0 };
    const [strikes, verdict] = judge(suspect.strikes, failure.kind);
    const holdBack = (): void => {
      const delayMs = resendDelayMs(chars, Math.max(strikes, SET_ASIDE_DELAY_STRIKES));
      suspect.untilMs = this.platform.elapsed() + (failure.retryAfterMs || delayMs);
    };
    // Failures during an outage say nothing about a gateway.
    this.failuresInRow = this.isOnline ? this.failuresInRow + 1 : 0;
    suspect.strikes = 0;
    if (suspect.error) holdBack();
    if (!this.mayBeGateway(failure, chars > LARGE_BODY_CHARS, Boolean(suspect.error))) throw failure;
    for (let i = 0; i < strikes; i++) await this.pushNothing();
    if (ids.length > 1) return ['split', restMs(chars)];
    suspect.strikes = strikes;
    suspect.hashesBase ||= isNearlyWithdrawn(strikes, failure.kind);
    this.suspects.set(ids[0]!, suspect);
    // A write that is told to come back later waits by itself.
    if (verdict === 'retry' && !suspect.error && !failure.retryAfterMs) return [verdict, resendDelayMs(chars, strikes)];
    suspect.error = failure.error ?? UNANSWERED;
    holdBack();
    return [verdict, 0];
  }

  private mayBeGateway({ kind, retryAfterMs, isFromServer }: Failure, isLarge: boolean, isSetAside: boolean): boolean {
    if (kind === 'too-large' || kind === 'rejected') return true;
    if (retryAfterMs) return false;
    // A small push that times out is more likely one that the server is still at work on.
    if (kind === 'timeout') return this.isOnline && isLarge;
    return kind === 'offline' && this.isOnline && !isFromServer && (isLarge || isSetAside || this.failuresInRow > 1);
  }
}
