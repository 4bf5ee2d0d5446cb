import { defineSchema, field, LandfallError, many } from 'landfall';
import { DataTypes } from 'sequelize';
import { describe, expect, test } from 'vitest';
import { caller } from '../access/support';
import { createRole, databaseWithPlainRole } from '../operations/notes';
import { freshDatabase, type TestDatabase } from '../support/postgres';
import { startServer } from '../support/server';
import { call, mine, op, temporaryKey, tickets, TICKETS_DDL } from './tickets';

const WAYS = ['SQL', 'a model'];
const ownRules = { tickets: { read: mine, write: mine } };
const denied = { error: { code: 'denied' } };

function modelsFor(
  way: string,
  { sequelize }: Pick<TestDatabase, 'sequelize'>,
  id: any = DataTypes.INTEGER,
  options = {},
) {
  if (way === 'SQL') return {};
  const attributes = {
    id: { type: id, primaryKey: true, autoIncrement: id === DataTypes.INTEGER },
    owner: DataTypes.TEXT,
    title: DataTypes.TEXT,
  };
  return { tickets: sequelize.define('ticket', attributes, { timestamps: false, ...options }) };
}

const keyedBy = (id: any) =>
  defineSchema({
    version: 1,
    collections: { tickets: { fields: { id, owner: field.text(), title: field.text().nullable() } } },
  });

