// A Zero client reduced to the wire protocol, as Landfall's devices are. Each is a client group of its own, as a
// browser is.
import { randomUUID } from 'node:crypto';
import WebSocket from 'ws';
import { COLUMNS, MUTATOR_NAME, QUERY_NAME } from './table.js';

// As in Zero's client.
export const PROTOCOL_VERSION = 53;
const PING_AFTER_MS = 5000;
const QUERY_TTL_MS = 300_000;

const columns = Object.fromEntries(Object.entries(COLUMNS).map(([name, type]) => [name, { type }]));
const clientSchema = { tables: { tasks: { columns, primaryKey: ['id'] } } };
const desiredQueriesPatch = [{ op: 'put', hash: 'page', name: QUERY_NAME, args: [], ttl: QUERY_TTL_MS }];

export class Client {
  /** By key, the row's revision. */
  rows = new Map();
  hasPage = false;
  sentWrites = 0;
  confirmedWrites = 0;
  /** Of the poke, Zero's unit of change, that is arriving. */
  chunks = [];

  /** `onRow(key, revisionBefore, revision)` hears of each change that arrives after the page. */
  constructor({ team, user, onRow, onError }) {
    Object.assign(this, { team, user, onRow, onError, id: randomUUID(), group: randomUUID() });
  }

  connect(port) {
    const { id: clientID, group: clientGroupID, user } = this;
    const search = new URLSearchParams({ clientID, clientGroupID, userID: user, baseCookie: '', ts: 0, lmid: 0 });
    search.set('wsid', randomUUID());
    // A browser can set no header on a WebSocket, so the token and the first message travel as its subprotocol.
    const initConnectionMessage = ['initConnection', { desiredQueriesPatch, clientSchema, activeClients: [clientID] }];
    const greeting = encodeURIComponent(btoa(JSON.stringify({ initConnectionMessage, authToken: user })));
    this.socket = new WebSocket(`ws://127.0.0.1:${port}/sync/v${PROTOCOL_VERSION}/connect?${search}`, greeting);
    this.socket.on('open', () => (this.pinger = setInterval(() => this.send('ping', {}), PING_AFTER_MS)));
    this.socket.on('error', this.onError);
    this.socket.on('close', (code) => this.onError(new Error(`The socket of ${user} closed with ${code}.`)));
    this.socket.on('message', (data, isBinary) => {
      this.pinger.refresh();
      try {
        // The first byte of a binary message is its type, and there is only one.
        if (isBinary) this.chunks.push(data.subarray(1));
        else this.receive(...JSON.parse(data));
      } catch (error) {
        this.onError(error);
      }
    });
  }

  disconnect() {
    clearInterval(this.pinger);
    this.socket?.removeAllListeners('close').terminate();
  }

  write(key, revision) {
    const timestamp = Date.now();
    const call = { name: MUTATOR_NAME, args: [{ id: key, revision }] };
    const mutations = [{ type: 'custom', id: ++this.sentWrites, clientID: this.id, timestamp, ...call }];
    this.send('push', { clientGroupID: this.group, mutations, pushVersion: 1, timestamp, requestID: randomUUID() });
  }

  send(type, body) {
    this.socket.send(JSON.stringify([type, body]));
  }

  receive(type, body) {
    if (type === 'error' || type === 'transformError') throw new Error(`${this.user} got ${JSON.stringify(body)}`);
    if (type !== 'pokeEnd') return;
    const chunks = this.chunks.splice(0);
    if (body.cancel || !chunks.length) return;
    const parts = JSON.parse(Buffer.concat(chunks));
    for (const part of parts) this.apply(part);
    this.hasPage ||= parts.some(({ gotQueriesPatch }) => gotQueriesPatch?.some(({ op }) => op === 'put'));
  }

  apply({ rowsPatch = [], mutationsPatch = [], lastMutationIDChanges = {} }) {
    const refusal = mutationsPatch.find(({ mutation }) => mutation?.result.error);
    if (refusal) throw new Error(`A write was not committed: ${JSON.stringify(refusal)}`);
    this.confirmedWrites = lastMutationIDChanges[this.id] ?? this.confirmedWrites;
    for (const patch of rowsPatch) {
      // The load only updates rows in place.
      if (patch.op !== 'put') throw new Error(`Unexpected patch: ${JSON.stringify(patch)}`);
      const { id, team, revision } = patch.value;
      if (team !== this.team) throw new Error(`Team ${this.team} got a row of team ${team}.`);
      if (this.hasPage) this.onRow(id, this.rows.get(id), revision);
      this.rows.set(id, revision);
    }
  }
}
