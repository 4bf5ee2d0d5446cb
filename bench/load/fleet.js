// Many devices, the writes among them, and the checks that each write reached its team.
import { setTimeout as sleep } from 'node:timers/promises';
import { PAGE_ROWS } from './app.js';
import { Device, HOLD_MS, wallClockMs } from './device.js';
import { spreadOf } from './figures.js';

const CONNECTING_AT_ONCE = 20;
const PATIENCE_MS = 120_000;

/** Each write sets a revision that no other has, so a row says which writes it has seen. */
let lastRevision = 0;

export class Fleet {
  /** By row, the writes of the current run: `{ revision, arrivals }`. */
  writes = new Map();
  undelivered = 0;
  turn = 0;

  constructor(rig, { teams, teamSize, rule = 'team' }) {
    Object.assign(this, { rig, teamSize });
    this.teams = Array.from({ length: teams }, (_, team) =>
      Array.from({ length: teamSize }, (_, member) => new Device(rig, team, `${team}.${member}.${rule}`, this.arrived)),
    );
    this.devices = this.teams.flat();
  }

  arrived = (key, before, after) => {
    if (after < before) throw new Error(`Row ${key} went back from revision ${before} to ${after}.`);
    for (const { revision, arrivals } of this.writes.get(key) ?? []) {
      if (revision <= before || revision > after) continue;
      arrivals.push(wallClockMs());
      this.undelivered--;
    }
  };

  /** Loads each device's page. The first holds end at random, as those of devices that came one by one would. */
  async connect() {
    const waiting = this.devices.values();
    const connectNext = async () => {
      for (const device of waiting) {
        await device.catchUp();
        this.watchOver(device.follow(Math.ceil(Math.random() * HOLD_MS)));
      }
    };
    await Promise.all(Array.from({ length: CONNECTING_AT_ONCE }, connectNext));
    await this.allHeld();
  }

  /** Every device opens a connection in the same instant. Gives how long each took to catch up. */
  reconnect() {
    const startMs = performance.now();
    return Promise.all(
      this.devices.map(async (device) => {
        await device.catchUp();
        this.watchOver(device.follow());
        return performance.now() - startMs;
      }),
    );
  }

  disconnect() {
    for (const device of this.devices) device.disconnect();
  }

  allHeld() {
    return this.until('all pulls are held', async () => (await this.rig.sample()).held_pulls >= this.devices.length);
  }

  /** The next row to write, and who writes it. Teams take turns, and so do their members and rows. */
  nextWrite() {
    const round = Math.floor(this.turn / this.teams.length);
    const device = this.teams[this.turn++ % this.teams.length][round % this.teamSize];
    return { device, key: [...device.rows.keys()][round % PAGE_ROWS], revision: ++lastRevision };
  }

  /** Pushes writes at random moments, whether or not earlier ones are done, and waits until each team has them all. */
  async write(perSecond, seconds) {
    const moments = Array.from({ length: Math.ceil(perSecond * seconds) }, () => Math.random() * seconds * 1000);
    const startMs = wallClockMs();
    const pushes = [];
    const lastPushes = new Map();
    this.writes.clear();
    for (const dueMs of moments.sort((a, b) => a - b).map((offsetMs) => startMs + offsetMs)) {
      if (dueMs > wallClockMs()) await sleep(dueMs - wallClockMs());
      const { device, key, revision } = this.nextWrite();
      const write = { revision, dueMs, arrivals: [] };
      this.writes.set(key, [...(this.writes.get(key) ?? []), write]);
      this.undelivered += this.teamSize;
      // Writes to one row keep their order, or its revision could go back.
      const push = Promise.resolve(lastPushes.get(key)).then(() => device.write(key, revision));
      lastPushes.set(key, push);
      pushes.push(this.watchOver(push.then((id) => (write.id = id))));
    }
    await Promise.all(pushes);
    await this.until('every write has arrived', () => this.undelivered === 0);
  }

  /** For the last run: from each write's commit, and from when it was due to be sent, to each of its deliveries. */
  async delays() {
    const writes = [...this.writes.values()].flat();
    const rows = await this.rig.sql(
      `SELECT write_id, extract(epoch FROM pg_xact_commit_timestamp(xid::xid))::float8 * 1000 AS ms
       FROM landfall.receipts WHERE write_id = ANY($1)`,
      [writes.map(({ id }) => id)],
    );
    const commitsMs = new Map(rows.map(({ write_id, ms }) => [write_id, ms]));
    const since = (startOf) => spreadOf(writes.flatMap((write) => write.arrivals.map((ms) => ms - startOf(write))));
    return {
      writes: writes.length,
      fromCommitMs: since(({ id }) => commitsMs.get(id)),
      fromDueMs: since(({ dueMs }) => dueMs),
    };
  }

  /** Throws unless every device holds its team's newest open rows, as the table has them. */
  async verify() {
    const rows = await this.rig.sql(
      `SELECT team, id, revision FROM tasks WHERE status = 'open' ORDER BY created_at DESC`,
    );
    const byTeam = this.teams.map(() => []);
    for (const row of rows) byTeam[row.team]?.push(row);
    for (const { team, user, rows: held } of this.devices) {
      const expected = byTeam[team].slice(0, Math.max(held.size, PAGE_ROWS));
      if (expected.some(({ id, revision }) => held.get(id)?.revision !== revision))
        throw new Error(`The rows of ${user} differ from the table's.`);
    }
  }

  watchOver(work) {
    return work.catch((error) => (this.failure ??= error));
  }

  async until(what, isTrue) {
    for (const deadlineMs = performance.now() + PATIENCE_MS; performance.now() < deadlineMs; await sleep(20)) {
      if (this.failure) throw this.failure;
      if (await isTrue()) return;
    }
    throw new Error(`Gave up waiting until ${what}.`);
  }
}
