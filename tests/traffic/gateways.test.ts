import { describe, expect, test } from 'vitest';
import { asRelease1, type Verdict } from '../support/balancer';
import { isSynced, record, when } from '../support/device';
import { MINUTE_MS, startSite, topics } from './support';

const MIB = 2 ** 20;
const limitOf = (bytes: number, verdict: Verdict) => (body: string) => (body.length > bytes ? verdict : undefined);

describe.each([413, 'cut'] as const)('behind a limit on size that answers %s', (verdict) => {
  test.each([MIB, 64_000])('30 closed queries of 1,000 UUIDs catch up under %i bytes, and then rest', async (limit) => {
    const { balancer, server, device, visit, addNotes, cached } = await startSite();
    const closed = topics('closed', 30, 1000);
    for (const { topic } of closed) await addNotes(topic);
    for (const where of closed) await visit([where]);
    Object.assign(balancer, { judge: limitOf(limit, verdict), parksHeldPulls: true });
    await device.goOffline();
    await server.sql(`UPDATE notes SET text = 'changed'`);
    const bytesBefore = balancer.bytes;
    await device.goOnline();
    for (const where of closed) await expect.poll(() => cached(where), { timeout: 30_000 }).toEqual(['changed']);
    expect(balancer.bytes - bytesBefore).toBeLessThan(2 * MIB);
    expect(await balancer.idle(15 * MINUTE_MS)).toBeLessThan(40_000);
  });

  test('open queries that do not fit into one pull all sync, stay live, and then rest', async () => {
    const { balancer, open, addNotes } = await startSite();
    balancer.judge = limitOf(100_000, verdict);
    const views = await open(topics('open', 16, 250));
    await addNotes('open 15');
    await views[15]!.until(({ rows }) => rows.length === 1);
    await expect.poll(() => views.every(({ last }) => isSynced(last))).toBe(true);
    balancer.isSkipping = true;
    await addNotes('open 0');
    await views[0]!.until(({ rows }) => rows.length === 1);
    await balancer.idle(20 * MINUTE_MS);
    const bytes = await balancer.idle(10 * MINUTE_MS);
    expect(bytes).toBeLessThan(MIB);
  }, 120_000);

  test('a large range is reconciled with as many buckets as fit', async () => {
    const { balancer, server, open, addNotes } = await startSite();
    await addNotes('many', 1100);
    const [view] = await open([{ topic: 'many' }]);
    balancer.judge = limitOf(10_000, verdict);
    await server.sql(`BEGIN; CREATE TEMP TABLE kept ON COMMIT DROP AS SELECT * FROM notes LIMIT 1000;
      TRUNCATE notes; INSERT INTO notes SELECT * FROM kept; COMMIT`);
    await view!.until((snapshot) => snapshot.rows.length === 1000 && isSynced(snapshot));
    expect(balancer.bodies.some((body) => body.length > 10_000)).toBe(true);
  });
});

const script = { text: '<script>' };
const firewall = (verdict: Verdict) => (body: string) => (body.includes('<script>') ? verdict : undefined);
const [huge] = topics('huge', 1, 2000);

test.each([
  ['a 403', firewall(403), script, 'denied', /firewall/],
  ['a 413', limitOf(50_000, 413), huge, 'too-large', /too large/],
  ['a firewall without CORS', firewall('cut'), script, 'server-error', /firewall/],
  ['a limit without CORS', limitOf(50_000, 'cut'), huge, 'server-error', /too large/],
])('the one query that meets %s gets an error, and the others sync', async (_, judge, where, code, message) => {
  const { balancer, device, notes, open, addNotes } = await startSite();
  await when(device.db.status$, ({ connection }) => connection === 'online');
  const statuses = record(device.db.status$);
  balancer.judge = judge;
  const refused = notes(where)
    .get({ source: 'server' })
    .catch((error: unknown) => error);
  const views = await open(topics('open', 6, 1));
  expect(await refused).toMatchObject({ code, message: expect.stringMatching(message) });
  await addNotes('open 3');
  await views[3]!.until(({ rows }) => rows.length === 1);
  expect(statuses.all.every(({ connection }) => connection === 'online')).toBe(true);
  expect(balancer.bytes).toBeLessThan(MIB);

  balancer.judge = () => undefined;
  expect(await notes(where).get({ source: 'server' })).toMatchObject({ complete: true });
});

