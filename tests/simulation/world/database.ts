import { randomBytes } from 'node:crypto';
import { startEmbeddedPostgres } from 'landfall/server';
import pg from 'pg';
import { Sequelize } from 'sequelize';
import type { Tables } from '../model/history';
import { DDL } from './app';

const all = (table: string, order: string) => `(SELECT coalesce(json_agg(t ORDER BY ${order}), '[]') FROM ${table} t)`;

const READ = `SELECT ${all('people', 'id')} AS people, ${all('projects', 'id')} AS projects,
  ${all('members', 'project, person')} AS members, ${all('tasks', 'label')} AS tasks, ${all('comments', 'label')} AS comments,
  (SELECT coalesce(jsonb_object_agg(write_id, outcome::json -> 'error' IS NULL), '{}') FROM landfall.receipts) AS verdicts,
  ceil(extract(epoch FROM clock_timestamp()) * 1000)::float8 AS "readAtMs"`;

export type Database = Awaited<ReturnType<typeof openDatabase>>;

/**
 * The app's tables, under a role with no special rights. One database serves all seeds. It has a cluster to itself,
 * since any other transaction would change the snapshots, and with them which pulls the server can hold unread.
 */
export async function openDatabase() {
  const postgres = await startEmbeddedPostgres();
  const url = new URL(postgres.url);
  url.username = 'app';
  url.password = randomBytes(12).toString('hex');
  const admin = new pg.Client(postgres.url);
  await admin.connect();
  for (const setting of ['fsync', 'autovacuum']) await admin.query(`ALTER SYSTEM SET ${setting} = off`);
  await admin.query(`SELECT pg_reload_conf(); CREATE ROLE app LOGIN PASSWORD '${url.password}';
    GRANT CREATE ON DATABASE ${url.pathname.slice(1)} TO app; GRANT CREATE ON SCHEMA public TO app`);
  await admin.end();
  const [main, slow] = [new pg.Client(url.href), new pg.Client(url.href)];
  await Promise.all([main.connect(), slow.connect()]);
  await main.query(DDL);
  const sequelize = new Sequelize(url.href, { logging: false });
  let resets = 0;

  return {
    sequelize,
    /** Plain SQL, which the SDK knows nothing of. */
    main,
    /** For a transaction that stays open while others commit. */
    slow,
    read: async () => (await main.query<Tables>({ name: 'read', text: READ })).rows[0]!,
    async reset() {
      await slow.query('ROLLBACK');
      const { rows } = await main.query(
        `SELECT tablename FROM pg_tables WHERE schemaname = 'landfall' AND tablename ~ 'changes|receipts|keys'`,
      );
      const own = rows.map(({ tablename }) => `landfall.${tablename}`);
      const deletes = ['people', 'projects', ...own].map((table) => `DELETE FROM ${table};`);
      await main.query(`${deletes.join('')} SELECT setval('comments_id_seq', 1, false)`);
      if (++resets % 20 === 0) await main.query(`VACUUM projects, members, tasks, comments, ${own.join()}`);
    },
    async close() {
      await Promise.all([sequelize.close(), main.end(), slow.end()]);
      await postgres.stop();
    },
  };
}
