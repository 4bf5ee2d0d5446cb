import pg from 'pg';
import type { TestProject } from 'vitest/node';
import { startEmbeddedPostgres } from '../../packages/server/src/database/embedded-postgres';

declare module 'vitest' {
  interface ProvidedContext {
    postgresUrl: string;
  }
}

/** Starts the one PostgreSQL server that all test files share, unless TEST_POSTGRES_URL names one, with a superuser. */
export default async function setup(project: TestProject) {
  if (process.env.TEST_POSTGRES_URL) return project.provide('postgresUrl', process.env.TEST_POSTGRES_URL);
  const postgres = await startEmbeddedPostgres();
  const admin = new pg.Client(postgres.url);
  await admin.connect();
  // Its data is thrown away. Tests of crashes start a server of their own.
  await admin.query('ALTER SYSTEM SET fsync = off');
  await admin.query('SELECT pg_reload_conf()');
  await admin.end();
  project.provide('postgresUrl', postgres.url);
  return () => postgres.stop();
}
