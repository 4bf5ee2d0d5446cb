// A device reduced to the wire protocol, so that thousands fit into one process. It has connections of its own.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { PAGE_ROWS } from './app.js';
import { HeldRows } from './held-rows.js';
import { HttpClient } from './http-client.js';

// As in the client.
export const HOLD_MS = 25_000;
const SPARE_ROWS = 10;

const RETRY_MS = 1000;
const MOST_TRIES = 60;

export const wallClockMs = () => performance.timeOrigin + performance.now();

export class Device {
  rows = new HeldRows();
  /** Requests that an overloaded server put off. */
  retries = 0;

  /** `onRow(key, revisionBefore, revision)` hears of each change that arrives. */
  constructor(rig, team, user, onRow) {
    Object.assign(this, { team, user, onRow, id: randomUUID(), query: rig.scenario.query });
    this.nodes = this.query.include ? [this.rows, new HeldRows()] : [this.rows];
    this.http = new HttpClient(rig.port, user);
  }

  /** Fetches the page, or catches up on it, without waiting. */
  async catchUp() {
    await this.pull(0);
  }

  /** Keeps a pull held until {@link disconnect}. */
  async follow(firstHoldMs = HOLD_MS) {
    const { http } = this;
    try {
      for (let waitMs = firstHoldMs; this.http === http; waitMs = HOLD_MS) await this.pull(waitMs);
    } catch (error) {
      if (this.http === http) throw error;
    }
  }

  disconnect() {
    this.http.close();
    this.http = new HttpClient(this.http.port, this.user);
  }

  /** Gives the write's id once it is committed. */
  async write(key, revision) {
    const operations = [{ type: 'update', collection: 'tasks', key, data: { revision } }];
    const answer = await this.post('/push', { writes: [{ id: randomUUID(), seenAt: Date.now(), operations }] });
    if (!answer.receipts[0]?.rows) throw new Error(`A write was not committed: ${JSON.stringify(answer)}`);
    return answer.receipts[0].id;
  }

  async pull(waitMs) {
    const { cursor, through, confirm, query, rows } = this;
    const digests = this.nodes.map(({ digest }) => [digest]);
    const held = { through, digests, least: PAGE_ROWS + SPARE_ROWS / 2, most: 2 * rows.size + 100 };
    const range = cursor ? { query, held } : { query, fetch: PAGE_ROWS + SPARE_ROWS };
    const answer = await this.post('/pull', { cursor, waitMs, confirm, ranges: [range] });
    const [update] = answer.ranges;
    // The load only updates rows in place, and keeps every cursor valid.
    const hasRemovals = update?.nodes?.some(({ left, gone, replace }) => left?.length || gone?.length || replace);
    if (answer.needBuckets || update?.error || hasRemovals)
      throw new Error(`Unexpected answer: ${JSON.stringify(answer)}`);
    update?.nodes?.forEach(({ put = [] }, node) => {
      for (const [hash, row] of put) {
        if (row.team !== this.team) throw new Error(`Team ${this.team} got a row of team ${row.team}.`);
        if (cursor && node === 0) this.onRow(row.id, rows.get(row.id).revision, row.revision);
        this.nodes[node].put(hash, row);
      }
    });
    if (rows.size < PAGE_ROWS) throw new Error(`${this.user} got only ${rows.size} rows.`);
    this.cursor = answer.cursor;
    this.through = update?.through ?? through;
    this.confirm = answer.receipts.length > 0 || undefined;
  }

  /** Like the client, it repeats a request that the server puts off, so overload shows as delay. */
  async post(path, message) {
    const { http, user, id: device } = this;
    const body = JSON.stringify({ protocol: 1, version: 1, user, device, ...message });
    for (let tries = 1; ; tries++) {
      const { status, text } = await http.post(path, body);
      const answer = status === 200 ? JSON.parse(text) : undefined;
      if (answer && !answer.deferred?.length) return answer;
      if ((!answer && status !== 503) || tries === MOST_TRIES) throw new Error(`${path} gave ${status}: ${text}`);
      this.retries++;
      await sleep(RETRY_MS);
    }
  }
}
