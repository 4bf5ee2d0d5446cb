import { once } from 'node:events';
import { get } from 'node:http';
import { describe, expect, test, vi } from 'vitest';
import { openDevice, userNamed } from '../support/device';
import { freshDatabase } from '../support/postgres';
import { createRole, notes, NOTES_MODULE, NOTES_TABLE, OUR_TRIGGERS, triggersOn, watchNotes } from './notes';
import { useBuild } from './project';

// Each test starts several processes.
vi.setConfig({ testTimeout: 120_000 });

const newProject = useBuild();
const fails = (code: number, text: string) => ({ code, stderr: expect.stringContaining(text) });

async function notesProject(files: Record<string, string> = { 'landfall.config.mjs': NOTES_MODULE }) {
  const database = await freshDatabase();
  await database.sql(NOTES_TABLE);
  return { database, project: await newProject({ url: database.url, files }) };
}

describe('every command', () => {
  test('has help, which needs no optional package, and names the packages that it lacks', async () => {
    const { url } = await freshDatabase();
    const { run } = await newProject({ url, without: ['sequelize', 'pg', 'fastify'] });
    expect((await run('--help')).stdout).toMatch(/introspect.*serve.*migrate.*doctor.*Exit codes/s);
    expect((await run('--version')).stdout).toMatch(/^\d+\.\d+\.\d+/);
    for (const name of ['introspect', 'serve', 'migrate', 'doctor'])
      expect(await run(name, '--help')).toMatchObject({ code: 0, stdout: expect.stringContaining('DATABASE_URL') });
    expect(await run('introspect')).toMatchObject(fails(2, 'npm install sequelize pg\n'));
    expect(await run('serve', '--open')).toMatchObject(fails(2, 'npm install fastify sequelize pg\n'));
  });

  test('exits with 2 on wrong usage, and says what is wrong', async () => {
    const files = {
      'schema.mjs': NOTES_MODULE,
      'empty.mjs': 'export default {}',
      'bad.mjs': 'throw Error("Boom")',
      'typo.cjs': 'module.exports = { schema: {}, databaseURL: "" }',
    };
    const { run } = await newProject({ files });
    for (const [args, message] of [
      ['', 'Name a command'],
      ['constructor', 'no such command'],
      ['doctor --nonsense', "'--nonsense'"],
      ['doctor', 'no landfall.config.ts'],
      ['doctor --config absent.ts', 'absent.ts does not exist'],
      ['doctor --config empty.mjs', 'default export with `schema`'],
      ['doctor --config bad.mjs', 'bad.mjs cannot be used. Boom'],
      ['doctor --config typo.cjs', 'no option databaseURL'],
      ['introspect', 'Set DATABASE_URL'],
      ['introspect --out schema.json', '--out must end in'],
      ['introspect --database-url mysql://localhost/shop', 'postgres://'],
      ['serve --open', 'needs a database or a schema'],
      ['serve --open --host 0.0.0.0', 'loopback only'],
      ['serve --open --port http', 'from 0 to 65535'],
      ['serve --config schema.mjs', 'needs `authenticate`'],
    ] as const) {
      expect(await run(...args.split(' ').filter(Boolean)), args).toMatchObject(fails(2, message));
    }
  });

  test('exits with 3 if the database refuses, and never prints the password', async () => {
    const url = Object.assign(new URL((await freshDatabase()).url), { password: 'secret-word', pathname: 'absent' });
    const { run } = await newProject();
    const results = [await run('introspect', '--database-url', url.href), await run('introspect', url.href)];
    expect(results).toMatchObject([fails(3, 'The database is not available: '), fails(2, 'options only')]);
    expect(JSON.stringify(results)).not.toContain('secret-word');
  });
});

