import { setTimeout as sleep } from 'node:timers/promises';

/** The part of the time that the rounds may take, and how much they may take at once after a quiet spell. */
const SHARE = 0.25;
const BURST_MS = 100;

const MAX_WAIT_MS = 100;

/**
 * Spaces out rounds of work that cost about the same however much each takes in. While they are few, each starts at
 * once. Under load they wait a little, and so become fewer and larger.
 */
export class Pace {
  private creditMs = BURST_MS;
  private countedAtMs = performance.now();

  /** Resolves when the next round may start. */
  async wait(): Promise<void> {
    const waitMs = -this.earn() / SHARE;
    if (waitMs >= 1) await sleep(waitMs);
  }

  /** What `round` gives. Its time is counted. */
  async measure<T>(round: () => Promise<T>): Promise<T> {
    const startMs = performance.now();
    try {
      return await round();
    } finally {
      this.creditMs = Math.max(this.earn() - (performance.now() - startMs), -SHARE * MAX_WAIT_MS);
    }
  }

  private earn(): number {
    const nowMs = performance.now();
    this.creditMs = Math.min(this.creditMs + SHARE * (nowMs - this.countedAtMs), BURST_MS);
    this.countedAtMs = nowMs;
    return this.creditMs;
  }
}
