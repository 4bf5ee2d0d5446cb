import { describe, expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser';
import { buildApp } from './page';

declare const app: any;

describeInBrowser('typing in a box that useField binds', () => {
  const setUp = buildApp('notes-app');

  describe.each(['React', 'Vue'])('in %s', (framework) => {
    async function openNote(text: string, caret: number) {
      const { server, open } = await setUp();
      const [{ id }] = (await server.sql(`UPDATE products SET note = '${text}' RETURNING id`)) as [{ id: string }];
      const page = await open({ framework, id });
      const box = page.locator('textarea');
      const shows = (value: string) => expect.poll(() => box.inputValue()).toBe(value);
      await shows(text);
      await box.focus();
      await box.evaluate((element: HTMLTextAreaElement, at) => element.setSelectionRange(at, at), caret);
      const stored = async () => (await server.sql(`SELECT note FROM products WHERE id = '${id}'`))[0]!.note;
      return {
        page,
        shows,
        stored,
        devTools: await page.context().newCDPSession(page),
        async saves(value: string) {
          await expect.poll(stored).toBe(value);
          await page.evaluate(() => app.db.flush());
          await shows(value);
        },
        async changeRemotely(value: string) {
          await server.sql(`UPDATE products SET note = '${value}'`);
          const cached = () => page.evaluate(async () => (await app.doc.get({ source: 'cache' })).row.note);
          await expect.poll(cached).toBe(value);
        },
      };
    }

    it('keeps the caret through slow keys, fast keys and remote changes', async () => {
      const { page, saves, shows, changeRemotely } = await openNote('hello', 0);
      await page.keyboard.type('ABC', { delay: 30 });
      await saves('ABChello');
      const burst = ' the quick brown fox jumps over the lazy dog ';
      await page.keyboard.type(`${burst}x`);
      await page.keyboard.press('Backspace');
      await saves(`ABC${burst}hello`);

      await changeRemotely(`Title: ABC${burst}hello world`);
      await shows(`Title: ABC${burst}hello world`);
      await page.keyboard.type('12');
      await saves(`Title: ABC${burst}12hello world`);
    });

    it('lets an input method compose, and overwrites no change that arrives meanwhile', async () => {
      const { page, devTools, saves, shows, stored, changeRemotely } = await openNote('hello', 0);
      const compose = (text: string) =>
        devTools.send('Input.imeSetComposition', { text, selectionStart: text.length, selectionEnd: text.length });
      for (const text of ['n', 'に', 'にほん']) await compose(text);
      await devTools.send('Input.insertText', { text: '日本' });
      await page.keyboard.type('!');
      await saves('日本!hello');

      await compose('ご');
      // React reports each step of a composition, and Vue only its end.
      if (framework === 'React') await saves('日本!ごhello');
      await changeRemotely('theirs');
      await shows('日本!ごhello');
      await devTools.send('Input.insertText', { text: '語' });
      const conflicts = () =>
        page.evaluate(() => {
          let texts: unknown;
          app.db.problems$
            .subscribe((all: any[]) => (texts = all.map((each) => each.conflict?.mine.note)))
            .unsubscribe();
          return texts;
        });
      await expect.poll(conflicts).toContain('日本!語hello');
      await shows('theirs');
      expect(await stored()).toBe('theirs');
    });
  });
});
