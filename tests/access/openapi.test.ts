import Ajv from 'ajv/dist/2020';
import { defineMutators, increment } from 'landfall';
import { expect, test } from 'vitest';
import { isSynced, openDevice, record } from '../support/device';
import type { TestServer } from '../support/server';
import { caller, envelope, office, startOffice } from './support';

/** Checks messages against the served description, which is made to forbid the properties that it does not name. */
async function describedBy({ url }: TestServer<any>) {
  const closed = (_name: string, value: any) =>
    value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value;
  const document = JSON.parse(await (await fetch(`${url}/openapi.json`)).text(), closed);
  const ajv = new Ajv({ strict: false });
  const faults = (part: any, message: unknown) => {
    const { schema } = part.content['application/json'];
    const validate = (part.validate ??= ajv.compile({ ...schema, components: document.components }));
    return validate(message) ? [] : validate.errors;
  };
  const operation = (route: string) => Object.values<any>(document.paths[`/${route}`])[0];
  return {
    document,
    request: (route: string, body: unknown) => faults(operation(route).requestBody, body),
    response: (route: string, status: number, body: unknown) => faults(operation(route).responses[status], body),
  };
}

test("a real client's requests and the server's answers are as described", async () => {
  const mutators = defineMutators(office, { echo: async (_tx, args: { n: number }) => args });
  const server = await startOffice({ mutators });
  await server.sql("INSERT INTO tasks (id, project) SELECT n, 'p1' FROM generate_series(10, 40) n");
  const device = await openDevice(server, { mutators });
  const { db, wire } = device;
  const tasks = db.collection('tasks');
  const seen = record(tasks.query({ where: { rank: { lt: 9 } }, include: { parent: true }, count: true }).watch());
  await record(tasks.query({ limit: 2 }).watch()).until(isSynced);
  await seen.until(isSynced);

  await device.goOffline();
  await tasks.doc('t3').set({ project: 'p1' });
  await tasks.doc('t3').update({ rank: increment(1), title: 'Rake' });
  await tasks.doc('t1').update({ title: 'Mine' });
  await db.mutate.echo({ n: 1 });
  await server.sql("UPDATE tasks SET title = 'Theirs', rank = 9 WHERE id = 't1'; DELETE FROM tasks WHERE id = 't2'");
  await device.goOnline();
  await db.flush();
  await seen.until((snapshot) => isSynced(snapshot) && snapshot.total === 32);
  await server.sql('TRUNCATE members; INSERT INTO members VALUES ($$p1$$, $$ada$$); UPDATE tasks SET rank = 3');
  await seen.until(({ total }) => total === 33);

  const described = await describedBy(server);
  for (const { route, request, response } of wire.exchanges) {
    expect(described.request(route, request)).toEqual([]);
    if (response) expect(described.response(route, 200, JSON.parse(response))).toEqual([]);
  }
  const traffic = JSON.stringify(wire.exchanges);
  for (const part of ['conflict', 'result', 'transforms', 'gone', 'left', 'replace', 'needBuckets', 'digests'])
    expect(traffic).toContain(part);
  expect(described.request('pull', envelope())).not.toEqual([]);
});

test('each refusal is as described', async () => {
  const server = await startOffice({ minVersion: 1, limits: { requestsPerMinute: 3 } });
  const ada = caller(server);
  const answers = [
    await ada.pull({}, { authorization: '' }),
    await ada.pull({}, { authorization: '', cookie: 'a=1', 'sec-fetch-site': 'cross-site' }),
    await ada.pull({}, { 'content-type': 'text/plain' }),
    await ada.post('pull', '{'),
    await ada.post('pull', '['.repeat(999) + ']'.repeat(999)),
    await ada.pull({ version: 0 }),
    await ada.pull(),
  ];
  expect(answers.map(({ status }) => status)).toEqual([401, 403, 415, 400, 413, 426, 429]);
  const described = await describedBy(server);
  for (const { status, body } of answers) expect(described.response('pull', status, body)).toEqual([]);
  expect(described.response('health', 200, (await server.app.inject('/sync/health')).json())).toEqual([]);
});

test.each([true, false])(
  "it lists exactly the routes, and nothing of the app's schema (metrics: %s)",
  async (metrics) => {
    const server = await startOffice({ metrics });
    const { document } = await describedBy(server);
    const listed = Object.entries<object>(document.paths).map(
      ([path, item]) => `${document.servers[0].url}${path} (${Object.keys(item)[0]!.toUpperCase()}`,
    );
    expect(listed.sort()).toEqual(
      server.app
        .printRoutes({ commonPrefix: false })
        .match(/\/\S+ \(\w+/g)!
        .sort(),
    );
    expect(JSON.stringify(document)).not.toMatch(/tasks|secret/);
  },
);