describe('serve', () => {
  test('runs a TypeScript config on embedded PostgreSQL, and keeps the data', async () => {
    const config = `import { LandfallError, type User } from 'landfall';
      import { schema } from './schema';
      export default {
        schema,
        prefix: '/api',
        authenticate: ({ headers }): User => ({ id: headers.authorization.slice(7) }),
        rules: { notes: { read: true, write: (user: User) => user.id === 'ada' } },
        mutators: { refuse() { throw new LandfallError('invalid', 'Not today'); } },
      };`;
    const project = await newProject({ files: { 'schema.ts': NOTES_MODULE, 'landfall.config.ts': config } });
    const first = await project.serve();
    expect(first.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/api$/);
    await (await watchNotes(first)).add(1, 'kept');
    const { db } = await openDevice({ schema: notes, ...first }, { user: userNamed('bo'), mutators: { refuse() {} } });
    const denied = await db.collection('notes').doc(2).create({ text: 'no' });
    await expect(denied.server).rejects.toMatchObject({ code: 'denied' });
    await expect((await (db.mutate as any).refuse()).server).rejects.toMatchObject({ message: 'Not today' });
    expect(await first.stop()).toMatchObject({ code: 0, stderr: '' });

    await (await watchNotes(await project.serve())).shows('kept');
  });

  test('--open needs no config, says what it is, takes any user, and serves loopback pages only', async () => {
    const { project } = await notesProject({});
    const { url, output } = await project.serve('--open');
    expect(output.stdout).toContain('no rules, loopback only');
    const { db } = await openDevice({ schema: notes, url }, { user: { id: 'Zoë 7' } as any });
    await db.collection('notes').doc(1).create({ text: 'open' });
    await (await watchNotes({ url })).shows('open');

    const ask = async (headers: Record<string, string>) => {
      const [response] = await once(get(`${url}/health`, { headers, agent: false }), 'response');
      return [response.resume().statusCode, response.headers['access-control-allow-origin']];
    };
    expect(await ask({ origin: 'http://localhost:5173' })).toEqual([200, 'http://localhost:5173']);
    expect(await ask({ origin: 'http://localhost.example.com' })).toEqual([403, undefined]);
    expect(await ask({ host: 'example.com' })).toEqual([403, undefined]);
    expect(await project.run('serve', '--open', '--port', new URL(url).port)).toMatchObject(fails(1, 'is in use'));
  });

  test('--open --camel serves what a plain role owns, and --remove leaves it the schema that it was given', async () => {
    const role = await createRole();
    const database = await freshDatabase();
    await database.sql(`CREATE TABLE "NOTES" ("ID" int PRIMARY KEY, "Text" text); INSERT INTO "NOTES" VALUES (1, 'a');
      ALTER TABLE "NOTES" OWNER TO ${role.name}; CREATE SCHEMA landfall AUTHORIZATION ${role.name};
      CREATE TABLE theirs (id int PRIMARY KEY); CREATE SCHEMA closed; CREATE TABLE closed.plans (id int PRIMARY KEY)`);
    const project = await newProject({ url: role.urlTo(database) });
    const server = await project.serve('--open', '--camel');
    await (await watchNotes(server)).shows('a');
    expect((await server.stop()).stderr).toBe(
      'Left out theirs: this role does not own it.\nLeft out closed.plans: this role may not use its schema.\n',
    );
    expect(await project.run('migrate', '--remove')).toMatchObject({ code: 0 });
    expect(await database.sql(`SELECT FROM pg_class WHERE relnamespace = 'landfall'::regnamespace`)).toEqual([]);
  });
});

