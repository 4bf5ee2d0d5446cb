import { defineSchema, field, increment, one } from 'landfall';
import { DataTypes } from 'sequelize';
import { expect, test } from 'vitest';
import { createRole } from '../operations/notes';
import { openDevice } from '../support/device';
import { freshDatabase } from '../support/postgres';
import { startServer, type ServerSetup, type TestServer } from '../support/server';

const schema = defineSchema({
  version: 1,
  collections: {
    teams: { fields: { id: field.integer(), owner: field.text() } },
    notes: {
      fields: {
        id: field.integer(),
        team: field.integer(),
        body: field.text(),
        price: field.decimal(),
        secret: field.text().restricted(),
      },
      relations: { owners: one('teams', { team: 'id' }) },
    },
  },
});
const DDL = `
  CREATE TABLE teams (id int PRIMARY KEY, owner text NOT NULL);
  CREATE TABLE notes (id int PRIMARY KEY, team int NOT NULL, body text NOT NULL, price numeric(6, 1) NOT NULL, secret text NOT NULL);
  INSERT INTO teams VALUES (1, 'ada'), (2, 'bob');
  INSERT INTO notes VALUES (1, 1, '', 0, 'hush');`;

const start = ({ ddl = '', ...setup }: ServerSetup<typeof schema, any> = {}) =>
  startServer(schema, { ddl: DDL + ddl, ...setup });
const bodies = (count: number) => Array.from({ length: count }, (_, i) => `it's $landfall$ \\ "${i}" 🙂`);
const typed = (count: number) => bodies(count).map((body) => ({ body }));

/** Makes the edits offline, sends them, and gives the code of each outcome. */
async function send(server: TestServer<typeof schema>, patches: object[]) {
  const { db, wire } = await openDevice(server);
  const note = db.collection('notes').doc(1);
  await note.get();
  db.pause();
  const outcomes = [];
  for (const patch of patches)
    outcomes.push(
      (await note.update(patch)).server.then(
        () => 'committed',
        ({ code }) => code,
      ),
    );
  db.resume();
  const codes = await Promise.all(outcomes);
  expect(server.errors).toEqual([]);
  return { codes, answers: wire.exchanges.map(({ response }) => response).join() };
}

async function counts({ sql }: TestServer<typeof schema>) {
  const [row] = await sql(`SELECT count(*)::int AS receipts, count(DISTINCT xid)::int AS transactions,
    (SELECT count(*)::int FROM landfall.changes WHERE source LIKE '%notes%') AS updates FROM landfall.receipts`);
  return row;
}

test('300 edits to one row are 300 updates with 300 receipts, in two transactions', async () => {
  const server = await start();
  expect(new Set((await send(server, typed(300))).codes)).toEqual(new Set(['committed']));
  expect(await counts(server)).toEqual({ receipts: 300, updates: 300, transactions: 2 });
  expect(await server.sql('SELECT body FROM notes')).toEqual(typed(300).slice(-1));
});

test('each edit starts from what the column made of the last', async () => {
  const server = await start();
  await send(server, Array(10).fill({ price: increment('0.14') }));
  expect(await server.sql('SELECT price FROM notes')).toEqual([{ price: '1.0' }]);
  expect(await counts(server)).toEqual({ receipts: 10, updates: 10, transactions: 1 });
});

test('an edit that breaks a rule is refused, though a later one would mend it', async () => {
  const isOwn = (user: { id: string }) => ({ owners: { is: { owner: { in: [user.id, "o'x"] } } } });
  const server = await start({
    rules: { teams: { read: true }, notes: { read: true, write: isOwn, fields: { secret: { read: false } } } },
  });
  const { codes, answers } = await send(server, [...typed(6), { team: 2 }, { team: 1 }, { body: 'late' }]);
  expect(codes).toEqual([...Array(6).fill('committed'), 'denied', 'blocked', 'blocked']);
  expect(await server.sql('SELECT team, body FROM notes')).toEqual([{ team: 1, body: bodies(6)[5] }]);
  expect(answers).not.toContain('hush');
  expect((await counts(server)).transactions).toBeLessThan(7);
});

test("each edit runs under the app's role", async () => {
  const role = await createRole();
  const server = await start({
    ddl: `GRANT SELECT, UPDATE ON notes TO ${role.name}; ALTER TABLE notes ENABLE ROW LEVEL SECURITY;
      CREATE POLICY seen ON notes FOR SELECT USING (true);
      CREATE POLICY unsealed ON notes FOR UPDATE USING (body <> 'sealed') WITH CHECK (true)`,
    transactionSettings: () => ({ role: role.name }),
  });
  const { codes } = await send(server, [...typed(6), { body: 'sealed' }, { body: 'late' }]);
  expect(codes).toEqual([...Array(7).fill('committed'), 'denied']);
  expect((await counts(server)).transactions).toBeLessThan(7);
});

test("the app's trigger sees each edit", async () => {
  const server = await start({
    ddl: `CREATE TABLE audit (id serial, body text);
      CREATE FUNCTION audit() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO audit (body) VALUES (NEW.body); RETURN NULL; END';
      CREATE TRIGGER audit AFTER UPDATE ON notes FOR EACH ROW EXECUTE FUNCTION audit()`,
  });
  await send(server, typed(20));
  expect(await server.sql('SELECT body FROM audit ORDER BY id')).toEqual(typed(20));
});

test("the model's hook sees each edit once", async () => {
  const database = await freshDatabase();
  const seen: unknown[] = [];
  const hooks = { beforeUpdate: (note: any) => void seen.push(note.body) };
  const notes = database.sequelize.define('notes', { body: DataTypes.TEXT }, { timestamps: false, hooks });
  await send(await start({ database, models: { notes } }), typed(20));
  expect(seen).toEqual(bodies(20));
});
