import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isSynced, openDevice, record } from '../support/device';
import { startServer, type TestServer } from '../support/server';
import { caller, office, onTask, storedText, writeOf, type Person } from './support';
import * as random from './world';

const anyStep = fc.record({
  transactions: fc.array(fc.array(random.anyChange, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 3 }),
  isOffline: fc.boolean(),
  changesTeam: fc.constantFrom(false, false, false, true),
  closesQuery: fc.constantFrom(false, false, true),
  /** An edit from a stale base, which brings a conflict with the row in it, a refusal, or nothing. */
  edited: random.anyTask,
});

const anyScenario = fc.record({
  rules: random.anyRules,
  start: random.anyStart,
  queries: fc.array(random.anyQuery, { minLength: 2, maxLength: 4 }),
  steps: fc.array(anyStep, { minLength: 2, maxLength: 4 }),
});
type Scenario = typeof anyScenario extends fc.Arbitrary<infer T> ? T : never;

const current = { rules: undefined as unknown as random.RuleNames, user: undefined as unknown as Person };
const tally = { bytes: 0, sent: 0, withheld: 0, lost: 0 };
const markersOf = (value: unknown) => random.markersIn(JSON.stringify(value));

async function readWorld({ sql }: TestServer<typeof office>): Promise<random.World> {
  const all = (table: string) =>
    `(SELECT coalesce(json_agg(r ORDER BY r::text COLLATE "C"), '[]') FROM ${table} r) AS ${table}`;
  return (await sql(`SELECT ${['projects', 'members', 'tasks'].map(all).join()}`))[0];
}

async function play(server: TestServer<typeof office>, { rules, start, queries, steps }: Scenario) {
  Object.assign(current, { rules, user: { id: 'ada', team: 1 } });
  await server.sql(`DELETE FROM tasks; DELETE FROM members; DELETE FROM projects; DELETE FROM landfall.receipts;
    ${random.withNewValues(start.join(';'))}`);
  const device = await openDevice(server);
  const open = queries.map(({ name, limit, count }) => {
    const [collection, options, answer] = random.QUERIES[name]!;
    const watched = record<any>(
      device.db
        .collection(collection)
        .query({ ...options, limit, count })
        .watch(),
    );
    return { watched, answer, limit, count };
  });

  let seen!: random.World;
  /** What may be sent: the values that were visible since the last check, and any key that ever was. */
  let allowed = new Set<string>();
  const look = async () => {
    const world = await readWorld(server);
    seen = random.visible(world, rules, current.user);
    for (const marker of markersOf(seen)) allowed.add(marker);
    tally.withheld += markersOf(world).filter((marker) => !allowed.has(marker)).length;
  };

  const check = async () => {
    for (const { watched, answer, limit, count } of open) {
      const rows = answer(seen);
      const shown = ({ last } = watched) =>
        last && { rows: last.rows, total: count && last.total, isSynced: isSynced(last) };
      await expect.poll(shown).toEqual({ rows: rows.slice(0, limit), total: count && rows.length, isSynced: true });
    }
    // A closed query hears of a change to its own rows when the device reconnects.
    device.db.pause();
    device.db.resume();
    await device.db.collection('members').query().get({ source: 'server' });
    const now = new Set(markersOf(seen));
    const lostButStored = async () => {
      const { blocks, ranges: _, ...others } = await storedText(device.indexedDB);
      return [...random.markersIn(blocks!), ...markersOf(others).filter((marker) => marker.startsWith('~v'))].filter(
        (marker) => !now.has(marker),
      );
    };
    await expect.poll(lostButStored).toEqual([]);

    const sent = device.wire.exchanges.map(({ response }) => response ?? '').join();
    expect(random.markersIn(sent).filter((marker) => !allowed.has(marker))).toEqual([]);
    for (const exchange of device.wire.exchanges) exchange.response = undefined;
    tally.bytes += sent.length;
    tally.sent += random.markersIn(sent).length;
    tally.lost += [...allowed].filter((marker) => marker.startsWith('~v') && !now.has(marker)).length;
    allowed = new Set([...now, ...[...allowed].filter((marker) => marker.startsWith('~k'))]);
  };

  try {
    await look();
    await check();
    for (const { transactions, isOffline, changesTeam, closesQuery, edited } of steps) {
      const edit = writeOf(onTask('update', edited, { title: 'mine' }, { base: { title: 'stale' } }));
      const answers = [await caller(server).push(edit)];
      if (closesQuery) open.pop()?.watched.stop();
      if (isOffline) await device.goOffline();
      for (const statements of transactions) {
        await server.sql(random.withNewValues(statements.join(';')));
        await look();
      }
      if (changesTeam) current.user = { id: 'ada', team: 1 - current.user.team! };
      await look();
      if (isOffline) await device.goOnline();
      else if (changesTeam) await device.db.collection('members').query().get({ source: 'server' });

      // The receipt is replayed under the rules of now.
      answers.push(await caller(server).push(edit));
      const isDeleted = !(await readWorld(server)).tasks.some(({ id }) => id === edited);
      const replayed = answers[1]!.body.receipts[0].conflict?.theirs;
      if (replayed && !isDeleted)
        expect(seen.tasks.find(({ id }) => id === edited)).toMatchObject(
          'secret' in replayed ? { secret: expect.anything() } : {},
        );
      expect(answers.flatMap(({ text }) => random.markersIn(text)).filter((marker) => !allowed.has(marker))).toEqual(
        [],
      );
      await check();
    }
  } finally {
    for (const { watched } of open) watched.stop();
    await device.db.close();
  }
}

// LEAK_RUNS and LEAK_SEED lengthen the search, or repeat one.
const numRuns = Number(process.env.LEAK_RUNS ?? 25);
const seed = process.env.LEAK_SEED ? Number(process.env.LEAK_SEED) : undefined;

test(
  'under random rules, queries and changes, nothing hidden is sent or kept, and all that is allowed arrives',
  { timeout: 60_000 + numRuns * 5000 },
  async ({ annotate }) => {
    const server = await startServer<typeof office, Person>(office, {
      authenticate: () => current.user,
      rules: {
        projects: { read: (user) => random.PROJECT_RULES[current.rules.projects]![0](user) },
        members: { read: ({ id }) => ({ person: id }) },
        tasks: {
          read: (user) => random.TASK_RULES[current.rules.tasks]![0](user),
          write: true,
          fields: { secret: { read: (user) => random.TASK_RULES[current.rules.secret]![0](user) } },
        },
      },
    });
    await fc.assert(
      fc.asyncProperty(anyScenario, (scenario) => play(server, scenario)),
      { numRuns, seed, endOnFailure: true },
    );
    expect(server.errors).toEqual([]);
    // The search had something to find.
    expect(Math.min(...Object.values(tally))).toBeGreaterThan(0);
    await annotate(JSON.stringify(tally));
  },
);