describe('migrate', () => {
  test('installs, and --remove takes it all out again and leaves the rows', async () => {
    const { project, database } = await notesProject();
    expect(await project.run('migrate')).toMatchObject({ code: 0 });
    expect(await triggersOn(database, 'notes')).toEqual(OUR_TRIGGERS);
    await database.sql(`INSERT INTO notes VALUES (1, 'stays')`);

    const { run } = await newProject({ url: database.url });
    expect(await run('migrate', '--remove')).toMatchObject({ code: 0 });
    expect(await triggersOn(database, 'notes')).toEqual([]);
    expect(await database.sql(`SELECT FROM pg_namespace WHERE nspname = 'landfall'`)).toEqual([]);
    expect(await database.sql('UPDATE notes SET id = 2 RETURNING text')).toEqual([{ text: 'stays' }]);
    expect(await run('migrate', '--remove')).toMatchObject({ code: 0, stdout: 'Landfall is not installed here.\n' });
  });

  test('--print changes nothing, and gives SQL that does the whole job', async () => {
    const database = await freshDatabase();
    const config = `${NOTES_MODULE} export default { schema, createTables: true, databaseUrl: '${database.url}' };`;
    const { run } = await newProject({ files: { 'landfall.config.mjs': config } });
    const { stdout } = await run('migrate', '--print');
    expect(await database.sql(`SELECT FROM pg_class WHERE relname IN ('notes', 'changes')`)).toEqual([]);
    await database.sql(stdout);
    expect((await run('migrate', '--print')).stdout).toBe('-- Nothing to change.\n');

    await database.sql('CREATE TABLE landfall.not_ours ()');
    const removal = await run('migrate', '--remove', '--print');
    expect(await triggersOn(database, 'notes')).toEqual(OUR_TRIGGERS);
    await database.sql(removal.stdout);
    expect(await triggersOn(database, 'notes')).toEqual([]);
    expect(await database.sql(`SELECT tablename FROM pg_tables WHERE schemaname = 'landfall'`)).toEqual([
      { tablename: 'not_ours' },
    ]);
  });
});

describe('doctor', () => {
  test('reports what is not installed, missing triggers, drift and the size of the log', async () => {
    const { project, database } = await notesProject();
    const reports = (code: number, text: string | RegExp) => ({ code, stdout: expect.stringMatching(text) });
    expect(await project.run('doctor')).toMatchObject(reports(1, 'own tables are missing'));
    await project.run('migrate');
    await database.sql(`INSERT INTO notes VALUES (1, 'a'); DELETE FROM notes`);
    expect(await project.run('doctor', '--strict')).toMatchObject(reports(0, /^Change log: 2 entries, \d+ kB/));

    await database.sql('DROP TRIGGER landfall_insert ON notes; ALTER TABLE notes DISABLE TRIGGER landfall_update');
    expect(await project.run('doctor')).toMatchObject(
      reports(1, 'notes has triggers landfall_insert missing, landfall_update disabled'),
    );
    await database.sql('ALTER TABLE notes RENAME text TO body');
    const drift = 'Column text of table "public"."notes" does not exist';
    expect(await project.run('doctor')).toMatchObject(reports(1, drift));
    expect(await project.run('migrate')).toMatchObject(fails(1, drift));
  });

  test('warns of missing indexes, loose columns and leftover triggers, with SQL that cures them', async () => {
    const { project, database } = await notesProject();
    await project.run('migrate');
    await database.sql(`CREATE TYPE state AS ENUM ('open', 'done');
      CREATE TABLE tasks (id int PRIMARY KEY, parent int, state state NOT NULL, title text, secret text NOT NULL)`);
    await project.write(
      'landfall.config.mjs',
      `import { defineSchema, field, one } from 'landfall';
       export const schema = defineSchema({ version: 1, collections: { tasks: {
         fields: { id: field.integer(), parent: field.integer().nullable(), state: field.enum(['open']), title: field.text() },
         relations: { above: one('tasks', { parent: 'id' }) },
       } } });`,
    );
    await project.run('migrate');
    const { code, stdout } = await project.run('doctor');
    expect([code, ...stdout.match(/^Warning: .*/gm)!]).toEqual([
      0,
      expect.stringContaining('CREATE INDEX ON "public"."tasks" ("parent");'),
      expect.stringContaining('allows done, which tasks.state does not list'),
      expect.stringContaining('allows null, but tasks.title is not nullable'),
      expect.stringContaining('Column secret of table "public"."tasks" needs a value'),
      expect.stringContaining('Changes of notes are logged, but not for this schema'),
    ]);
    await database.sql(stdout.match(/(CREATE|DROP) .*;/g)!.join(''));
    expect(await project.run('doctor', '--strict')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Problems: 0. Warnings: 3.'),
    });
  });
});
