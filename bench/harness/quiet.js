import { cpus } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';

const WINDOW_MS = 100;
const MOST_WINDOWS = 30;

/** The share of one core that may still be in use. */
const QUIET_SHARE = 0.2;

const busyMs = () => cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys + times.irq, 0);

/**
 * Waits, for three seconds at most, until the machine is idle. A new Chromium keeps two cores busy for most of a
 * second, and the last contender's storage may still be compacting.
 */
export async function untilQuiet() {
  for (let window = 0; window < MOST_WINDOWS; window++) {
    const before = busyMs();
    await delay(WINDOW_MS);
    if (busyMs() - before <= QUIET_SHARE * WINDOW_MS) return;
  }
}