describe.each(WAYS)('written with %s', (way) => {
  async function start(schema: any, ddl: string, id?: any, setup = {}) {
    const database = await freshDatabase();
    const server = await startServer(schema, {
      database,
      ddl,
      rules: ownRules,
      models: modelsFor(way, database, id),
      ...setup,
    });
    return { server, ada: caller(server) };
  }

  test.each([
    ['char(8)', field.text(), DataTypes.CHAR(8), ['abc', 'xyz'], 'xyz'],
    ['numeric(6, 1)', field.decimal(), DataTypes.DECIMAL, ['1.24', '2.26'], '2.3'],
    [
      'timestamptz',
      field.timestamp(),
      DataTypes.DATE,
      ['2026-01-01T00:00:00.000001Z', '2026-01-01T00:00:00.000002Z'],
      '2026-01-01T00:00:00.000002Z',
    ],
    [
      'timestamp(0)',
      field.timestamp(),
      DataTypes.DATE,
      ['2026-01-01T00:00:00.1Z', '2026-01-01T00:00:05.9Z'],
      '2026-01-01T00:00:06.000000Z',
    ],
  ])(
    'a key that %s stores in its own way does not get a row past its rule',
    async (type, id, modelType, [first, second], stored) => {
      const { server, ada } = await start(
        keyedBy(id),
        `CREATE TABLE tickets (id ${type} PRIMARY KEY, owner text NOT NULL, title text)`,
        modelType,
      );
      expect(await ada.write(op('create', 'tickets', first, { owner: 'bob' }))).toMatchObject(denied);
      expect((await ada.write(op('create', 'tickets', second, { owner: 'ada' }))).rows).toMatchObject([
        ['tickets', stored, { id: stored }],
      ]);
      expect(await ada.write(op('update', 'tickets', stored, { owner: 'bob' }))).toMatchObject(denied);
      expect((await ada.write(op('update', 'tickets', stored, { title: 'new' }))).rows[0][2]).toMatchObject({
        title: 'new',
      });
      await ada.write(op('delete', 'tickets', stored));
      expect(await server.sql('TABLE tickets')).toEqual([]);
    },
  );

  test("a key with microseconds never reaches another's row of the same millisecond", async () => {
    const { server, ada } = await start(
      keyedBy(field.timestamp()),
      `
      CREATE TABLE tickets (id timestamptz PRIMARY KEY, owner text NOT NULL, title text);
      INSERT INTO tickets VALUES ('2026-01-01 00:00:00Z', 'bob', 'old'), ('2026-01-01 00:00:00.0005Z', 'ada', 'old')`,
      DataTypes.DATE,
    );
    await ada.write(op('update', 'tickets', '2026-01-01T00:00:00.000500Z', { title: 'new' }));
    expect(await server.sql('SELECT title FROM tickets ORDER BY id')).toEqual([{ title: 'old' }, { title: 'new' }]);
    await ada.write(op('delete', 'tickets', '2026-01-01T00:00:00.000500Z'));
    expect(await server.sql('SELECT owner FROM tickets')).toEqual([{ owner: 'bob' }]);
  });

  const trigger = (when: string, body: string) =>
    `CREATE FUNCTION own() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${body}; END $$;
     CREATE TRIGGER own ${when} ON tickets FOR EACH ROW EXECUTE FUNCTION own()`;

  test.each([
    [
      'is computed',
      `CREATE TABLE tickets (id text GENERATED ALWAYS AS (owner || title) STORED PRIMARY KEY, owner text NOT NULL, title text)`,
    ],
    [
      'is set by a trigger',
      `CREATE TABLE tickets (id text PRIMARY KEY, owner text NOT NULL, title text);
      ${trigger('BEFORE INSERT OR UPDATE', 'NEW.id = NEW.owner || NEW.title; RETURN NEW')}`,
    ],
  ])('a row whose key %s is judged under its new key', async (_how, ddl) => {
    const { server, ada } = await start(keyedBy(field.text().generated()), ddl, DataTypes.TEXT);
    await server.sql(`INSERT INTO tickets (owner, title) VALUES ('ada', '1')`);
    expect(await ada.write(op('update', 'tickets', 'ada1', { owner: 'bob' }))).toMatchObject(denied);
    expect(await ada.write(op('update', 'tickets', 'ada1', { title: '2' }))).toMatchObject({
      rows: [['tickets', 'ada1', null]],
    });
    expect(await server.sql('SELECT id FROM tickets')).toEqual([{ id: 'ada2' }]);
  });

  test('a row that a trigger moves away afterwards passes only where any row would', async () => {
    const ddl = `${TICKETS_DDL}; ${trigger('AFTER INSERT', 'UPDATE tickets SET id = -id WHERE id = NEW.id; RETURN NULL')}`;
    const { server, ada } = await start(tickets, ddl, undefined, {
      rules: { tickets: { read: true, write: (user: any) => user.id === 'boss' || mine(user) } },
    });
    const create = () => op('create', 'tickets', temporaryKey(), { owner: 'bob' });
    expect(await ada.write(create())).toMatchObject(denied);
    expect((await caller(server, 'boss').write(create())).error).toBeUndefined();
  });

  test('a write that a trigger passes over is refused, but not one that it carries out in its own way', async () => {
    const { server, ada } = await start(
      tickets,
      `${TICKETS_DDL}; ALTER TABLE tickets ADD deleted bool;
      INSERT INTO tickets (title) VALUES ('frozen'), ('soft');
      ${trigger(
        'BEFORE UPDATE OR DELETE',
        `IF OLD.title = 'frozen' THEN RETURN NULL; ELSIF TG_OP = 'UPDATE' THEN RETURN NEW; END IF;
        UPDATE tickets SET deleted = true WHERE id = OLD.id; RETURN NULL`,
      )}`,
    );
    expect(await ada.write(op('update', 'tickets', 1, { title: 'new' }))).toMatchObject(denied);
    expect(await ada.write(op('delete', 'tickets', 1))).toMatchObject(denied);
    expect((await ada.write(op('update', 'tickets', 1, { title: 'frozen' }))).error).toBeUndefined();
    expect((await ada.write(op('delete', 'tickets', 2))).error).toBeUndefined();
    expect(await server.sql('SELECT deleted FROM tickets ORDER BY id')).toEqual([{ deleted: null }, { deleted: true }]);
  });

  test.each([
    ['insufficient_privilege', 'denied'],
    ['unique_violation', 'already-exists'],
    ['check_violation', 'invalid'],
    ['no_data_found', 'not-found'],
    ['AB123', 'invalid'],
  ])("a trigger's RAISE with %s is %s, and keeps its message", async (state, code) => {
    const raise = `RAISE EXCEPTION 'Closed on Sundays' USING ERRCODE = '${state}', COLUMN = 'title'`;
    const { server, ada } = await start(tickets, `${TICKETS_DDL}; ${trigger('BEFORE INSERT', raise)}`);
    const { error } = await ada.write(op('create', 'tickets', temporaryKey()));
    expect(error).toEqual({ code, message: 'Closed on Sundays', fields: { title: 'Closed on Sundays' } });
    expect(server.errors).toEqual([]);
  });

  test('a batch or a mutator may swap two values under a deferrable constraint, and may not leave it broken', async () => {
    const retitle = async (tx: any, titles: string[]) => {
      for (const [i, title] of titles.entries())
        await tx
          .collection('tickets')
          .doc(i + 1)
          .update({ title });
    };
    const { server, ada } = await start(
      tickets,
      `${TICKETS_DDL}; INSERT INTO tickets (title) VALUES ('a'), ('b');
      ALTER TABLE tickets ADD UNIQUE (title) DEFERRABLE INITIALLY IMMEDIATE`,
      undefined,
      { mutators: { retitle } },
    );
    const batch = (...titles: string[]) =>
      ada.write(...titles.map((title, i) => op('update', 'tickets', i + 1, { title })));
    const titles = async () => (await server.sql('SELECT title FROM tickets ORDER BY id')).map(({ title }) => title);
    expect([(await batch('b', 'a')).error, await titles()]).toEqual([undefined, ['b', 'a']]);
    expect([(await ada.write(call('retitle', ['a', 'b']))).error, await titles()]).toEqual([undefined, ['a', 'b']]);
    expect((await batch('b', 'b')).error).toMatchObject({
      code: 'already-exists',
      fields: { title: expect.any(String) },
    });
    expect((await ada.write(call('retitle', ['b']))).error).toMatchObject({ code: 'already-exists' });
  });

  test.each(['IMMEDIATE', 'DEFERRED'])(
    "under a key that is INITIALLY %s, a twin of another's row does not reach that row",
    async (when) => {
      const ddl = `CREATE TABLE tickets (id text PRIMARY KEY DEFERRABLE INITIALLY ${when}, owner text NOT NULL, title text);
      INSERT INTO tickets VALUES ('x', 'bob')`;
      const { server, ada } = await start(keyedBy(field.text()), ddl, DataTypes.TEXT);
      const { error } = await ada.write(op('create', 'tickets', 'x', { owner: 'ada' }), op('delete', 'tickets', 'x'));
      expect([error.code, await server.sql('SELECT owner FROM tickets')]).toEqual([
        'already-exists',
        [{ owner: 'bob' }],
      ]);
    },
  );

  test('an update that triggers find to be redundant is no refusal', async () => {
    const { ada } = await start(
      tickets,
      `${TICKETS_DDL}; INSERT INTO tickets (title) VALUES ('abc');
      ${trigger('BEFORE UPDATE', 'NEW.title = lower(NEW.title); RETURN NEW')};
      CREATE TRIGGER z BEFORE UPDATE ON tickets FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()`,
    );
    expect((await ada.write(op('update', 'tickets', 1, { title: 'ABC' }))).rows[0][2].title).toBe('abc');
  });

  describe('under row security', () => {
    async function startSecured(policies: string, setup = {}) {
      const { database, sequelize } = await databaseWithPlainRole();
      await sequelize.query(`${TICKETS_DDL}; INSERT INTO tickets (owner) VALUES ('ada'), ('bob');
        ALTER TABLE tickets ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
        CREATE POLICY anyone ON tickets FOR SELECT USING (true); ${policies}`);
      const server = await startServer(tickets, {
        database,
        sequelize,
        models: modelsFor(way, { sequelize }),
        ...setup,
      });
      return {
        server,
        ada: caller(server),
        ids: async () => (await server.sql('SELECT id FROM tickets ORDER BY 1')).map(({ id }) => id),
      };
    }

    test.each([
      ['no other policy', ''],
      ['a policy for updates of other rows', `CREATE POLICY some_rows ON tickets FOR UPDATE USING (id = 2)`],
    ])('with %s, each write is denied', async (_name, policies) => {
      const { ada, ids } = await startSecured(policies);
      for (const type of ['delete', 'update', 'merge'])
        expect(await ada.write(op(type, 'tickets', 1, { title: 'new' }))).toMatchObject(denied);
      expect(await ada.write(op('delete', 'tickets', 2))).toMatchObject(denied);
      expect(await ada.write(op('create', 'tickets', temporaryKey()))).toMatchObject(denied);
      expect((await ada.write(op('delete', 'tickets', 0))).error).toBeUndefined();
      expect(await ids()).toEqual([1, 2]);
    });

    test('a delete that its policy allows needs none for updates', async () => {
      const { ada, ids } = await startSecured('CREATE POLICY removal ON tickets FOR DELETE USING (true)');
      expect((await ada.write(op('delete', 'tickets', 1))).error).toBeUndefined();
      expect(await ids()).toEqual([2]);
    });

    test('policies read the user from transactionSettings', async () => {
      const { server, ada, ids } = await startSecured(
        `CREATE POLICY own ON tickets USING (owner = current_setting('app.user_id', true))`,
        {
          transactionSettings: (user: any) => ({ 'app.user_id': user.id }),
        },
      );
      expect(await ada.write(op('delete', 'tickets', 2))).toMatchObject(denied);
      expect(await ada.write(op('update', 'tickets', 1, { owner: 'bob' }))).toMatchObject(denied);
      expect((await caller(server, 'bob').write(op('delete', 'tickets', 2))).error).toBeUndefined();
      expect(await ids()).toEqual([1]);
    });
  });

  describe('a number of its own', () => {
    const create = (id: number) => op('create', 'tickets', id);
    const ahead = {
      error: { code: 'invalid', fields: { id: expect.stringContaining('has yet to give this number out') } },
    };
    const open = { rules: { tickets: { read: true, write: true } } };

    test.each([
      ['serial', [4, 1000], [2, 0, -5]],
      ['int GENERATED BY DEFAULT AS IDENTITY', [4], [3]],
      ['int GENERATED BY DEFAULT AS IDENTITY (CACHE 20)', [4, 21], [0]],
      ['numbered', [4], [3]],
      [`int DEFAULT nextval('shared'::text)`, [4], [3]],
      ['int GENERATED BY DEFAULT AS IDENTITY (START 100 INCREMENT -10 MAXVALUE 100)', [70, -10], [80, 75, 101]],
    ])('is refused where a %s has yet to reach it', async (type, refusedIds, allowedIds) => {
      const ddl = `CREATE SEQUENCE shared; CREATE DOMAIN numbered AS int DEFAULT nextval('shared');
        ${TICKETS_DDL.replace('serial', type)}; INSERT INTO tickets (title) VALUES (''), (''), (''); DELETE FROM tickets`;
      const { server, ada } = await start(tickets, ddl, undefined, open);
      for (const id of refusedIds) expect(await ada.write(create(id))).toMatchObject(ahead);
      expect(await ada.write(create(allowedIds[0]!), op('set', 'tickets', refusedIds[0]))).toMatchObject(ahead);
      for (const id of allowedIds) expect((await ada.write(create(id))).error).toBeUndefined();
      await server.sql(`INSERT INTO tickets (title) SELECT '' FROM generate_series(1, 20)`);
    });

    test('is refused before the first number is taken, and after a restart of the sequence', async () => {
      const { server, ada } = await start(tickets, TICKETS_DDL, undefined, open);
      expect(await ada.write(create(1))).toMatchObject(ahead);
      await server.sql('ALTER SEQUENCE tickets_id_seq RESTART 41');
      expect(await ada.write(create(41))).toMatchObject(ahead);
      expect((await ada.write(create(40))).error).toBeUndefined();
    });

    test("is allowed by the field's write rule, and to tx.unrestricted", async () => {
      const { server, ada } = await start(tickets, TICKETS_DDL, undefined, {
        rules: { tickets: { read: true, write: true, fields: { id: { write: ({ id }: any) => id === 'boss' } } } },
        mutators: { put: (tx: any, id: number) => tx.unrestricted.collection('tickets').doc(id).create({}) },
      });
      expect(await ada.write(create(500))).toMatchObject(denied);
      expect((await caller(server, 'boss').write(create(500))).error).toBeUndefined();
      expect((await ada.write(call('put', 600))).error).toBeUndefined();
      expect((await ada.write(create(temporaryKey()))).rows[0][1]).toBe(1);
    });
  });
});

