// The build shortens internal names. These tests show that nothing outside it can tell.
import { mkdir, mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import * as shared from 'landfall';
import * as client from 'landfall/client';
import * as server from 'landfall/server';
import { beforeAll, expect, it } from 'vitest';
import { root } from '../../scripts/run.js';
import { buildModules } from '../../scripts/size-measure.js';
import { listsWithItems } from '../formats/app';
import { restoreDatabase } from '../formats/dump';
import { when } from '../support/device';
import { runScenario, setUp, type Copy } from './built-scenario';

const source: Copy = { ...shared, ...client, ...server };
let built: Copy;
let folder: string;

beforeAll(async () => {
  await mkdir(join(root, '.data'), { recursive: true });
  folder = await mkdtemp(join(root, '.data/built-'));
  await buildModules(folder);
  built = {} as Copy;
  for (const entry of ['index', 'client', 'server']) Object.assign(built, await import(join(folder, `${entry}.js`)));
  return () => rm(folder, { recursive: true });
}, 180_000);

/** A value as JSON, without the ids, times, ranks and hashes that differ from run to run. */
function steady(value: unknown) {
  const text = JSON.stringify(value)
    .replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, 'id')
    // A tab counts on from the writes that it has seen waiting, and may not have seen one that was sent at once.
    .replace(/"\d{12} id"/g, '"rank"')
    .replace(/"form":"[^"]*"/g, '"form":"form"')
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, 'time')
    .replace(/"seed":"[^"]*"/g, '"seed":""')
    .replace(/(?<=[:,["])-?\d{5,}(?=[,\]}"])/g, '0');
  return JSON.parse(text);
}

/** The names of all properties, at any depth. */
function namesIn(value: unknown): string[] {
  if (!value || typeof value !== 'object') return [];
  return [...(Array.isArray(value) ? [] : Object.keys(value)), ...Object.values(value).flatMap(namesIn)];
}

/** All of a run that does not depend on timing. */
function outcomeOf({ seen, stores, posted, exchanges }: Awaited<ReturnType<typeof runScenario>>) {
  const pushed = exchanges.flatMap(({ request }) => request.writes ?? []);
  return steady({
    seen,
    outbox: stores.outbox,
    problems: stores.problems,
    pushed: [...new Map(pushed.map(({ id, operations }) => [id, operations])).values()],
    messages: [...new Set(posted.map(({ type }) => type))].sort(),
  });
}

it('shows, stores and sends what the source does, also in a tab beside one of the source', async () => {
  const expected = outcomeOf(await runScenario(source));
  expect(expected).toMatchObject({ outbox: { length: 3 }, problems: { length: 1 }, pushed: { length: 7 } });
  expect(expected.messages).toEqual(['committed', 'follow', 'lead', 'leave', 'saved']);
  for (const [copy, leader] of [
    [built, built],
    [built, source],
    [source, built],
  ]) {
    const run = await runScenario(copy!, leader);
    expect(outcomeOf(run)).toEqual(expected);
    // Which pulls, messages and cached ranges there are depends on timing, but none may have a short name.
    const names = new Set(namesIn(run));
    expect([...names]).toEqual(expect.arrayContaining(['cacheRevision', 'digests', 'wishes', 'waitMs']));
    expect([...names].filter((name) => /^[a-z]{1,2}$/i.test(name)).sort()).toEqual(['gt', 'id']);
  }
}, 120_000);

it('opens a database of format 1 as the source does', async () => {
  const fixture = await readFile(join(root, 'tests/formats/1/device.json'), 'utf8');
  async function open(copy: Copy) {
    const { database, temporaryKey, writeIds } = JSON.parse(fixture);
    const { indexedDB, wire, openTab } = await setUp(copy);
    wire.cut();
    await restoreDatabase(indexedDB, database);
    const db = await openTab(copy);
    const found = {
      lists: await db.collection('lists').query(listsWithItems).get({ source: 'cache' }),
      key: db.collection('lists').doc(temporaryKey).id,
      outcome: await (await db.write(writeIds[0])).server,
      outbox: await when(db.outbox$),
      problems: await when(db.problems$),
    };
    await db.close();
    return JSON.parse(JSON.stringify(found));
  }
  const expected = await open(source);
  expect(expected).toMatchObject({ lists: { rows: { length: 3 } }, outbox: { length: 4 }, problems: { length: 1 } });
  expect(await open(built)).toEqual(expected);
});

it('has short names, which its source maps lead back to the source', async () => {
  const places = [];
  for (const name of (await readdir(folder)).filter((each) => each.endsWith('.js.map'))) {
    const payload = JSON.parse(await readFile(join(folder, name), 'utf8'));
    const lines = (await readFile(join(folder, name.slice(0, -4)), 'utf8')).split('\n');
    const line = lines.findIndex((text) => /^\s*this\.\w{1,2} = .*Promise\.resolve\(\)/.test(text));
    if (line < 0) continue;
    const entry: any = new SourceMap(payload).findEntry(line, lines[line]!.indexOf('Promise'));
    const original = payload.sourcesContent[payload.sources.indexOf(entry.originalSource)].split('\n');
    places.push(original[entry.originalLine]);
  }
  expect(places.length).toBeGreaterThan(0);
  for (const text of places) expect(text).toMatch(/^\s*(private |readonly |this\.)+\w{3,}.* = .*Promise\.resolve\(\)/);
});
