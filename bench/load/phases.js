// What is measured on a fleet. Each phase ends by checking every device against the table.
import { loadavg } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { coresOf, spreadOf } from './figures.js';

/** A rate is kept up if 95% of deliveries come within this time of when their write was due to be sent. */
export const KEPT_UP_MS = 1000;
const RATES = [25, 50, 100, 150, 200, 300, 450, 700, 1000, 1500];

export async function idle(fleet, seconds) {
  const used = await fleet.rig.during(() => sleep(seconds * 1000));
  await fleet.allHeld();
  const perSecond = (count) => (1000 * count) / used.elapsedMs;
  return {
    clients: fleet.devices.length,
    renewalsPerSecond: perSecond(used.pulls_total),
    snapshotsPerSecond: perSecond(used.pull_snapshots_total),
    statementsPerSecond: perSecond(used.statements),
    wakes: used.pull_wakes_total,
    cores: coresOf(used),
  };
}

export async function writing(fleet, perSecond, seconds) {
  const used = await fleet.rig.during(() => fleet.write(perSecond, seconds));
  const delays = await fleet.delays();
  await fleet.verify();
  await fleet.allHeld();
  return {
    clients: fleet.devices.length,
    perSecond,
    seconds,
    ...delays,
    wakesPerWrite: used.pull_wakes_total / delays.writes,
    snapshotsPerWrite: used.pull_snapshots_total / delays.writes,
    statementsPerWrite: used.statements / delays.writes,
    cpuMsPerWrite: { server: used.serverMs / delays.writes, database: used.databaseMs / delays.writes },
    cores: coresOf(used),
    loadAverage: loadavg()[0],
  };
}

/** Raises the rate until it is not kept up. */
export async function saturation(fleet, seconds) {
  const steps = [];
  for (const perSecond of RATES) {
    const step = await writing(fleet, perSecond, seconds);
    steps.push({ ...step, isKeptUp: step.fromDueMs.p95 <= KEPT_UP_MS });
    if (!steps.at(-1).isKeptUp) break;
  }
  return steps;
}

/** What a process pays to follow the log, while plain SQL writes to a team that none of its devices is in. */
export async function bystanding(fleet, perSecond, seconds) {
  const writes = Math.ceil(perSecond * seconds);
  const used = await fleet.rig.during(() =>
    fleet.rig.sql(`DO $$ DECLARE
      start timestamptz = clock_timestamp();
      keys uuid[] = ARRAY(SELECT id FROM tasks WHERE team = ${fleet.teams.length} AND status = 'done');
    BEGIN
      FOR n IN 1..${writes} LOOP
        SET LOCAL synchronous_commit = off;
        UPDATE tasks SET revision = n WHERE id = keys[1 + n % cardinality(keys)];
        COMMIT;
        PERFORM pg_sleep_until(start + n * interval '1 second' / ${perSecond});
        COMMIT;
      END LOOP;
    END $$`),
  );
  return { perSecond: (1000 * writes) / used.elapsedMs, wakes: used.pull_wakes_total, cores: coresOf(used) };
}

/** The server is killed, the app goes on writing, and all devices come back at once to a new process. */
export async function reconnect(fleet, missedWrites) {
  const { rig } = fleet;
  fleet.disconnect();
  await rig.killServer();
  for (let i = 0; i < missedWrites; i++) {
    const { key, revision } = fleet.nextWrite();
    await rig.sql('UPDATE tasks SET revision = $2 WHERE id = $1', [key, revision]);
  }
  await rig.startServer();
  let caughtUpMs;
  const used = await rig.during(async () => {
    caughtUpMs = spreadOf(await fleet.reconnect());
    await fleet.allHeld();
  });
  await fleet.verify();
  return {
    clients: fleet.devices.length,
    missedWrites,
    caughtUpMs,
    allHeldMs: used.elapsedMs,
    reconciliations: used.reconciliations_total,
    peakRss: (await rig.sample()).peakRss,
    cores: coresOf(used),
  };
}
