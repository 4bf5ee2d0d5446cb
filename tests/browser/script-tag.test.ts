import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as shared from 'landfall';
import * as client from 'landfall/client';
import { expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser';
import { ENGINES, newProfile } from './support/engines';
import { NotesTab, startNotesServer } from './support/notes';
import { buildNotesApp } from './support/script-build';

for (const engine of ENGINES) {
  describeInBrowser(
    `the <script> build, in ${engine.name}`,
    () => {
      const folder = buildNotesApp();

      it('runs from file://, and syncs what was written offline before a restart', async () => {
        const server = await startNotesServer();
        const url = pathToFileURL(join(folder(), 'index.html')).href + server.search('only');
        const errors: string[] = [];
        const start = await newProfile(engine, errors);

        const before = new NotesTab(await start(url));
        await before.shows('First 0');
        const names = await before.page.evaluate(() => Object.keys(Landfall));
        expect(names.sort()).toEqual(Object.keys({ ...shared, ...client }).sort());
        server.cable.cut();
        await before.like();
        await before.add('Second');
        await before.page.quit();

        const after = new NotesTab(await start(url));
        await after.shows('First 1 pending', 'Second 0 pending');
        await after.reports({ connection: 'offline', pending: 2, durable: true });
        server.cable.mend();
        await after.shows('First 1', 'Second 0');
        expect(await server.notes()).toEqual(['First 1', 'Second 0']);
        expect(errors).toEqual([]);

        // The policy is in force here too, and each engine reports what breaks it.
        await after.page.evaluate(() => void setTimeout(() => setTimeout('document.title = "evaluated"')));
        await expect.poll(() => errors.join()).toMatch(/Content.Security.Policy/);
      });
    },
    engine.needs,
  );
}
