// What is measured on a fleet of Zero's clients. Each step of writes ends by checking every client against the table.
import { loadavg } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { spreadOf } from '../figures.js';

/** A rate is kept up if 95% of deliveries come within this time of when their write was due to be sent. */
export const KEPT_UP_MS = 1000;

const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, map(value, name)]));

/** Gives the result of `work`, with the CPU time and the share of one core that each party took for it. */
async function metered(rig, work) {
  const [before, startMs] = [rig.cpuMs(), performance.now()];
  const result = await work();
  const elapsedMs = performance.now() - startMs;
  const cpuMs = mapValues(rig.cpuMs(), (ms, party) => ms - before[party]);
  cpuMs.server = cpuMs.zeroCache + cpuMs.api;
  return { result, elapsedMs, cpuMs, cores: mapValues(cpuMs, (ms) => ms / elapsedMs) };
}

export async function connecting(fleet) {
  const { elapsedMs, cores } = await metered(fleet.rig, () => fleet.connect());
  await fleet.verify();
  return { elapsedMs, cores };
}

export async function idle(fleet, seconds) {
  const { cores } = await metered(fleet.rig, () => sleep(seconds * 1000));
  return { cores };
}

export async function writing(fleet, perSecond, seconds) {
  const { result, cpuMs, cores } = await metered(fleet.rig, () => fleet.write(perSecond, seconds));
  const { writes, undelivered, delaysMs } = result;
  if (!undelivered) await fleet.verify();
  const fromDueMs = spreadOf(delaysMs);
  return {
    perSecond,
    seconds,
    writes,
    undelivered,
    fromDueMs,
    isKeptUp: !undelivered && fromDueMs.p95 <= KEPT_UP_MS,
    cpuMsPerWrite: mapValues(cpuMs, (ms) => ms / writes),
    cores,
    loadAverage: loadavg()[0],
  };
}

/** The servers' memory now, and its growth since `empty` for each client. */
export function grown(fleet, empty) {
  const total = fleet.rig.memory();
  return { total, perClient: mapValues(total, (bytes, kind) => (bytes - empty[kind]) / fleet.clients.length) };
}
