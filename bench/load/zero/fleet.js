// Many of Zero's clients, the writes among them, and the checks that each write reached its team.
import { setTimeout as sleep } from 'node:timers/promises';
import { PAGE_ROWS, TEAM_SIZE } from '../app.js';
import { Client } from './client.js';

const CONNECTING_AT_ONCE = 20;
const PATIENCE_MS = 60_000;

export class Fleet {
  /** By row, the writes of the current run: `{ revision, dueMs }`. */
  writes = new Map();
  /** For each delivery of the current run, the time since its write was due to be sent. */
  delaysMs = [];
  turn = 0;

  constructor(rig, teams) {
    this.rig = rig;
    const listeners = { onRow: this.arrived, onError: this.fail };
    const clientOf = (team, member) => new Client({ team, user: `${team}.${member}.team`, ...listeners });
    this.teams = Array.from({ length: teams }, (_, team) =>
      Array.from({ length: TEAM_SIZE }, (_, member) => clientOf(team, member)),
    );
    this.clients = this.teams.flat();
  }

  fail = (error) => (this.failure ??= error);

  arrived = (key, before, after) => {
    if (before === undefined) throw new Error(`Row ${key} is not of the page.`);
    if (after < before) throw new Error(`Row ${key} went back from revision ${before} to ${after}.`);
    for (const { revision, dueMs } of this.writes.get(key) ?? []) {
      if (revision > before && revision <= after) this.delaysMs.push(performance.now() - dueMs);
    }
  };

  async connect() {
    const waiting = this.clients.values();
    const connectNext = async () => {
      for (const client of waiting) {
        client.connect(this.rig.port);
        if (!(await this.until(() => client.hasPage))) throw new Error(`${client.user} got no page in time.`);
      }
    };
    await Promise.all(Array.from({ length: CONNECTING_AT_ONCE }, connectNext));
  }

  disconnect() {
    for (const client of this.clients) client.disconnect();
  }

  /**
   * Teams take turns, and so do their members and rows. A row always has the same writer, whose writes Zero keeps in
   * order. Each write sets a revision that no other has, so a row says which writes it has seen.
   */
  nextWrite() {
    const row = Math.floor(this.turn / this.teams.length) % PAGE_ROWS;
    const team = this.teams[this.turn % this.teams.length];
    return { client: team[row % TEAM_SIZE], key: [...team[0].rows.keys()][row], revision: ++this.turn };
  }

  /**
   * Pushes writes at random moments, whether or not earlier ones are done, and waits until each team has them all.
   * If patience runs out first, `undelivered` is above zero.
   */
  async write(perSecond, seconds) {
    const moments = Array.from({ length: Math.ceil(perSecond * seconds) }, () => Math.random() * seconds * 1000);
    const startMs = performance.now();
    this.writes.clear();
    this.delaysMs = [];
    for (const dueMs of moments.sort((a, b) => a - b).map((offsetMs) => startMs + offsetMs)) {
      if (dueMs > performance.now()) await sleep(dueMs - performance.now());
      if (this.failure) throw this.failure;
      const { client, key, revision } = this.nextWrite();
      this.writes.set(key, [...(this.writes.get(key) ?? []), { revision, dueMs }]);
      client.write(key, revision);
    }
    const undelivered = () => moments.length * TEAM_SIZE - this.delaysMs.length;
    await this.until(() => undelivered() === 0);
    return { writes: moments.length, undelivered: undelivered(), delaysMs: this.delaysMs };
  }

  /** Throws unless every write is confirmed, and every client holds its team's newest open rows as the table has them. */
  async verify() {
    const isConfirmed = ({ sentWrites, confirmedWrites }) => sentWrites === confirmedWrites;
    if (!(await this.until(() => this.clients.every(isConfirmed)))) throw new Error('A write was not confirmed.');
    const rows = await this.rig.sql(
      `SELECT team, id, revision FROM tasks WHERE status = 'open' ORDER BY created_at DESC`,
    );
    const byTeam = this.teams.map(() => []);
    for (const row of rows) byTeam[row.team].push(row);
    for (const { team, user, rows: held } of this.clients) {
      const expected = byTeam[team].slice(0, PAGE_ROWS);
      if (held.size !== PAGE_ROWS || expected.some(({ id, revision }) => held.get(id) !== revision))
        throw new Error(`The rows of ${user} differ from the table's.`);
    }
  }

  /** Whether it came true in time. */
  async until(isTrue) {
    for (const deadlineMs = performance.now() + PATIENCE_MS; performance.now() < deadlineMs; await sleep(20)) {
      if (this.failure) throw this.failure;
      if (isTrue()) return true;
    }
    return false;
  }
}
