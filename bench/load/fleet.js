// Many devices, the writes among them, and when each write reached each device of its team.
import { setTimeout as sleep } from 'node:timers/promises';
import { PAGE_ROWS, TEAM_SIZE } from './app.js';
import { Device, HOLD_MS, wallClockMs } from './device.js';

const CONNECTING_AT_ONCE = 20;
const PAUSE_MS = 100;
const PATIENCE_MS = 120_000;

/** Each write sets a revision that no other has, so a row says which writes it has seen. */
let lastRevision = 0;

export class Fleet {
  /** By row, the writes of the current run: `{ revision, arrivals }`. */
  writes = new Map();
  undelivered = 0;
  turn = 0;

  constructor(rig, { teams, teamSize = TEAM_SIZE }) {
    Object.assign(this, { rig, teamSize });
    this.teams = Array.from({ length: teams }, (_, team) =>
      Array.from({ length: teamSize }, (_, member) => new Device(rig, team, `${team}.${member}`, this.arrived)),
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

  allDelivered() {
    return this.until('every write has arrived', () => this.undelivered === 0);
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
    this.writes.clear();
    for (const dueMs of moments.sort((a, b) => a - b).map((offsetMs) => startMs + offsetMs)) {
      if (dueMs > wallClockMs()) await sleep(dueMs - wallClockMs());
      pushes.push(this.push(dueMs));
    }
    await Promise.all(pushes);
    await this.allDelivered();
  }

  /** Pushes each write only when the one before has arrived everywhere, and all pulls are held again. */
  async writeInTurn(count) {
    this.writes.clear();
    for (let i = 0; i < count; i++) {
      // A fixed pause could fall into step with a server's polls.
      await sleep(PAUSE_MS * (1 + Math.random()));
      await this.push(wallClockMs());
      await this.allDelivered();
      await this.allHeld();
    }
  }

  push(dueMs) {
    const { device, key, revision } = this.nextWrite();
    const earlier = this.writes.get(key) ?? [];
    const write = { revision, dueMs, arrivals: [] };
    this.writes.set(key, [...earlier, write]);
    this.undelivered += this.teamSize;
    // Writes to one row keep their order, or its revision could go back.
    const committed = Promise.resolve(earlier.at(-1)?.pushed).then(() => device.write(key, revision));
    return (write.pushed = this.watchOver(committed.then((id) => (write.id = id))));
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

/** Runs `work` on a fleet whose pulls are all held. */
export async function withFleet(rig, shape, work) {
  const fleet = new Fleet(rig, shape);
  try {
    const startMs = performance.now();
    await fleet.connect();
    console.error(`  ${fleet.devices.length} devices connected in ${Math.round(performance.now() - startMs)} ms`);
    return await work(fleet);
  } finally {
    fleet.disconnect();
  }
}
