import { increment } from 'landfall';
import { expect, test } from 'vitest';
import { schema } from '../../examples/scale-out/schema';
import { useBuild } from '../operations/project';
import { isSynced, openDevice, record, userNamed } from '../support/device';
import { freshDatabase } from '../support/postgres';
import { deploy, describeWithProxies } from './deployment';

const TEAMS = ['red', 'green', 'blue'];
const MEMBERS = ['ada', 'bo', 'cy'];
const PATIENT = { timeout: 60_000 };

// Holds up each commit that wrote a receipt while the test has the lock, so that a process dies at the worst moment:
// its write commits, and nobody is told. The trigger on the tallies gives each write a transaction of its own, so that
// the commits at the gate can be counted.
const GATE = `
  CREATE TRIGGER own BEFORE UPDATE ON tallies FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger();
  CREATE FUNCTION gate() RETURNS trigger LANGUAGE plpgsql SET lock_timeout = 0
    AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(7); RETURN NULL; END';
  CREATE CONSTRAINT TRIGGER gate AFTER INSERT ON landfall.receipts INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION gate()`;
const AT_THE_GATE = `SELECT count(*)::int AS waiting FROM pg_locks WHERE locktype = 'advisory' AND objid = 7 AND NOT granted
  AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;

/** A device that adds one to its own tally again and again, and watches those of its team. */
async function startCounting(url: string, team: string, name: string) {
  const { db } = await openDevice({ schema, url }, { user: userNamed(`${team}/${name}`) });
  const tallies = db.collection('tallies');
  const seen = record(tallies.query({ orderBy: 'name' }).watch());
  await seen.until(isSynced);
  const tally = tallies.doc();
  await tally.create({ team, name });
  const member = { team, name, seen, count: 0, stop: () => ((isStopped = true), counting) };
  let isStopped = false;
  const counting = (async () => {
    for (; !isStopped; member.count++) await (await tally.update({ count: increment(1) })).server;
  })();
  return member;
}

describeWithProxies('two processes behind nginx and PgBouncer', () => {
  const createProject = useBuild();

  test('one is killed under load, and no write is lost or doubled', { timeout: 180_000 }, async () => {
    const database = await freshDatabase();
    const { url, servers, nginx, serve } = await deploy(createProject, database.url);
    await database.sql(GATE);
    const members = await Promise.all(TEAMS.flatMap((team) => MEMBERS.map((name) => startCounting(url, team, name))));
    const allGoOn = async () => {
      const before = members.map(({ count }) => count);
      await expect.poll(() => members.every(({ count }, i) => count >= before[i]! + 5), PATIENT).toBe(true);
    };
    await allGoOn();
    const [victim, survivor] = servers;
    for (const server of servers) {
      expect(await server.counter('writes_committed_total')).toBeGreaterThan(0);
      expect(await server.counter('pulls_total')).toBeGreaterThan(0);
    }

    const gate = await database.connect();
    await gate.query('SELECT pg_advisory_lock(7)');
    // Writes take at most half of a process's pool of ten, so with more than five there both have one at the gate.
    await expect.poll(async () => (await database.sql(AT_THE_GATE))[0].waiting, PATIENT).toBeGreaterThan(5);
    await victim.kill();
    await gate.query('SELECT pg_advisory_unlock(7)');
    await allGoOn();
    expect(nginx.log).toMatch(new RegExp(`prematurely closed.*/sync/push.*:${victim.port}/`));
    expect(await survivor.counter('writes_replayed_total')).toBeGreaterThan(0);

    const successor = await serve(victim.port);
    await expect.poll(() => successor.counter('writes_committed_total'), PATIENT).toBeGreaterThan(0);
    await Promise.all(members.map(({ stop }) => stop()));

    const tallyOf = ({ team, name, count }: { team: string; name: string; count: number }) => ({ team, name, count });
    const stored = await database.sql('SELECT team, name, count FROM tallies');
    expect(stored).toHaveLength(members.length);
    expect(stored).toEqual(expect.arrayContaining(members.map(tallyOf)));
    for (const { team, seen } of members) {
      const expected = members.filter((member) => member.team === team).map(tallyOf);
      await expect.poll(() => isSynced(seen.last) && seen.last.rows.map(tallyOf), PATIENT).toEqual(expected);
      for (const name of MEMBERS) {
        const counts = seen.all.flatMap(({ rows }) => rows.filter((row) => row.name === name).map((row) => row.count));
        expect(counts).toEqual(counts.toSorted((a, b) => a - b));
      }
    }
    // Each cursor that one process signed was good at the other.
    expect(await survivor.counter('reconciliations_total')).toBe(0);
    expect((await fetch(`${url}/metrics`)).status).toBe(404);
  });
});
