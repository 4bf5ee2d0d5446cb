import type { IncomingMessage } from 'node:http';
import { defineSchema, field } from 'landfall';
import type { Client, Status } from 'landfall/client';
import { expect } from 'vitest';
import { layCable } from '../../support/cable';
import { bearerToken, startServer } from '../../support/server';
import { PATIENCE } from './demo-screen';
import type { Session } from './engines';

const schema = defineSchema({
  version: 1,
  collections: {
    notes: { fields: { id: field.uuid(), text: field.text(), likes: field.integer().default(0) } },
    files: { fields: { id: field.integer(), content: field.text() } },
  },
});

// What notes-app/app.js puts on its window.
declare global {
  const Landfall: typeof import('landfall') & typeof import('landfall/client');
  const opened: Promise<void>;
  const db: Client<typeof schema>;
  const syncStatus: Status;
  const resets: number;
  /** What became of each `write.server`: the row, or the error's code. */
  var outcomes: unknown[] | undefined;
}

const FIRST_NOTE = '00000000-0000-4000-8000-000000000001';

/** The notes app's server, with one note, "First", behind a cable. */
export async function startNotesServer() {
  const stuckPushes = new Map<string, Promise<void>>();
  const server = await startServer(schema, {
    cors: { origin: '*' },
    async authenticate(request) {
      if (request.url.endsWith('/push')) await stuckPushes.get(bearerToken(request)!);
      return { id: 'u1' };
    },
  });
  await server.sql(`INSERT INTO notes (id, text) VALUES ('${FIRST_NOTE}', 'First')`);

  const open = new Set<IncomingMessage>();
  server.app.server.on('request', (request, response) => {
    if (request.method === 'POST') open.add(request);
    response.on('close', () => open.delete(request));
  });
  const cable = await layCable(Number(new URL(server.url).port));

  return {
    sql: server.sql,
    cable,
    /** The end of the app's address, for the tab of this name. */
    search: (tab: string) => `?${new URLSearchParams({ sync: `${cable.url}sync`, token: tab })}`,
    notes: async () =>
      (await server.sql('SELECT text, likes FROM notes ORDER BY text')).map(({ text, likes }) => `${text} ${likes}`),
    /** For each request to this route that has no answer yet, the tab that sent it. */
    waiting: (route: 'pull' | 'push') =>
      [...open].filter(({ url }) => url!.endsWith(route)).map(({ headers }) => headers.authorization!.slice(7)),
    /** Keeps a tab's pushes waiting at the door until the result is called. */
    delayPushes(tab: string) {
      let admit!: () => void;
      stuckPushes.set(tab, new Promise((resolve) => (admit = resolve)));
      return admit;
    },
  };
}

/** One tab of the notes app. */
export class NotesTab<P extends Pick<Session, 'evaluate'> = Pick<Session, 'evaluate'>> {
  constructor(readonly page: P) {}

  lines = () => this.page.evaluate(() => Array.from(document.querySelectorAll('li'), (item) => item.textContent));
  status = () => this.page.evaluate(() => opened.then(() => syncStatus));
  outcomes = () => this.page.evaluate(() => globalThis.outcomes ?? []);

  shows = (...lines: string[]) => expect.poll(this.lines, PATIENCE).toEqual(lines);
  reports = (status: Partial<Status>) => expect.poll(this.status, PATIENCE).toMatchObject(status);

  add = (text: string) => this.page.evaluate(write, text, FIRST_NOTE);
  /** Adds one to the first note's likes, so a write that took effect twice would show. */
  like = () => this.page.evaluate(write, '', FIRST_NOTE);
}

async function write(text: string, likedId: string) {
  const notes = db.collection('notes');
  const { server } = await (text ? notes.add({ text }) : notes.doc(likedId).update({ likes: Landfall.increment(1) }));
  void server.catch(({ code }) => code).then((outcome) => (globalThis.outcomes ??= []).push(outcome));
}
