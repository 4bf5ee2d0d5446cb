// The search for the highest rate that a contender keeps up with, and the warm-up that comes before any rate.
import { writing } from './phases.js';

const WARM_UP_RATE = 50;
const FIRST_RATE = 100;
const LEAST_RATE = 10;

/** The search ends when a rate that failed is at most this many times one that was kept up. */
const PRECISION = 1.1;

/** Has the server's code compiled and its pool filled. At full size, more than half of the teams get a write. */
export function warmUp(fleet, seconds, maxRate) {
  return writing(fleet, Math.min(WARM_UP_RATE, maxRate), seconds);
}

/** Doubles the rate until it is not kept up, then halves the gap. The result is 0 if no rate was kept up. */
export async function highestRate(fleet, { seconds, maxRate }) {
  await warmUp(fleet, seconds, maxRate);
  const steps = [];
  let [keptUp, failed] = [0, Infinity];
  for (let rate = Math.min(FIRST_RATE, maxRate); rate; rate = nextRate(keptUp, failed, maxRate)) {
    const step = await writing(fleet, rate, seconds);
    console.error(`  ${describeStep(step)}`);
    steps.push(step);
    if (step.isKeptUp) keptUp = rate;
    else failed = rate;
  }
  return { perSecond: keptUp, isCapped: keptUp === maxRate, steps };
}

function nextRate(keptUp, failed, maxRate) {
  if (failed === Infinity) return keptUp < maxRate && Math.min(2 * keptUp, maxRate);
  if (!keptUp) return failed / 2 >= LEAST_RATE && Math.round(failed / 2);
  return failed > Math.max(PRECISION * keptUp, keptUp + 1) && Math.round(Math.sqrt(keptUp * failed));
}

/** One line, for someone who watches a run. */
export function describeStep(step) {
  const { server, database, generator } = step.cpuMsPerWrite;
  const figures = { server, PostgreSQL: database, generator };
  const cpu = Object.entries(figures).map(([party, ms]) => `${party} ${ms.toFixed(2)}`);
  const counts = ['statements', 'pulls', 'wakes', 'snapshots'].map(
    (name) => `${step[`${name}PerWrite`].toFixed(1)} ${name}`,
  );
  const busy = step.cores.others > 0.1 ? `, while other programs took ${step.cores.others.toFixed(1)} cores` : '';
  const verdict = `${step.isKeptUp ? 'kept up' : 'not kept up'}, p95 ${Math.round(step.fromDueMs.p95)} ms${busy}`;
  return `${step.perSecond} a second: ${verdict}. For each write: CPU ms ${cpu.join(', ')}; ${counts.join(', ')}`;
}
