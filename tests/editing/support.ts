import { defineSchema, field, many, one } from 'landfall';
import { openDevice, type DeviceOptions } from '../support/device';
import { startServer, type ServerSetup } from '../support/server';
import { watched } from '../writes/support';

export const notebook = defineSchema({
  version: 1,
  collections: {
    notes: {
      fields: {
        id: field.integer().generated(),
        title: field.text(),
        body: field.text({ merge: 'words' }).default(''),
        meta: field.json<any>({ merge: 'keys' }).default({}),
        state: field.enum(['open', 'done']).default('open'),
        stars: field.integer().default(0),
        tags: field.array(field.text()).default([]),
        double: field.integer().generated(),
        dueAt: field.timestamp().generated(),
        dueOn: field.date().generated(),
        touchedAt: field.timestamp().generated(),
      },
      relations: { comments: many('comments', { id: 'note' }) },
    },
    comments: {
      fields: { id: field.uuid(), note: field.integer(), text: field.text() },
      relations: { parent: one('notes', { note: 'id' }) },
    },
  },
});

/** `updates` lists the title and body after each UPDATE. */
export const NOTEBOOK_DDL = `
  CREATE TABLE notes (
    id serial PRIMARY KEY, title text NOT NULL, body text NOT NULL DEFAULT '', meta jsonb NOT NULL DEFAULT '{}',
    state text NOT NULL DEFAULT 'open', stars int NOT NULL DEFAULT 0, tags text[] NOT NULL DEFAULT '{}',
    double int GENERATED ALWAYS AS (2 * stars) STORED, "dueAt" timestamptz NOT NULL DEFAULT now() + '30 days',
    "dueOn" date NOT NULL DEFAULT current_date + 30, "touchedAt" timestamptz NOT NULL DEFAULT now()
  );
  CREATE TABLE comments (id uuid PRIMARY KEY, note int NOT NULL REFERENCES notes, text text NOT NULL);
  CREATE TABLE updates (title text, body text, touched boolean);
  CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    INSERT INTO updates VALUES (NEW.title, NEW.body, NEW."touchedAt" <> OLD."touchedAt");
    NEW."touchedAt" = clock_timestamp();
    RETURN NEW;
  END $$;
  CREATE TRIGGER touch BEFORE UPDATE ON notes FOR EACH ROW EXECUTE FUNCTION touch();
  INSERT INTO notes (title, body) VALUES ('A', 'one two three four five'), ('Other', '')`;

/** A server with two notes, and a device that shows them. */
export async function openNotebook(
  setup: ServerSetup<typeof notebook, { id: string }> = {},
  options: DeviceOptions<typeof notebook, any> = {},
) {
  const server = await startServer(notebook, { ddl: NOTEBOOK_DDL, ...setup });
  const device = await openDevice(server, options);
  const notes = device.db.collection('notes');
  const list = await watched(notes.query({ orderBy: 'id', include: { comments: true } }));
  return {
    server,
    device,
    db: device.db,
    notes,
    list,
    note: notes.doc(1),
    /** The first note as it is shown now. */
    shown: () => list.last.rows.find(({ id }) => id === 1)!,
    stored: async (id = 1) => (await server.sql('SELECT * FROM notes WHERE id = $1', [id]))[0],
    /** Changes the first note by SQL. */
    change: (assignments: string) => server.sql(`UPDATE notes SET ${assignments} WHERE id = 1`),
  };
}
