import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { startEmbeddedPostgres } from 'landfall/server';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { isSynced, openDevice, record } from '../support/device';
import { freshDatabase, type TestDatabase } from '../support/postgres';
import { startServer } from '../support/server';
import { insertProducts, names, shop } from '../support/shop';
import {
  databaseAt,
  debianPrograms,
  freePort,
  runPostgresProgram,
  scratchFolder,
  startDebianCluster,
} from './clusters';

const LATER_CHANGES = `
  UPDATE products SET name = 'Changed later' WHERE name = 'P001';
  DELETE FROM products WHERE name = 'P002';
  INSERT INTO products (id, name) VALUES (gen_random_uuid(), 'Added later')`;

/** Takes a backup, lets two devices see later changes, restores it, and expects both to show what the database holds. */
async function converge(database: TestDatabase, backUp: () => Promise<() => Promise<unknown>>) {
  const server = await startServer(shop, { database });
  await database.sql(insertProducts(30));
  const [online, away] = [await openDevice(server), await openDevice(server)];
  const lists = [online, away].map(({ db }) => record(db.collection('products').query({ orderBy: 'name' }).watch()));
  await (
    await away.db.collection('products').add({ name: 'Before the backup' })
  ).server;
  const restore = await backUp();
  await database.sql(LATER_CHANGES);
  for (const { db } of [online, away]) db.resume();
  for (const list of lists) await list.until((snapshot) => names(snapshot).includes('Added later'));
  await away.goOffline();
  const waiting = await away.db.collection('products').add({ name: 'Waiting' });

  await restore();
  // The restored database uses transaction ids again that the devices' cursors count as seen.
  await database.sql(`UPDATE products SET name = 'Changed after' WHERE name = 'P003'`);
  for (let i = 0; i < 20; i++) await database.sql('SELECT pg_current_xact_id()');
  online.db.resume();
  await away.goOnline();
  await waiting.server;
  const expectConvergence = async () => {
    const stored = (await database.sql('SELECT name FROM products ORDER BY name')).map(({ name }) => name);
    for (const list of lists) await expect.poll(() => isSynced(list.last) && names(list.last)).toEqual(stored);
    return stored;
  };
  const stored = await expectConvergence();
  expect(stored).not.toContain('Added later');
  await database.sql(`UPDATE products SET name = 'Live again' WHERE name = 'Waiting'`);
  await expectConvergence();
}

describe('every device converges', { timeout: 120_000 }, () => {
  test('after TRUNCATE', async () => {
    const database = await freshDatabase();
    await converge(database, async () => () => database.sql(`TRUNCATE products; ${insertProducts(5)}`));
  });

  test('after a restore from a file copy', async () => {
    const [live, copy] = [join(scratchFolder(), 'live'), join(scratchFolder(), 'copy')];
    const options = { directory: live, port: await freePort() };
    let postgres = await startEmbeddedPostgres(options);
    onTestFinished(() => postgres.stop());
    const whileStopped = async (from: string, to: string) => {
      await postgres.stop();
      rmSync(to, { recursive: true, force: true });
      execFileSync('cp', ['-a', from, to]);
      postgres = await startEmbeddedPostgres(options);
    };
    await converge(databaseAt(postgres.url), async () => {
      await whileStopped(live, copy);
      return () => whileStopped(copy, live);
    });
  });

  test('after a restore from a template, with no restart', async () => {
    const admin = databaseAt(inject('postgresUrl'));
    const { url } = await freshDatabase();
    const name = new URL(url).pathname.slice(1);
    await converge(databaseAt(url), async () => {
      await admin.sql(`ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
      await admin.sql('SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1', [name]);
      await admin.sql(`CREATE DATABASE ${name}_backup TEMPLATE ${name}`);
      await admin.sql(`ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
      return async () => {
        await admin.sql(`DROP DATABASE ${name} WITH (FORCE)`);
        await admin.sql(`ALTER DATABASE ${name}_backup RENAME TO ${name}`);
      };
    });
  });

  test('after a restore from a dump, into a new cluster', async ({ skip }) => {
    const reason = "pg_dump was not found. Install Debian's postgresql package.";
    if (!debianPrograms && process.env.REQUIRE_PG_DUMP) throw new Error(reason);
    skip(!debianPrograms, reason);
    const port = await freePort();
    const url = `postgres://postgres@127.0.0.1:${port}/postgres`;
    const stop = startDebianCluster(port);
    const database = databaseAt(url);
    // The dump then holds transaction ids that the new cluster has not reached.
    await database.sql('DO $$ BEGIN FOR i IN 1..500 LOOP PERFORM pg_current_xact_id(); COMMIT; END LOOP; END $$');
    await converge(database, async () => {
      const dump = join(scratchFolder(), 'backup');
      runPostgresProgram('pg_dump', ['-Fc', '-f', dump, url]);
      return async () => {
        stop();
        startDebianCluster(port);
        runPostgresProgram('pg_restore', ['--single-transaction', '-d', url, dump]);
      };
    });
  });
});
