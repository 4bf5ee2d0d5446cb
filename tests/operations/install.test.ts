import { defineSchema, field } from 'landfall';
import { DataTypes } from 'sequelize';
import { describe, expect, test } from 'vitest';
import { freshDatabase } from '../support/postgres';
import { startServer } from '../support/server';
import { connectTo, createRole, notes, NOTES_TABLE, OUR_TRIGGERS, triggersOn, watchNotes } from './notes';

describe('a start', () => {
  test('of several processes at the same moment installs once', async () => {
    const database = await freshDatabase();
    const pools = [1, 2, 3].map(() => connectTo(database.url));
    await Promise.all(pools.map((pool) => pool.authenticate()));
    const [first, , last] = await Promise.all(pools.map((sequelize) => startServer(notes, { database, sequelize })));
    expect(await triggersOn(database, 'notes')).toEqual(OUR_TRIGGERS);
    const reader = await watchNotes(last!);
    await (await watchNotes(first!)).add(1, 'across');
    await reader.shows('across');
  });

  test('with nothing to change takes no lock on the table', async () => {
    const { database, app } = await startServer(notes);
    await app.close();
    const holder = await database.connect();
    await holder.query('BEGIN; LOCK TABLE notes IN ACCESS EXCLUSIVE MODE');
    const again = await startServer(notes, { database });
    expect((await again.app.inject('/sync/health')).statusCode).toBe(200);
  });

  test("gives way to a long transaction, so that the app's writes go on, and finishes after it", async () => {
    const database = await freshDatabase();
    await database.sql(NOTES_TABLE);
    const holder = await database.connect();
    await holder.query(`BEGIN; INSERT INTO notes VALUES (1, 'slow')`);
    const starting = startServer(notes, { database });
    const waiting = `SELECT FROM pg_locks WHERE relation = 'notes'::regclass AND NOT granted`;
    await expect.poll(() => database.sql(waiting)).not.toEqual([]);
    await database.sql(`INSERT INTO notes VALUES (2, 'not held up')`);
    await holder.query('COMMIT');
    await (await watchNotes(await starting)).shows('slow', 'not held up');
  });

  test('gives up, with the reason, if that transaction does not end', async () => {
    const database = await freshDatabase();
    await database.sql(NOTES_TABLE);
    await (await database.connect()).query(`BEGIN; INSERT INTO notes VALUES (1, 'stuck')`);
    await expect(startServer(notes, { database, fastify: { pluginTimeout: 0 } })).rejects.toThrow('A long transaction');
  });

  test('of an older app leaves the columns that a newer one logs', async () => {
    const fields = { ...notes.collections.notes.fields, stars: field.integer().nullable() };
    const { database, sql } = await startServer(defineSchema({ version: 2, collections: { notes: { fields } } }));
    await startServer(notes, { database });
    await sql(`INSERT INTO notes VALUES (1, 'a', 5)`);
    expect(await sql('SELECT new_rows FROM landfall.changes')).toEqual([{ new_rows: '[["1","a","5"]]' }]);
  });

  test('with createTables makes the schema that tableSchema names', async () => {
    const { fields } = notes.collections.notes;
    const server = await startServer(
      defineSchema({ version: 1, collections: { notes: { fields, tableSchema: 'My Office' } } }),
    );
    await (await watchNotes(server)).add(1, 'there');
    expect(await server.sql('SELECT text FROM "My Office".notes')).toEqual([{ text: 'there' }]);
  });
});

