// PouchDB on its default IndexedDB adapter, with no index, replicating in batches of 1,000.
import PouchDB from 'pouchdb-browser';
import { timed } from '../harness/stats.js';
import { assertSameRows, makeRows } from '../rows.js';

const REPLICATION = { batch_size: 1000 };
let local, remote;

const toDocs = (rows) => rows.map(({ id, ...fields }) => ({ _id: id, ...fields }));
const remoteNamed = (name) => new PouchDB(`${globalThis.location.origin}/db/${name}`);

async function check(database, expected) {
  const { rows } = await database.allDocs({ include_docs: true });
  assertSameRows(
    rows.map(({ id, doc }) => ({ ...doc, id })),
    expected,
    'PouchDB',
  );
}

export async function fillServer(count) {
  await remoteNamed('tasks').bulkDocs(toDocs(makeRows(count)));
}

export function firstSync() {
  return timed(() => (local = new PouchDB('bench')).replicate.from(remoteNamed('tasks'), REPLICATION));
}

export const checkStored = (count) => check(local, makeRows(count));

export async function queue(count, seed) {
  local = new PouchDB('bench');
  remote = remoteNamed(`sent-${seed}`);
  await remote.info();
  await local.bulkDocs(toDocs(makeRows(count, { seed })));
}

export const send = () => timed(() => local.replicate.to(remote, REPLICATION));
export const checkSent = (count, seed) => check(remote, makeRows(count, { seed }));
