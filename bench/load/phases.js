// What is measured on a fleet. Each phase ends by checking every device against the table.
import { loadavg } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { delaysOf, verify } from './audit.js';
import { coresOf, spreadOf } from './figures.js';

/** A rate is kept up if 95% of deliveries come within this time of when their write was due to be sent. */
export const KEPT_UP_MS = 1000;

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

/** Writes at a rate. It ends only when the server has worked off all of them. */
export async function writing(fleet, perSecond, seconds) {
  const run = await measureWrites(fleet, () => fleet.write(perSecond, seconds));
  return { perSecond, seconds, isKeptUp: run.fromDueMs.p95 <= KEPT_UP_MS, ...run };
}

/** Writes that do not overlap. */
export function writingInTurn(fleet, count) {
  return measureWrites(fleet, () => fleet.writeInTurn(count));
}

async function measureWrites(fleet, write) {
  const countRetries = () => fleet.devices.reduce((sum, { retries }) => sum + retries, 0);
  const retriesBefore = countRetries();
  const used = await fleet.rig.during(async () => {
    await write();
    // The pulls that follow the last deliveries are part of the writes' cost.
    await fleet.allHeld();
  });
  const delays = await delaysOf(fleet);
  await verify(fleet);
  const each = (amount) => amount / delays.writes;
  return {
    clients: fleet.devices.length,
    ...delays,
    retries: countRetries() - retriesBefore,
    wakesPerWrite: each(used.pull_wakes_total),
    pullsPerWrite: each(used.pulls_total),
    snapshotsPerWrite: each(used.pull_snapshots_total),
    statementsPerWrite: each(used.statements),
    cpuMsPerWrite: { server: each(used.serverMs), database: each(used.databaseMs), generator: each(used.generatorMs) },
    cores: coresOf(used),
    loadAverage: loadavg()[0],
  };
}

/** What a process pays to follow the log, while plain SQL writes to a team that none of its devices is in. */
export async function following(fleet, perSecond, seconds) {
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
  await verify(fleet);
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