describe('drift', () => {
  test.each([
    ['SELECT', 'Table "notes" of collection notes does not exist'],
    ['CREATE TABLE notes (id int PRIMARY KEY)', 'Column text of table "public"."notes" does not exist'],
    ['CREATE TABLE notes (id int PRIMARY KEY)', 'ALTER TABLE "public"."notes" ADD COLUMN "text" text'],
    ['CREATE TABLE notes (id text PRIMARY KEY, text text)', 'Column id of table "public"."notes" is text'],
    ['CREATE TABLE notes (id int PRIMARY KEY, text text[])', 'Column text of table "public"."notes" is text[]'],
    ['CREATE TABLE notes (id int, text text, UNIQUE (id, text))', 'no primary key or unique index on id'],
    [`CREATE VIEW notes AS SELECT 1 AS id, 'a' AS text`, 'it is a view'],
    [
      `CREATE TABLE whole (id int PRIMARY KEY, text text) PARTITION BY RANGE (id);
       CREATE TABLE notes PARTITION OF whole DEFAULT`,
      'it is part of whole',
    ],
    [
      `${NOTES_TABLE}; CREATE FOREIGN DATA WRAPPER nothing; CREATE SERVER nowhere FOREIGN DATA WRAPPER nothing;
       CREATE FOREIGN TABLE far () INHERITS (notes) SERVER nowhere`,
      'its part far is a foreign table',
    ],
  ])('refuses the start and installs nothing: %s', async (ddl, message) => {
    const database = await freshDatabase();
    await expect(startServer(notes, { database, ddl, createTables: false })).rejects.toThrow(message);
    expect(await database.sql(`SELECT FROM pg_namespace WHERE nspname = 'landfall'`)).toEqual([]);
  });

  test('names the enum values that a column lacks', async () => {
    const fields = { id: field.integer(), state: field.enum(['open', 'done']) };
    const ddl = `CREATE TYPE state AS ENUM ('open'); CREATE TABLE tasks (id int PRIMARY KEY, state state)`;
    await expect(
      startServer(defineSchema({ version: 1, collections: { tasks: { fields } } }), { ddl }),
    ).rejects.toThrow('Column state of table "public"."tasks" lacks the enum values done');
  });
});

describe("a model's default scope", () => {
  async function startWith(options: object, unscoped = false) {
    const database = await freshDatabase();
    const attributes = { id: { type: DataTypes.INTEGER, primaryKey: true }, text: DataTypes.TEXT, pin: DataTypes.TEXT };
    const model = database.sequelize.define('note', attributes, options);
    return startServer(notes, { database, models: { notes: unscoped ? model.unscoped() : model } });
  }

  test.each([{ where: { pin: null } }, { limit: 5 }, { attributes: { exclude: ['text'] } }, { attributes: ['id'] }])(
    'is refused where it hides what would be synced: %j',
    async (defaultScope) => {
      await expect(startWith({ defaultScope })).rejects.toThrow(`default scope with ${Object.keys(defaultScope)}`);
    },
  );

  test('is honoured where it hides only what the schema leaves out, or is lifted on purpose', async () => {
    for (const server of [
      await startWith({ defaultScope: { attributes: { exclude: ['pin'] }, order: ['id'] } }),
      await startWith({ defaultScope: { where: { pin: 'x' } } }, true),
    ]) {
      expect(await (await watchNotes(server)).add(1, 'a')).toEqual({ id: 1, text: 'a' });
    }
  });

  test('of a paranoid model hides deleted rows', async () => {
    const server = await startWith({ paranoid: true });
    const device = await watchNotes(server);
    await Promise.all([device.add(1, 'gone'), device.add(2, 'here')]);
    await server.database.sequelize.models.note!.destroy({ where: { id: 1 } });
    await device.shows('here');
    expect(await server.sql('SELECT FROM notes')).toHaveLength(2);
  });
});

describe('roles', () => {
  test('one that only owns its tables can run the server, and others write with no right on the log', async () => {
    const [owner, other] = [await createRole(), await createRole()];
    const database = await freshDatabase();
    await database.sql(`${NOTES_TABLE}; ALTER TABLE notes OWNER TO ${owner.name}; GRANT ALL ON notes TO ${other.name}`);
    const sequelize = connectTo(owner.urlTo(database));
    await expect(startServer(notes, { database, sequelize })).rejects.toThrow('own the schema landfall');
    await database.sql(`CREATE SCHEMA landfall AUTHORIZATION ${owner.name}`);
    const server = await startServer(notes, { database, sequelize });
    const device = await watchNotes(server);
    await device.add(1, 'mine');

    const theirs = connectTo(other.urlTo(database));
    await theirs.query(`INSERT INTO notes VALUES (2, 'b'); UPDATE notes SET text = 'theirs' WHERE id = 2`);
    await device.shows('mine', 'theirs');
    await theirs.query('DELETE FROM notes WHERE id = 1');
    await device.shows('theirs');
    await theirs.query('TRUNCATE notes');
    await device.shows();
    await expect(theirs.query('SELECT FROM landfall.changes')).rejects.toThrow('permission denied');
    await expect(startServer(notes, { database, sequelize: theirs })).rejects.toThrow('must own the synced tables');
    expect(server.errors).toEqual([]);
  });
});
