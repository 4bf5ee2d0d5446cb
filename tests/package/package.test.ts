import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { publint } from 'publint';
import { build, createLogger, type Rolldown } from 'vite';
import { beforeAll, describe, expect, it } from 'vitest';
import { filesOf, readPage, root } from '../docs/pages';
import { freshDatabase } from '../support/postgres';
import { apiReport, exportedNames } from './api-report';
import { installApp, QUICK_START, type App } from './app';
import { ENTRIES, makeRelease, run, type Release } from './release';

// These tests are in one file so that they share one build, one tarball and one install of it.
const SLOW = { timeout: 900_000 };
const TSC = join(root, 'node_modules/typescript/bin/tsc');

let release: Release;
beforeAll(async () => {
  release = await makeRelease();
  return () => rm(release.folder, { recursive: true, force: true, maxRetries: 5 });
}, SLOW.timeout);

/** Runs the README's files as it says: the client with no server, then the server. */
async function runQuickStart(app: App) {
  await app.copySamples('README.md');
  const [clientFile, serverFile] = QUICK_START.filter(([program]) => program === 'node').map(([, file]) => file!);
  const client = app.start(clientFile!);
  expect(await client.printed('Stored on this device')).not.toContain('Committed');
  await client.printed('{ notes: 1, hasPendingWrites: true }');

  const server = app.start(serverFile!);
  await server.printed('Listening at');
  expect(await client.ended).toEqual({ code: 0, output: expect.stringMatching(/Committed[^]*text: 'Hello'/) });

  // A second device starts empty, so the first note can only come from PostgreSQL.
  await app.write({ 'reader.mjs': (await app.read(clientFile!)).replace(/const write =[^]*/, READ_AND_CLOSE) });
  expect(await app.node('reader.mjs')).toContain('From the server: Hello');
}

const READ_AND_CLOSE = `
  const { rows } = await page.get({ source: 'server' });
  console.log('From the server:', rows.map(({ text }) => text).join());
  await db.close();`;

describe('the tarball', SLOW, () => {
  it('passes publint', async () => {
    const tarball = new Uint8Array(await readFile(release.tarball)).buffer;
    expect((await publint({ pack: { tarball }, strict: true })).messages).toEqual([]);
  });

  it('passes are-the-types-wrong', async () => {
    const entrypoints = ENTRIES.map((entry) => entry.replace('landfall', '.'));
    const attw = join(root, 'tests/node_modules/.bin/attw');
    // That rule is about Node versions that cannot require() an ES module. The CommonJS tests below show that ours can.
    const args = ['--ignore-rules', 'cjs-resolves-to-esm', '--no-definitely-typed', '--entrypoints', ...entrypoints];
    await expect(run(release.folder, attw, release.tarball, ...args)).resolves.toContain('landfall/client');
  });

  it('holds the build and nothing else', async () => {
    const files = (await run(release.folder, 'tar', '-tzf', release.tarball)).trim().split('\n');
    expect(files.filter((file) => !file.startsWith('package/dist/')).sort()).toEqual(
      ['LICENSE', 'README.md', 'package.json'].map((name) => `package/${name}`),
    );
  });
});

describe('the public API', SLOW, () => {
  let report: string;
  beforeAll(() => void (report = apiReport(release.clone)), SLOW.timeout);

  it('is as its report says; `npm run api-report` accepts a change', async () => {
    await expect(report).toMatchFileSnapshot('landfall.api.md');
  });

  it('is all named in the docs', () => {
    const names = exportedNames(report);
    expect(Object.keys(names).sort()).toEqual([...ENTRIES].sort());
    const words = new Set((readPage('docs/api.md') + readPage('docs/bindings.md')).match(/\w+/g));
    expect(Object.values(names).flatMap((each) => each.filter((name) => !words.has(name)))).toEqual([]);
  });
});

describe('installed from a git URL', SLOW, () => {
  it("runs the README's quick start", async () => {
    await runQuickStart(await installApp(join(release.folder, 'from-git'), release.gitUrl));
  });
});