test('where the schema has devices choose the number, they may until the sequence is used', async () => {
  const server = await startServer(keyedBy(field.integer()), { ddl: TICKETS_DDL });
  const create = (id: number) => caller(server).write(op('create', 'tickets', id, { owner: 'ada', title: '' }));
  expect((await create(50)).error).toBeUndefined();
  await server.sql('INSERT INTO tickets DEFAULT VALUES');
  expect((await create(60)).error.message).toContain('.generated()');
});

test('a unique serial column that is not the key is guarded too, in updates as well', async () => {
  const fields = { id: field.text(), number: field.integer().generated() };
  const server = await startServer(defineSchema({ version: 1, collections: { bills: { fields } } }), {
    ddl: `CREATE TABLE bills (id text PRIMARY KEY, number serial UNIQUE); INSERT INTO bills VALUES ('a')`,
  });
  for (const write of [op('create', 'bills', 'b', { number: 2 }), op('update', 'bills', 'a', { number: 2 })])
    expect((await caller(server).write(write)).error).toMatchObject({
      code: 'invalid',
      fields: { number: expect.any(String) },
    });
});

test('a table whose statements a rule rewrites can still be updated', async () => {
  const server = await startServer(tickets, {
    ddl: `${TICKETS_DDL}; INSERT INTO tickets DEFAULT VALUES; CREATE TABLE ignored (id int);
      CREATE RULE other AS ON UPDATE TO tickets WHERE NEW.title = 'no' DO INSTEAD INSERT INTO ignored VALUES (OLD.id)`,
  });
  expect((await caller(server).write(op('update', 'tickets', 1, { title: 'yes' }))).rows[0][2].title).toBe('yes');
  expect(await caller(server).write(op('update', 'tickets', 1, { title: 'no' }))).toMatchObject(denied);
});

