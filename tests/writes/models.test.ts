import { defineSchema, field, LandfallError } from 'landfall';
import { DataTypes, Sequelize, type ModelOptions } from 'sequelize';
import { expect, onTestFinished, test } from 'vitest';
import { layCable } from '../support/cable';
import { openDevice, userNamed, when } from '../support/device';
import { freshDatabase } from '../support/postgres';
import { startServer, type ServerSetup } from '../support/server';
import { committed, problemsOf, refused, watched } from './support';

const schema = defineSchema({
  version: 1,
  collections: {
    people: {
      fields: {
        id: field.integer().generated(),
        name: field.text(),
        email: field.text().nullable(),
        editor: field.text().nullable().restricted(),
        version: field.integer().generated(),
        createdAt: field.timestamp().generated(),
        updatedAt: field.timestamp().generated(),
      },
      conflicts: 'reject',
    },
  },
});

async function start(hooks: ModelOptions<any>['hooks'] = {}, setup: ServerSetup<typeof schema, any> = {}) {
  const database = setup.database ?? (await freshDatabase());
  const Person = database.sequelize.define(
    'Person',
    {
      name: { type: DataTypes.STRING, allowNull: false },
      email: {
        type: DataTypes.STRING,
        validate: { isEmail: { msg: 'Not an address' } },
        set(value: string | null) {
          this.setDataValue('email', value?.toLowerCase() ?? null);
        },
      },
      editor: DataTypes.STRING,
    },
    { tableName: 'people', paranoid: true, version: true, hooks },
  );
  await Person.sync();
  const server = await startServer(schema, { ...setup, database, models: { people: Person } });
  const { db, wire } = await openDevice(server);
  return { server, db, wire, people: db.collection('people'), Person };
}

test('setters, hooks, timestamps and version apply, and what they changed reaches the device', async () => {
  const { db, people } = await start({
    beforeSave: (person, options: any) => void person.set({ name: person.name.trim(), editor: options.user.id }),
  });
  const list = await watched(people.query());
  db.pause();
  const first = await people.add({ name: ' One ', email: 'ONE@EXAMPLE.COM' });
  await first.ref.update({ name: ' Two ' });
  const last = await first.ref.update({ name: ' Three ' });
  db.resume();
  const [made, row] = [await first.server, await last.server];
  expect(made).toMatchObject({ id: 1, name: 'One', email: 'one@example.com', editor: 'ada', version: 0 });
  expect(row).toMatchObject({ name: 'Three', version: 2, createdAt: made.createdAt });
  expect(row.updatedAt > made.updatedAt).toBe(true);
  expect(list.last.rows).toEqual([row]);
  expect(await committed(first.ref.set({ ...made, name: 'Old copy' }))).toMatchObject({ name: 'Old copy', version: 3 });
});

test('every hook gets the user as options.user, and the transaction', async () => {
  const seen = new Set<string>();
  const names = ['beforeValidate', 'beforeCreate', 'afterCreate', 'beforeUpdate', 'beforeDestroy', 'afterRestore'];
  const hook = (name: string) => (_row: unknown, options: any) =>
    void seen.add(`${name} ${options.user?.id} ${Boolean(options.transaction)}`);
  const { people } = await start(Object.fromEntries(names.map((name) => [name, hook(name)])));
  const { ref } = await people.add({ name: 'One' });
  await ref.update({ name: 'Two' });
  await ref.delete();
  await committed(ref.set({ name: 'Three' }));
  expect(seen).toEqual(new Set(names.map((name) => `${name} ada true`)));
});

test("a model's validator, or a hook's LandfallError, refuses the write with fields", async () => {
  const { server, people } = await start({
    afterCreate() {
      throw new LandfallError('denied', 'Closed today', { fields: { name: 'Come back later' } });
    },
  });
  expect(await refused(people.add({ name: 'One', email: 'nonsense' }))).toMatchObject({
    code: 'invalid',
    fields: { email: 'Not an address' },
  });
  expect(await refused(people.add({ name: 'One' }))).toMatchObject({
    code: 'denied',
    fields: { name: 'Come back later' },
  });
  expect(await server.sql('SELECT FROM people')).toEqual([]);
});

test('a paranoid model keeps a deleted row, which is gone for devices', async () => {
  const { server, people } = await start();
  const other = await watched((await openDevice(server)).db.collection('people').query());
  const { ref } = await people.add({ name: 'One' });
  await other.until(({ rows }) => rows.length);
  await committed(ref.delete());
  await committed(ref.delete());
  await other.until(({ rows }) => !rows.length);
  expect(await refused(ref.update({ name: 'Two' }))).toMatchObject({ code: 'not-found' });
  expect(await server.sql('SELECT name FROM people WHERE "deletedAt" IS NOT NULL')).toEqual([{ name: 'One' }]);
});

