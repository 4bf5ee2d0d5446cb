import { randomBytes } from 'node:crypto';
import { modelOf } from '@landfall/shared';
import { defineSchema, field, type Schema } from 'landfall';
import pg from 'pg';
import { Sequelize } from 'sequelize';
import { expect, inject, onTestFinished } from 'vitest';
import { pullProblems } from '../../packages/server/src/changes/pull-check';
import { diagnose } from '../../packages/server/src/database/diagnose';
import { withConnection } from '../../packages/server/src/connections/connection';
import { isSynced, openDevice, record } from '../support/device';
import { freshDatabase, type TestDatabase } from '../support/postgres';

export const notes = defineSchema({
  version: 1,
  collections: { notes: { fields: { id: field.integer(), text: field.text() } } },
});

export const NOTES_TABLE = 'CREATE TABLE notes (id int PRIMARY KEY, text text NOT NULL)';

/** The same schema as a module. */
export const NOTES_MODULE = `import { defineSchema, field } from 'landfall';
  export const schema = defineSchema({
    version: 1,
    collections: { notes: { fields: { id: field.integer(), text: field.text() } } },
  });`;

/** A device that watches every note. `shows` waits until it has exactly these texts, in key order. */
export async function watchNotes({ url }: { url: string }) {
  const device = await openDevice({ schema: notes, url });
  const collection = device.db.collection('notes');
  const seen = record(collection.query().watch());
  await seen.until(isSynced);
  return {
    ...device,
    collection,
    shows: (...texts: string[]) => expect.poll(() => seen.last.rows.map(({ text }) => text)).toEqual(texts),
    add: async (id: number, text: string) => (await collection.doc(id).create({ text })).server,
  };
}

/** Fastify's options for a server whose warnings go to `lines`. */
export function loggingTo(lines: string[]) {
  return { logger: { level: 'warn', stream: { write: (line: string) => lines.push(JSON.parse(line).msg) } } };
}

/** What `landfall doctor` finds. */
export function doctor(sequelize: Sequelize, schema: Schema) {
  return withConnection(sequelize, (db) => diagnose(db, { schema: modelOf(schema) }, pullProblems));
}

/** A role with no rights but to log in. Call it before the database is made, so that it is dropped after it. */
export async function createRole() {
  const [name, password] = [`role_${randomBytes(6).toString('hex')}`, randomBytes(12).toString('hex')];
  const admin = new pg.Client(inject('postgresUrl'));
  await admin.connect();
  await admin.query(`CREATE ROLE ${name} LOGIN PASSWORD '${password}'`);
  onTestFinished(async () => void (await admin.query(`DROP ROLE ${name}`).finally(() => admin.end())));
  const urlTo = ({ url }: TestDatabase) => Object.assign(new URL(url), { username: name, password }).href;
  return { name, urlTo };
}

/** A pool of its own, as another process would have. */
export function connectTo(url: string) {
  const sequelize = new Sequelize(url, { logging: false });
  onTestFinished(() => sequelize.close());
  return sequelize;
}

/** A new database, with a pool whose role may create things in it and is no superuser, so that policies apply. */
export async function databaseWithPlainRole() {
  const role = await createRole();
  const database = await freshDatabase();
  await database.sql(`GRANT CREATE ON DATABASE ${new URL(database.url).pathname.slice(1)} TO ${role.name};
    GRANT ALL ON SCHEMA public TO ${role.name}`);
  return { database, sequelize: connectTo(role.urlTo(database)) };
}

export async function triggersOn({ sql }: Pick<TestDatabase, 'sql'>, table: string) {
  const rows = await sql(`SELECT tgname FROM pg_trigger WHERE tgrelid = $1::regclass AND NOT tgisinternal`, [table]);
  return rows.map(({ tgname }) => tgname).sort();
}

export const OUR_TRIGGERS = ['landfall_delete', 'landfall_insert', 'landfall_truncate', 'landfall_update'];