test('afterCommit does not run for a row that was refused inside a mutator which goes on', async () => {
  const database = await freshDatabase();
  const announced: string[] = [];
  const hooks = {
    afterCreate: (row: any, { transaction }: any) => transaction.afterCommit(() => void announced.push(row.owner)),
  };
  async function tryEach(tx: any) {
    for (const owner of ['ada', 'bob', 'ada'])
      await tx
        .collection('tickets')
        .add({ owner })
        .catch((error: unknown) => error instanceof LandfallError || Promise.reject(error));
  }
  const models = modelsFor('a model', database, undefined, { hooks });
  const server = await startServer(tickets, {
    database,
    ddl: TICKETS_DDL,
    rules: ownRules,
    models,
    mutators: { tryEach },
  });
  expect((await caller(server).write(call('tryEach'))).rows).toHaveLength(2);
  expect(announced).toEqual(['ada', 'ada']);
});

test('a row that a hook soft-deletes at once is still judged by its rule', async () => {
  const database = await freshDatabase();
  const hooks = { afterCreate: (row: any, { transaction }: any) => row.destroy({ transaction }) };
  const models = modelsFor('a model', database, undefined, {
    hooks,
    timestamps: true,
    paranoid: true,
    createdAt: false,
    updatedAt: false,
  });
  const ddl = `${TICKETS_DDL}; ALTER TABLE tickets ADD "deletedAt" timestamptz`;
  const ada = caller(await startServer(tickets, { database, ddl, rules: ownRules, models }));
  expect(await ada.write(op('create', 'tickets', temporaryKey(), { owner: 'bob' }))).toMatchObject(denied);
  expect((await ada.write(op('create', 'tickets', temporaryKey(), { owner: 'ada' }))).error).toBeUndefined();
});

