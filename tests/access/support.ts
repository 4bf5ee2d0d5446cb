import { randomUUID } from 'node:crypto';
import { defineSchema, field, many, one } from 'landfall';
import { bearerToken, startServer, type ServerSetup } from '../support/server';

export const office = defineSchema({
  version: 1,
  collections: {
    projects: {
      fields: { id: field.text(), name: field.text(), team: field.integer().default(0) },
      relations: { members: many('members', { id: 'project' }), tasks: many('tasks', { id: 'project' }) },
    },
    members: { key: ['project', 'person'], fields: { project: field.text(), person: field.text() } },
    tasks: {
      fields: {
        id: field.text(),
        project: field.text(),
        owner: field.text().default('ada'),
        title: field.text().default(''),
        rank: field.integer().default(0),
        secret: field.text().nullable().restricted(),
        extra: field.json().nullable(),
      },
      relations: { parent: one('projects', { project: 'id' }) },
    },
  },
});

export type Person = { id: string; team?: number | null };

export const isMember = ({ id }: Person) => ({ members: { some: { person: id } } });
export const inMyProject = (user: Person) => ({ parent: { is: isMember(user) } });
export const isMine = ({ id }: Person) => ({ owner: id });

/** Members see their projects and those projects' tasks; a task's secret is its owner's. */
export const memberRules = {
  projects: { read: isMember },
  members: { read: ({ id }: Person) => ({ person: id }) },
  tasks: { read: inMyProject, write: inMyProject, fields: { secret: { read: isMine } } },
};

/** Ada is a member of `p1` only, and Bob of both projects. All that Ada may not see contains `HIDDEN`. */
export async function startOffice(setup: ServerSetup<typeof office, Person> = {}) {
  const server = await startServer<typeof office, Person>(office, {
    rules: memberRules,
    authenticate: (request) => (bearerToken(request) ? { id: bearerToken(request)! } : null),
    ...setup,
  });
  await server.sql(`
    INSERT INTO projects (id, name, team) VALUES ('p1', 'Garden', 1), ('HIDDEN-p', 'HIDDEN name', 2);
    INSERT INTO members VALUES ('p1', 'ada'), ('p1', 'bob'), ('HIDDEN-p', 'bob');
    INSERT INTO tasks (id, project, owner, title, rank, secret) VALUES
      ('t1', 'p1', 'ada', 'Dig', 1, 'spade'), ('t2', 'p1', 'bob', 'Sow', 2, 'HIDDEN seed'),
      ('HIDDEN-t', 'HIDDEN-p', 'bob', 'HIDDEN title', 3, 'HIDDEN secret')`);
  return server;
}

export const DEVICE = '00000000-0000-4000-8000-000000000001';

export const envelope = (user = 'ada') => ({ protocol: 1, version: 1, user, device: DEVICE });

export const writeOf = (...operations: object[]) => ({ id: randomUUID() as string, seenAt: 0, operations });

export const onTask = (type: string, key: string, data: object = {}, rest: object = {}) => ({
  type,
  collection: 'tasks',
  key,
  data,
  ...rest,
});

/** Speaks the protocol over real HTTP, with no client in between. */
export function caller({ url }: { url: string }, user = 'ada') {
  async function post(route: string, body: unknown, headers: Record<string, string> = {}) {
    const response = await fetch(`${url}/${route}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', authorization: `Bearer ${user}`, ...headers },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    const text = await response.text();
    return { status: response.status, headers: response.headers, text, body: JSON.parse(text) };
  }
  const pull = (rest: object = {}, headers?: Record<string, string>) =>
    post('pull', { ...envelope(user), waitMs: 0, ranges: [], ...rest }, headers);
  const push = (...writes: object[]) => post('push', { ...envelope(user), writes });
  return {
    post,
    pull,
    push,
    /** The receipt of one new write. */
    write: async (...operations: object[]) => (await push(writeOf(...operations))).body.receipts[0],
    /** The answer for one new range, with its count. */
    read: async (query: object) => (await pull({ ranges: [{ query, fetch: 100, total: null }] })).body.ranges[0],
  };
}

/** Every record in a device's IndexedDB, as JSON text by store. */
export async function storedText(indexedDB: IDBFactory) {
  const result = <T>(request: IDBRequest<T>) =>
    new Promise<T>((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  const stores: Record<string, string> = {};
  for (const { name } of await indexedDB.databases()) {
    const db = await result(indexedDB.open(name!));
    for (const store of Array.from(db.objectStoreNames))
      stores[store] =
        (stores[store] ?? '') + JSON.stringify(await result(db.transaction(store).objectStore(store).getAll()));
    db.close();
  }
  return stores;
}

/** The names of the stores that hold `text`. */
export async function storesWith(indexedDB: IDBFactory, text: string) {
  return Object.entries(await storedText(indexedDB)).flatMap(([name, stored]) => (stored.includes(text) ? [name] : []));
}
