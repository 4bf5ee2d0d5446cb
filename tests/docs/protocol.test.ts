import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import {
  parseEnvelope,
  parsePullRequest,
  parsePullResponse,
  parsePushRequest,
  parsePushResponse,
} from '@landfall/shared';
import { createJiti } from 'jiti';
import { defineSchema, field } from 'landfall';
import { describe, expect, it } from 'vitest';
import { startServer } from '../support/server';
import { filesOf, readPage, root, samplesOf } from './pages';

const PAGE = 'docs/protocol.md';

const schema = defineSchema({
  version: 1,
  collections: { notes: { fields: { id: field.uuid(), text: field.text() } } },
});

async function smallClientWith(rows: number) {
  const server = await startServer(schema);
  await server.sql(`INSERT INTO notes SELECT gen_random_uuid(), 'Note ' || n FROM generate_series(1, ${rows}) n`);
  const jiti = createJiti(import.meta.url, { fsCache: false, moduleCache: false });
  const filename = join(root, 'small-client.ts');
  const { smallClient } = jiti.evalModule(filesOf(PAGE)['small-client.ts']!, { filename }) as any;
  const client = smallClient(server.url, 'ada', 'ada', 'notes');

  async function expectTrueCopy(pulled = client.pull()) {
    const copy = (await pulled).sort((a: any, b: any) => (a.id < b.id ? -1 : 1));
    expect(copy).toEqual(await server.sql('SELECT id, text FROM notes ORDER BY id'));
  }
  await expectTrueCopy();
  return { server, client, expectTrueCopy };
}

describe("the protocol page's client, which shares no code with Landfall", () => {
  it('downloads in pages, and is woken by a change', async () => {
    const { server, client, expectTrueCopy } = await smallClientWith(1200);
    const held = client.pull(25_000);
    await expect.poll(() => server.counter('held_pulls')).toBe(1);
    await server.sql(`DELETE FROM notes WHERE text = 'Note 1'; UPDATE notes SET text = 'New' WHERE text = 'Note 2'`);
    await expectTrueCopy(held);
    expect(await server.counter('reconciliations_total')).toBe(0);
  });

  it('writes once, however often it pushes', async () => {
    const { client, expectTrueCopy } = await smallClientWith(1);
    const [id, key] = [randomUUID(), randomUUID()];
    const create = { type: 'create', key, data: { text: 'Hello' } };
    const receipt = { id, rows: [['notes', key, { id: key, text: 'Hello' }]], startedFrom: [null] };
    expect([await client.push(id, create), await client.push(id, create)]).toEqual([receipt, receipt]);
    expect(await client.push(randomUUID(), create)).toMatchObject({ error: { code: 'already-exists' } });
    await expectTrueCopy();
  });

  it.each([
    ['one digest', 5],
    ['buckets, over several answers', 6000],
  ])('reconciles by %s', async (_how, rows) => {
    const { server, expectTrueCopy } = await smallClientWith(rows);
    await server.sql(`
      CREATE TEMP TABLE kept ON COMMIT DROP AS SELECT id, text || '!' FROM notes WHERE text <> 'Note 1';
      TRUNCATE notes;
      INSERT INTO notes TABLE kept`);
    await expectTrueCopy();
    expect(await server.counter('reconciliations_total')).toBeGreaterThan(0);
  });
});

it("the protocol page's messages pass the checks of the side that gets them", () => {
  const messages = samplesOf(readPage(PAGE)).filter(({ language }) => language === 'json');
  const [push, pushed, pull, pulled] = messages.map(({ code }) => JSON.parse(code));
  expect(parsePushRequest(parseEnvelope(push))).toEqual(push);
  expect(parsePushResponse(pushed)).toEqual(pushed);
  expect(parsePullRequest(parseEnvelope(pull))).toEqual(pull);
  expect(parsePullResponse(pulled)).toEqual(pulled);
});