test('a kept query that a firewall refused is tried again when the app asks again', async () => {
  const { balancer, device, notes } = await startSite();
  balancer.judge = firewall(403);
  await expect(device.db.keep(notes(script))).rejects.toMatchObject({ code: 'denied' });
  balancer.judge = () => undefined;
  await expect.poll(() => device.db.keep(notes(script)).then(() => 'kept', String)).toBe('kept');
});

test('taking the lead again and again does not send the closed queries each time', async () => {
  const { balancer, server, device, visit, addNotes, cached, notes } = await startSite();
  const closed = topics('closed', 10, 1000);
  for (const { topic } of closed) await addNotes(topic);
  await visit(closed);
  const bytesBefore = balancer.bytes;
  for (let i = 0; i < 6; i++) {
    device.db.pause();
    await server.sql('UPDATE notes SET text = $1', [`text ${i}`]);
    device.db.resume();
    if (!i) for (const where of closed) await expect.poll(() => cached(where)).toEqual(['text 0']);
    for (let pull = 0; pull < 6; pull++) await notes({ topic: 'none' }).get({ source: 'server' });
  }
  expect(balancer.bytes - bytesBefore).toBeLessThan(700_000);
});

test('a closed query that a firewall has begun to refuse does not hold up the other closed ones', async () => {
  const { balancer, server, device, visit, addNotes, cached, notes } = await startSite();
  await addNotes('plain');
  await visit([script, { topic: 'plain' }]);
  Object.assign(balancer, { judge: firewall(403), parksHeldPulls: true });
  await device.goOffline();
  await server.sql(`UPDATE notes SET text = 'changed'`);
  await device.goOnline();
  await expect.poll(() => cached({ topic: 'plain' })).toEqual(['changed']);
  // It can no longer catch up, so it must not pose as complete or keep its rows.
  await expect.poll(() => notes(script).get({ source: 'cache' })).toMatchObject({ complete: false });
  expect(await balancer.idle(60 * MINUTE_MS)).toBeLessThan(150_000);
});

test('a link that loses every large upload for a time leaves a live query open, and it syncs afterwards', async () => {
  const { balancer, device, notes } = await startSite();
  balancer.judge = limitOf(50_000, 'cut');
  const view = record(notes(huge).watch());
  await when(device.db.status$, ({ error }) => error?.message.includes('too large'));
  Object.assign(balancer, { judge: () => undefined, isSkipping: true });
  device.db.resume();
  await view.until(isSynced);
  await when(device.db.status$, ({ error }) => !error);
});

test.each([2, 3])('a link that loses one request in %i blames no query', async (period) => {
  const { balancer, device, open } = await startSite();
  const statuses = record(device.db.status$);
  balancer.judge = () => (balancer.bodies.length % period ? undefined : 'cut');
  for (let i = 0; i < 8; i++) await open(topics(`open ${i}`, 1, 50));
  expect(statuses.all.filter(({ error }) => /query/.test(error?.message ?? ''))).toEqual([]);
});

test('a gateway that refuses every request shows in the status, and fails no query', async () => {
  const { balancer, device, notes } = await startSite();
  balancer.judge = () => 403;
  const view = record(notes({ topic: 'a' }).watch());
  await when(device.db.status$, ({ error }) => error?.httpStatus === 403);
  balancer.judge = () => undefined;
  await view.until(isSynced);
  await when(device.db.status$, ({ error }) => !error);
});

test('pulls with closed queries back off by themselves while those without succeed', async () => {
  const { balancer, device, visit } = await startSite();
  await visit([{ topic: 'poison' }]);
  await device.goOffline();
  Object.assign(balancer, {
    judge: (body: string) => (body.includes('poison') ? 500 : undefined),
    parksHeldPulls: true,
  });
  const pullsBefore = balancer.bodies.length;
  await device.goOnline();
  await balancer.idle(10 * MINUTE_MS);
  expect(balancer.bodies.slice(pullsBefore).filter((body) => body.includes('poison')).length).toBeLessThan(16);
});

test("with release 1's server, open queries that do not fit into one pull take turns", async () => {
  const { balancer, notes, addNotes } = await startSite();
  Object.assign(balancer, { judge: limitOf(40_000, 413), rewrite: asRelease1 });
  await addNotes('open 5');
  const results = await Promise.all(topics('open', 6, 250).map((where) => notes(where).get({ source: 'server' })));
  expect(results.map(({ rows }) => rows.length)).toEqual([0, 0, 0, 0, 0, 1]);
});