describe('transactionSettings', () => {
  const AUDIT = `${TICKETS_DDL}; ALTER TABLE tickets ADD author text DEFAULT current_setting('app.user_id', true), ADD role text DEFAULT current_user`;

  test('reach rows, sets and mutators as text, and do not outlast the write', async () => {
    const user = `o'neil"); DROP TABLE tickets; --`;
    const database = await freshDatabase();
    const server = await startServer(tickets, {
      database,
      ddl: AUDIT,
      mutators: { add: async (tx: any) => void (await tx.collection('tickets').add({})) },
      transactionSettings: async ({ id }) => ({ 'app.user_id': id, 'app.level': 3, 'app.none': undefined }),
    });
    const create = () => op('create', 'tickets', temporaryKey());
    await caller(server, user).write(create(), create());
    await caller(server, user).write(call('add'));
    await Promise.all([1, 2, 3, 4, 5].map(() => database.sequelize.query('INSERT INTO tickets DEFAULT VALUES')));
    const authors = await server.sql(`SELECT coalesce(author, '') AS author FROM tickets ORDER BY id`);
    expect(authors.map(({ author }) => author)).toEqual([user, user, user, '', '', '', '', '']);
  });

  test("may switch to a role that has no right on Landfall's tables", async () => {
    const { name } = await createRole();
    const ddl = `${AUDIT}; GRANT ALL ON tickets, tickets_id_seq TO ${name}`;
    const server = await startServer(tickets, { ddl, transactionSettings: () => ({ role: name }) });
    expect((await caller(server).write(op('create', 'tickets', temporaryKey()))).error).toBeUndefined();
    expect(await server.sql('SELECT role FROM tickets')).toEqual([{ role: name }]);
  });

  test('leave the rules to see what a policy hides from that role', async () => {
    const { name } = await createRole();
    const collections = {
      tickets: { ...tickets.collections.tickets, relations: { bans: many('bans', { id: 'id' }) } },
      bans: { fields: { id: field.integer() } },
    };
    const unbanned = () => ({ bans: { none: {} } });
    const server = await startServer(defineSchema({ version: 1, collections }), {
      ddl: `${TICKETS_DDL}; INSERT INTO tickets DEFAULT VALUES; CREATE TABLE bans (id int PRIMARY KEY); INSERT INTO bans VALUES (1);
        ALTER TABLE bans ENABLE ROW LEVEL SECURITY; GRANT ALL ON tickets, bans TO ${name}`,
      rules: { tickets: { read: unbanned, write: unbanned } } as any,
      transactionSettings: () => ({ role: name }),
    });
    expect((await caller(server).write(op('update', 'tickets', 1, { title: 'new' }))).error.code).toBe('not-found');
  });

  test('that are not valid write nothing, and say why', async () => {
    await expect(startServer(tickets, { transactionSettings: {} as any })).rejects.toThrow('must be a function');
    const server = await startServer(tickets, { transactionSettings: (user) => ({ 'app.user': user }) as any });
    expect(await caller(server).write(op('create', 'tickets', temporaryKey()))).toBeUndefined();
    expect(server.errors).toMatchObject([{ message: expect.stringContaining('app.user') }]);
  });
});