describe('installed from the tarball', SLOW, () => {
  let app: App;
  beforeAll(async () => {
    app = await installApp(join(release.folder, 'from-tarball'), release.tarball);
  }, SLOW.timeout);

  it("runs the README's quick start", () => runQuickStart(app));

  it("passes the testing page's tests", async () => {
    await app.copySamples('docs/testing.md');
    const tests = Object.keys(filesOf('docs/testing.md')).filter((name) => name.includes('.test.'));
    expect(await app.node('--test', '--test-reporter=tap', ...tests)).toContain('# pass 3\n# fail 0');
  });

  it("serves a CommonJS Sequelize app's own models", async () => {
    const { url, sql } = await freshDatabase();
    const port = await app.copySamples('docs/api.md');
    await app.start('app.cjs', { DATABASE_URL: url }).printed('Listening at');
    await app.write({
      'order.cjs': `
        require('fake-indexeddb/auto');
        const { defineSchema, field } = require('landfall');
        const fields = { id: field.integer().generated(), customer: field.text() };
        const schema = defineSchema({ version: 1, collections: { orders: { fields } } });
        const options = { schema, url: 'http://127.0.0.1:${port}/sync', user: { id: 'u1', token: () => 'secret' } };
        require('landfall/client').openClient(options).then(async (db) => {
          const write = await db.collection('orders').add({ customer: 'Acme' });
          await write.server.finally(() => db.close());
        });`,
    });
    await app.node('order.cjs');
    expect(await sql('SELECT * FROM "Orders"')).toMatchObject([
      { id: 1, customer: 'Acme', updatedAt: expect.any(Date) },
    ]);
  });

  it.each(['refuses connections', 'never answers'])(
    'leaves nothing running after close(), if the server %s',
    async (how) => {
      await app.copySamples('README.md');
      await app.write({
        'closing.mjs': `
        import 'fake-indexeddb/auto';
        import { once } from 'node:events';
        import { createServer } from 'node:net';
        import { openClient } from 'landfall/client';
        import { filter, firstValueFrom } from 'rxjs';
        import { schema } from './schema.mjs';

        const server = createServer((socket) => socket.resume().unref()).listen(0, '127.0.0.1');
        await once(server, 'listening');
        const url = 'http://127.0.0.1:' + server.address().port;
        const isSilent = ${how === 'never answers'};
        const asked = isSilent ? once(server, 'connection') : server.close();
        const db = await openClient({ schema, url, user: { id: 'u1' } });
        db.collection('notes').query().watch().subscribe(() => {});
        await db.collection('notes').add({ owner: 'u1', text: 'Hello' });
        await (isSilent ? asked : firstValueFrom(db.status$.pipe(filter(({ connection }) => connection === 'offline'))));
        await db.close();
        server.close();
        console.log('Timers:', process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length);`,
      });
      expect(await app.node('closing.mjs')).toBe('Timers: 0\n');
    },
  );

  it('gives a Vite build of the client no Node module and no server code', async () => {
    await app.copySamples('README.md');
    await app.write({
      'page.mjs': (await app.read('client.mjs')).replace(/import 'fake-indexeddb.*/, ''),
      'index.html': '<script type="module" src="page.mjs"></script>',
    });
    const warnings: string[] = [];
    const customLogger = { ...createLogger('silent'), warn: (text: string) => void warnings.push(text) };
    const built = await build({
      root: app.folder,
      configFile: false,
      logLevel: 'warn',
      customLogger,
      build: { write: false },
    });
    const modules = (built as Rolldown.RolldownOutput).output.flatMap((file) =>
      'moduleIds' in file ? file.moduleIds : [],
    );
    const packages = new Set(modules.flatMap((id) => /node_modules\/([^/]+)/.exec(id)?.[1] ?? []));

    expect([...packages].filter((name) => name !== 'tslib').sort()).toEqual(['axios', 'landfall', 'rxjs']);
    expect(modules.filter((id) => /browser-external|node:|landfall\/dist\/(server|cli|plugin)\b/.test(id))).toEqual([]);
    expect(warnings).toEqual([]);
  });

  it('types an app, in either kind of module, and lets it declare what it exports', async () => {
    await app.copySamples('README.md');
    const source = `
      import { arrayUnion, defineMutators, defineSchema, field, many } from 'landfall';
      import { openClient, type Problem } from 'landfall/client';
      import { startEmbeddedPostgres } from 'landfall/server';

      const fields = { id: field.uuid(), tags: field.array(field.text()), extra: field.json().nullable() };
      export const schema = defineSchema({
        version: 1,
        collections: { notes: { fields, relations: { twins: many('notes', { id: 'id' }) } } },
      });
      export const mutators = defineMutators(schema, { remove: (tx, id: string) => tx.collection('notes').doc(id).delete() });
      export const open = () => openClient({ schema, mutators, url: '/sync', user: { id: 'u1' } });
      export const add = async () => (await open()).collection('notes').add({ tags: [] });
      export const list = async () => (await open()).collection('notes').query({ include: { twins: true } }).watch();
      export const retry = (problem: Problem<typeof schema>) => problem.retry();
      export const tagging = arrayUnion('new');
      export const start = () => startEmbeddedPostgres();
      // @ts-expect-error The types are not 'any'.
      export const wrong = async () => (await open()).collection('notes').add({ tags: 1 });`;
    await app.write({ 'modern.mts': source, 'modern.cts': source, 'classic.ts': source });
    const tsc = (options: string) =>
      app.node(TSC, ...`--strict --target es2022 --declaration --outDir types ${options}`.split(' '));
    await tsc('--module nodenext modern.mts modern.cts');
    await tsc('--module commonjs --skipLibCheck classic.ts');
    expect(await app.read('types/classic.d.ts')).toContain('import("landfall/client").RowWrite');
  });

  it('has the command', async () => {
    expect(await run(app.folder, 'npx', '--no', '--', 'landfall', '--help')).toContain('introspect');
  });
});
