import type { Platform } from '../platform';

const FIRST_BACKOFF_MS = 100;
const MAX_BACKOFF_MS = 15_000;

/** A wait that can be cut short. A ring that comes while nobody waits cuts the next one short. */
export class Alarm {
  private wake?: () => void;
  private hasRung = false;

  constructor(private readonly platform: Platform) {}

  get isRinging(): boolean {
    return this.hasRung;
  }

  ring(): void {
    this.hasRung = true;
    this.wake?.();
  }

  /** Forgets earlier rings. */
  reset(): void {
    this.hasRung = false;
  }

  /** Waits for a ring, or for `durationMs` if it is given. */
  async wait(durationMs?: number): Promise<void> {
    let cancel: (() => void) | undefined;
    if (!this.hasRung) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        if (durationMs !== undefined) cancel = this.platform.after(durationMs, resolve);
      });
    }
    cancel?.();
    this.hasRung = false;
  }
}

/** How long to wait after some failures in a row. The jitter keeps devices from returning all at once. */
export function backoffMs(platform: Platform, failures: number): number {
  return Math.min(FIRST_BACKOFF_MS * 2 ** (failures - 1), MAX_BACKOFF_MS) * (1 + platform.randomUint32() / 2 ** 32);
}
