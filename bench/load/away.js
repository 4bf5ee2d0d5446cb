// A device that keeps a large range, and what its return costs after other tenants have written.
import { setTimeout as sleep } from 'node:timers/promises';
import { ROWS_PER_TEAM } from './app.js';
import { Device } from './device.js';
import { percentile } from './figures.js';

// As in the client.
const FETCH_ROWS = 5000;

const OWN_CHANGES = 6;
const QUIET_MS = 2000;
const RETURNS = 9;
const MOST_TRIPS = 20;

/** A team after the last, with as many rows as all the others together. */
export const createLargeTeam = (teams) => `
  INSERT INTO tasks (id, team, status, title, body, created_at)
  SELECT md5('kept' || n)::uuid, ${teams}, 'open', 'Task ' || n, repeat(md5('body' || n), 4),
    timestamptz '2025-01-01Z' + n * interval '1 second'
  FROM generate_series(1, ${teams * ROWS_PER_TEAM}) n;
  ANALYZE tasks`;

class KeepingDevice extends Device {
  async load() {
    while (this.through !== null) {
      const held = this.cursor && { through: this.through, digests: [[this.rows.digest]] };
      await this.ask({ held, fetch: FETCH_ROWS });
    }
  }

  /** Gives the number of trips that it took. */
  async catchUp() {
    let held = { through: null, digests: [[this.rows.digest]] };
    for (let trips = 1; trips <= MOST_TRIPS; trips++) {
      if (await this.ask({ held })) return trips;
      held = { cursor: null, through: null, digests: [this.rows.bucketDigests()] };
    }
    throw new Error(`The range was not reconciled in ${MOST_TRIPS} trips.`);
  }

  /** Gives false if the server wants a digest for each bucket. */
  async ask(range) {
    const { cursor, query, rows } = this;
    const answer = await this.post('/pull', { cursor, waitMs: 0, ranges: [{ query, ...range }] });
    if (answer.needBuckets) return false;
    const { nodes, through = this.through, partial, error } = answer.ranges[0] ?? {};
    if (error) throw new Error(`The range failed: ${JSON.stringify(error)}`);
    const { put = [], left = [], gone = [], replace } = nodes?.[0] ?? {};
    for (const key of [...gone, ...left.map(([, { id }]) => id)]) rows.remove(key);
    if (replace) rows.removeBuckets(replace);
    for (const [hash, row] of put) rows.put(hash, row);
    Object.assign(this, { cursor: answer.cursor, through });
    return !partial;
  }
}

/** Times a return with no other writes, and after twice as many as the device has rows. Team 0 is left alone. */
export async function away(rig, teams) {
  const device = new KeepingDevice(rig, teams, `${teams}.0`);
  await device.load();
  const otherWrites = 2 * device.rows.size;
  // The first absence only has the server's code compiled.
  await absence(rig, device, 0);
  const quiet = await absence(rig, device, 0);
  const busy = await absence(rig, device, otherWrites);
  return { rows: device.rows.size, ownChanges: OWN_CHANGES, otherWrites, quietMs: QUIET_MS, quiet, busy };
}

async function absence(rig, device, otherWrites) {
  const { cursor, rows, team } = device;
  const keys = [...rows.keys()];
  device.disconnect();
  // The device's own changes lie among the others, not at one end of the log.
  for (let i = 0; i < OWN_CHANGES; i++) {
    const key = keys[Math.floor(Math.random() * keys.length)];
    await rig.sql('UPDATE tasks SET revision = revision + 1 WHERE id = $1', [key]);
    const [from, to] = [i, i + 1].map((part) => Math.round((otherWrites * part) / OWN_CHANGES));
    if (to > from) await rig.sql(writeToOthers(team, from, to));
  }
  await sleep(QUIET_MS);
  const returns = [];
  for (let i = 0; i < RETURNS; i++) {
    Object.assign(device, { cursor, rows: rows.copy() });
    let ms, trips;
    const used = await rig.during(async () => {
      const startMs = performance.now();
      trips = await device.catchUp();
      ms = performance.now() - startMs;
    });
    device.disconnect();
    returns.push({ ms, trips, reconciliations: used.reconciliations_total, statements: used.statements });
    if (i === 0 || i === RETURNS - 1) await verifyRows(rig, device);
  }
  const times = returns.map(({ ms }) => ms);
  return { firstMs: times[0], medianMs: percentile(times, 0.5), returns };
}

/** One transaction for each row, in turn through the teams from 1 to before `teams`. */
const writeToOthers = (teams, from, to) => `DO $$ BEGIN
  FOR n IN ${from}..${to - 1} LOOP
    SET LOCAL synchronous_commit = off;
    UPDATE tasks SET revision = revision + 1
    WHERE id = md5((n / ${teams - 1} % ${ROWS_PER_TEAM} * ${teams} + 1 + n % ${teams - 1})::text)::uuid;
    COMMIT;
  END LOOP;
END $$`;

async function verifyRows(rig, { team, rows: held }) {
  const rows = await rig.sql('SELECT id, revision FROM tasks WHERE team = $1', [team]);
  if (rows.length !== held.size || rows.some(({ id, revision }) => held.get(id)?.revision !== revision))
    throw new Error(`The rows of the device that was away differ from the table's.`);
}
