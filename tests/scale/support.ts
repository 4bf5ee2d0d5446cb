import { randomUUID } from 'node:crypto';
import { defineSchema, field } from 'landfall';
import { expect, vi, onTestFinished } from 'vitest';
import { bearerToken, startServer, type ServerSetup } from '../support/server';

export const board = defineSchema({
  version: 1,
  collections: {
    cards: { fields: { id: field.integer(), team: field.text(), owner: field.text().nullable(), text: field.text() } },
  },
});

type Member = { id: string; team: string };
export type Board = Awaited<ReturnType<typeof startBoard>>;

/** A user's id is `team/name`. By default each reads the cards of their team. */
export async function startBoard(setup: ServerSetup<typeof board, Member> = {}) {
  const server = await startServer<typeof board, Member>(board, {
    authenticate: (request) => ({ id: bearerToken(request)!, team: bearerToken(request)!.split('/')[0]! }),
    rules: { cards: { read: ({ team }) => ({ team }), write: true } },
    ...setup,
  });
  return {
    ...server,
    holding: (pulls: number) => expect.poll(() => server.counter('held_pulls')).toBe(pulls),
    add: (id: number, team: string, owner: string | null = null) =>
      server.sql('INSERT INTO cards VALUES ($1, $2, $3, $4)', [id, team, owner, `card ${id}`]),
    /** Gives a function that says by how much each counter has risen since. */
    async mark(...names: string[]) {
      const read = () => Promise.all(names.map(server.counter));
      const before = await read();
      return async () => (await read()).map((value, i) => value - before[i]!);
    },
  };
}

/** A device at the level of the protocol, which has fetched its one range. */
export async function join({ app }: Board, user: string, where?: object) {
  const envelope = { protocol: 1, version: 1, user, device: randomUUID() };
  const post = async (route: string, message: object) => {
    const headers = { authorization: `Bearer ${user}` };
    return (
      await app.inject({ method: 'POST', url: `/sync/${route}`, headers, payload: { ...envelope, ...message } })
    ).json();
  };
  const query = { collection: 'cards', where };
  const { cursor } = await post('pull', { waitMs: 0, ranges: [{ query, fetch: 100 }] });
  const device = {
    cursor: cursor as string,
    async pull(waitMs = 25_000) {
      const ranges = [{ query, held: { through: null, digests: [[0]] } }];
      const answer = await post('pull', { cursor: device.cursor, waitMs, ranges });
      device.cursor = answer.cursor;
      const ids: number[] = (answer.ranges?.[0]?.nodes[0].put ?? []).map(([, row]: any) => row.id);
      return { ...answer, ids: ids.sort() };
    },
    async create(key: number, team: string) {
      const operations = [{ type: 'create', collection: 'cards', key, data: { team, text: 'new' } }];
      return (await post('push', { writes: [{ id: randomUUID(), seenAt: Date.now(), operations }] })).receipts[0].id;
    },
  };
  return device;
}

export function joinTeam(server: Board, team: string, size: number) {
  return Promise.all(Array.from({ length: size }, (_, i) => join(server, `${team}/${i}`)));
}

/** Counts the calls of a method until the test ends. */
export function countCalls(prototype: any, method: string) {
  const spy = vi.spyOn(prototype, method);
  onTestFinished(() => spy.mockRestore());
  return spy.mock;
}
