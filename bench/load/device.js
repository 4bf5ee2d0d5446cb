// A device reduced to the wire protocol, so that thousands fit into one process. It has connections of its own.
import { randomUUID } from 'node:crypto';
import { Agent, request } from 'node:http';
import { gunzipSync } from 'node:zlib';
import { PAGE_ROWS, QUERY } from './app.js';

// As in the client.
export const HOLD_MS = 25_000;
const SPARE_ROWS = 10;
const DIGEST_MODULUS = 2 ** 40;

export const wallClockMs = () => performance.timeOrigin + performance.now();

export class Device {
  /** By key: `{ hash, revision }`. */
  rows = new Map();
  agent = new Agent({ keepAlive: true });

  /** `onRow(key, revisionBefore, revision)` hears of each change that arrives. */
  constructor(rig, team, user, onRow) {
    Object.assign(this, { rig, team, user, onRow, id: randomUUID() });
  }

  /** Fetches the page, or catches up on it, without waiting. */
  async catchUp() {
    await this.pull(0);
  }

  /** Keeps a pull held until {@link disconnect}. */
  async follow(firstHoldMs = HOLD_MS) {
    const { agent } = this;
    try {
      for (let waitMs = firstHoldMs; this.agent === agent; waitMs = HOLD_MS) await this.pull(waitMs);
    } catch (error) {
      if (this.agent === agent) throw error;
    }
  }

  disconnect() {
    this.agent.destroy();
    this.agent = new Agent({ keepAlive: true });
  }

  /** Gives the write's id once it is committed. */
  async write(key, revision) {
    const operations = [{ type: 'update', collection: 'tasks', key, data: { revision } }];
    const { receipts } = await this.post('push', { writes: [{ id: randomUUID(), seenAt: Date.now(), operations }] });
    if (!receipts[0]?.rows) throw new Error(`A write was not committed: ${JSON.stringify(receipts)}`);
    return receipts[0].id;
  }

  async pull(waitMs) {
    const { cursor, through, confirm } = this;
    const digest = [...this.rows.values()].reduce(
      (sum, { hash }) => (sum + (hash % DIGEST_MODULUS)) % DIGEST_MODULUS,
      0,
    );
    const held = { through, digests: [[digest]], least: PAGE_ROWS + SPARE_ROWS / 2, most: 2 * this.rows.size + 100 };
    const range = cursor ? { query: QUERY, held } : { query: QUERY, fetch: PAGE_ROWS + SPARE_ROWS };
    const answer = await this.post('pull', { cursor, waitMs, confirm, ranges: [range] });
    const [update] = answer.ranges;
    const { put = [], ...removals } = update?.nodes?.[0] ?? {};
    // The load only updates rows in place, and keeps every cursor valid.
    if (answer.needBuckets || update?.error || Object.keys(removals).length)
      throw new Error(`Unexpected answer: ${JSON.stringify(answer)}`);
    for (const [hash, { id, team, revision }] of put) {
      if (team !== this.team) throw new Error(`Team ${this.team} got a row of team ${team}.`);
      if (cursor) this.onRow(id, this.rows.get(id).revision, revision);
      this.rows.set(id, { hash, revision });
    }
    if (this.rows.size < PAGE_ROWS) throw new Error(`${this.user} got only ${this.rows.size} rows.`);
    this.cursor = answer.cursor;
    this.through = update?.through ?? through;
    this.confirm = answer.receipts.length > 0 || undefined;
  }

  async post(route, message) {
    const { agent, user, id: device } = this;
    const headers = { authorization: `Bearer ${user}`, 'content-type': 'application/json', 'accept-encoding': 'gzip' };
    const target = { host: '127.0.0.1', port: this.rig.port, path: `/${route}`, method: 'POST', headers, agent };
    const { response, body } = await new Promise((resolve, reject) => {
      const sent = request(target, (response) => {
        const chunks = [];
        response.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
        response.on('end', () => resolve({ response, body: Buffer.concat(chunks) }));
      });
      sent.on('error', reject).end(JSON.stringify({ protocol: 1, version: 1, user, device, ...message }));
    });
    const text = String(response.headers['content-encoding'] ? gunzipSync(body) : body);
    if (response.statusCode !== 200) throw new Error(`${route} gave ${response.statusCode}: ${text}`);
    return JSON.parse(text);
  }
}
