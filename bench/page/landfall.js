// Landfall, through its public API alone.
import * as landfall from 'landfall';
import { openClient } from 'landfall/client';
import { filter, firstValueFrom } from 'rxjs';
import { medianTime, timed } from '../harness/stats.js';
import { cannedPulls } from '../page-kit/canned-pulls.js';
import { rowsToStore } from '../page-kit/canned.js';
import { EMISSION_DATA, EmissionTimer, FILTERS } from '../page-kit/emission.js';
import { timeSingleWrites } from '../page-kit/single-writes.js';
import { assertSameRows, makeRows, PAGE_ROWS, STATUS } from '../rows.js';
import { schemaFrom } from '../schema.js';

const NEWEST_FIRST = [['createdAt', 'desc']];
const schema = schemaFrom(landfall);
let db, tasks, options, everything, emissions;

const when = (observable, test) => firstValueFrom(observable.pipe(filter(test)));
const online = () => when(db.status$, ({ connection }) => connection === 'online');
const pageQuery = ({ status = STATUS, notOwner, after } = {}) =>
  tasks.query({
    where: { status, ...(notOwner && { ownerId: { ne: notOwner } }) },
    orderBy: NEWEST_FIRST,
    limit: PAGE_ROWS,
    ...(after && { after }),
  });

export async function open(given = {}) {
  await db?.close();
  db = await openClient({ schema, url: '/sync', user: { id: 'user' }, ...(options = given) });
  tasks = db.collection('tasks');
  everything = tasks.query();
}

export async function connect(given) {
  await open(given);
  await online();
}

export const pause = () => db.pause();
export const keepAll = () => timed(() => db.keep(everything));

/** Opens the query, and leaves it open. */
export async function showPage() {
  const snapshots = pageQuery().watch();
  snapshots.subscribe();
  await when(snapshots, ({ fromCache }) => !fromCache);
}

/** What a new client finds on the disk, with no server to ask. */
async function storedRows() {
  await open({ ...options, http: undefined, url: '/nowhere' });
  return (await everything.get({ source: 'cache' })).rows;
}

export async function checkStored(count) {
  assertSameRows(await storedRows(), makeRows(count), 'Landfall');
}

export async function prepareStore(setup) {
  const sortKeyOf = ({ id, createdAt }) => (setup.isInKeyOrder ? [id] : [createdAt, id]);
  await connect({ http: cannedPulls(rowsToStore(setup), sortKeyOf) });
  // Only a query with a limit is downloaded in its own order.
  if (!setup.isInKeyOrder) everything = tasks.query({ orderBy: NEWEST_FIRST, limit: setup.count });
}

export const store = keepAll;

export async function firstSync() {
  return timed(async () => {
    await open();
    await db.keep(everything);
  });
}

export async function prepareWrites(durability) {
  await open({ storage: { durability } });
  await keepAll();
  db.pause();
}

export async function singleWrites() {
  const { times, expected } = await timeSingleWrites({
    insert: async (data) => (await tasks.add(data)).ref.id,
    update: (id, patch) => tasks.doc(id).update(patch),
    showPage: () => new Promise((resolve) => pageQuery().watch().subscribe(resolve)),
  });
  assertSameRows(await storedRows(), expected, 'Landfall');
  return times;
}

export async function prepareEmissions() {
  await open();
  await keepAll();
  emissions = new EmissionTimer(makeRows(...EMISSION_DATA), (id, patch) => tasks.doc(id).update(patch));
  const queries = FILTERS.map((each) => pageQuery(each).watch());
  queries.forEach((snapshots, i) => snapshots.subscribe(({ rows }) => emissions.emitted(i, rows)));
  await Promise.all(queries.map((snapshots) => when(snapshots, ({ fromCache }) => !fromCache)));
  db.pause();
}

export const writeToEmission = () => emissions.measure();

/** The first snapshot after a reload, which must come from the cache. */
export async function firstPage() {
  const openedMs = performance.now();
  await open();
  const { rows, complete, fromCache } = await new Promise((resolve) => pageQuery().watch().subscribe(resolve));
  const shownMs = performance.now();
  if (!complete || !fromCache) throw new Error('The first snapshot was not a whole page from the cache.');
  return { rows, shownMs, openedMs };
}

/** A query that the device has never had open, from the cache. */
export async function newQuery(status) {
  let rows;
  const ms = await timed(async () => ({ rows } = await pageQuery({ status }).get({ source: 'cache' })));
  return { rows, ms };
}

export async function queue(count, seed) {
  await Promise.all(makeRows(count, { seed }).map((row) => tasks.add(row)));
}

/** Queues one update after another, each to the row with that id. */
export async function queueEdits(edits) {
  for (const [id, patch] of edits) await tasks.doc(id).update(patch);
}

export const nextWrites = (count, seed) => medianTime(makeRows(count, { seed }), (row) => tasks.add(row));

/** Opens the client while no server answers, until it has shown the query with the queued writes in it. */
export async function startUp() {
  let rows;
  const ms = await timed(async () => {
    await open({ url: '/nowhere' });
    ({ rows } = await firstValueFrom(pageQuery().watch()));
  });
  return { rows, ms };
}

export async function send() {
  const ms = await timed(() => {
    db.resume();
    return db.flush();
  });
  const { pending, problems } = await firstValueFrom(db.status$);
  if (pending || problems) throw new Error(`${pending} writes are left, and ${problems} were refused.`);
  return ms;
}

/** Opens the client with the query, and sends what an earlier one has queued. */
export async function drain() {
  await open();
  pageQuery().watch().subscribe();
  return send();
}

/** Goes online, until the kept rows are fresh. Gives the cached rows with these ids, too. */
export async function catchUp(ids) {
  const ms = await timed(() => {
    db.resume();
    return db.keep(everything);
  });
  db.pause();
  const found = await Promise.all(ids.map((id) => tasks.doc(id).get({ source: 'cache' })));
  return { ms, rows: found.map(({ row }) => row) };
}

/** One page from the server, on a device that has never seen it. */
export async function serverPage(after) {
  await connect({ name: crypto.randomUUID() });
  let rows;
  const ms = await timed(async () => ({ rows } = await pageQuery({ after }).get({ source: 'server' })));
  return { rows, ms };
}