test.each(['create', 'set', 'merge'])('%s restores a soft-deleted row, with only the new values', async (type) => {
  const rules = { people: { read: true, write: true, fields: { editor: { read: false } } } };
  const { server, people, Person } = await start({}, { rules });
  await (await Person.create({ name: 'Old', email: 'old@example.com', editor: 'hidden' })).destroy();
  const other = await watched((await openDevice(server)).db.collection('people').query());
  const [ref, data] = [people.doc(1), { name: 'New' }];
  const row = await committed(
    type === 'create' ? ref.create(data) : type === 'set' ? ref.set(data) : ref.set(data, { merge: true }),
  );
  expect(row).toMatchObject({ id: 1, name: 'New', email: null });
  expect((await other.until(({ rows }) => rows.length)).rows).toEqual([row]);
  expect(await server.sql('SELECT editor, "deletedAt" FROM people')).toEqual([{ editor: 'hidden', deletedAt: null }]);
  expect(await refused(ref.create(data))).toMatchObject({ code: 'already-exists' });
});

test.each(['read', 'update'])('a soft-deleted row that the user may not %s is not restored', async (action) => {
  const rules = { people: { read: true, write: true, [action]: (user: any) => ({ editor: user.id }) } };
  const { server, Person } = await start({}, { rules });
  await (await Person.create({ name: 'Old', editor: 'ada' })).destroy();
  const { db } = await openDevice(server, { user: userNamed('bob') });
  const write = db.collection('people').doc(1).set({ name: 'Taken', editor: 'bob' });
  expect(await refused(write)).toMatchObject({ code: 'already-exists' });
  expect(await server.sql('SELECT name FROM people WHERE "deletedAt" IS NOT NULL')).toEqual([{ name: 'Old' }]);
});

test('afterCommit runs for a committed write, and not for one that a deferred constraint refuses', async () => {
  const announced: string[] = [];
  const { server, people } = await start({
    afterCreate: (person, { transaction }) => transaction!.afterCommit(() => void announced.push(person.name)),
  });
  await server.sql('ALTER TABLE people ADD UNIQUE (email) DEFERRABLE INITIALLY DEFERRED');
  await committed(people.add({ name: 'One', email: 'one@example.com' }));
  await refused(people.add({ name: 'Twin', email: 'one@example.com' }));
  expect(announced).toEqual(['One']);
});

test('an afterCommit hook that throws is reported, and the write stays committed', async () => {
  const { server, people } = await start({
    afterCreate: (_person, { transaction }) => transaction!.afterCommit(() => Promise.reject(new Error('No mail'))),
  });
  expect(await committed(people.add({ name: 'One' }))).toMatchObject({ id: 1 });
  await expect.poll(() => server.errors).toMatchObject([{ message: 'No mail' }]);
});

test('a hook that always throws becomes a server-error after four tries, and holds up no other write', async () => {
  const { server, db, people } = await start({
    beforeCreate(person) {
      if (person.name === 'Bad') throw new Error('internal detail');
    },
  });
  const bad = await people.add({ name: 'Bad' });
  await committed(people.add({ name: 'Good' }));
  const error = await refused(bad);
  expect(error.code).toBe('server-error');
  expect(error.message).not.toContain('internal detail');
  expect(server.errors).toMatchObject(Array(4).fill({ message: 'internal detail' }));
  expect(await problemsOf(db)).toHaveLength(1);
});

test('a database that is down, or that goes down inside a hook, never makes a problem', async () => {
  const direct = await freshDatabase();
  const url = new URL(direct.url);
  const cable = await layCable(Number(url.port));
  url.port = new URL(cable.url).port;
  const sequelize = new Sequelize(url.href, { logging: false });
  onTestFinished(() => sequelize.close());
  let crashes = 5;
  const hooks = {
    async beforeCreate(_person: unknown, { transaction }: any) {
      if (crashes-- <= 0) return;
      await sequelize.query('SELECT pg_terminate_backend(pg_backend_pid())', { transaction }).catch(() => undefined);
      throw new Error('The hook hides the cause');
    },
  };
  const { db, wire, people } = await start(hooks, { database: { ...direct, sequelize } });
  await when(db.status$, ({ connection }) => connection === 'online');
  cable.cut();
  const write = await people.add({ name: 'Patient' });
  // Resuming cuts each wait between tries short.
  const tries = () => (db.resume(), wire.of('push').filter(({ response }) => response).length);
  await expect.poll(tries, { interval: 100 }).toBeGreaterThan(5);
  cable.mend();
  await expect.poll(() => (db.resume(), crashes), { interval: 200 }).toBeLessThan(0);
  expect(await write.server).toMatchObject({ name: 'Patient' });
  expect(await problemsOf(db)).toEqual([]);
});
