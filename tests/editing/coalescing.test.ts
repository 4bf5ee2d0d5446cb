import { arrayRemove, arrayUnion, defineMutators, increment } from 'landfall';
import { expect, test } from 'vitest';
import { lost, record, when } from '../support/device';
import { committed, problemsOf, refused } from '../writes/support';
import { notebook, openNotebook } from './support';

const coalesce = true;

test('200 offline keystrokes in a long note are one small write, and survive a restart', async () => {
  const { server, device, note, list, change } = await openNotebook();
  await change(`body = repeat('word ', 1000)`);
  let { body } = (await list.until(({ rows }) => rows[0]!.body.length === 5000)).rows[0]!;
  await device.goOffline();
  const writes = [];
  for (let i = 0; i < 200; i++) writes.push(await note.update({ body: (body += 'x') }, { coalesce }));
  expect(list.last.rows[0]!.body).toBe(body);
  await device.restart();
  expect(await when(device.db.outbox$)).toHaveLength(1);
  await server.sql('DELETE FROM updates');
  await device.goOnline();
  for (const { id } of [writes[0]!, writes[199]!])
    expect(await (await device.db.write(id)).server).toMatchObject({ body });
  expect(await server.sql('SELECT body FROM updates')).toEqual([{ body }]);
  expect(JSON.stringify(device.wire.of('push').map(({ request }) => request)).length).toBeLessThan(20_000);
});

test.each(['offline', 'while pushes get lost'])(
  'typing %s ends in one conflict that holds the final text',
  async (how) => {
    const { device, db, note, change, stored } = await openNotebook();
    if (how === 'offline') await device.goOffline();
    else device.wire.tamper = ({ route }, send) => (route === 'push' ? Promise.reject(lost()) : send());
    const writes = [await note.update({ title: 'A1' }, { coalesce })];
    if (how !== 'offline')
      await expect.poll(() => device.wire.of('push').some(({ request }) => request.writes.length)).toBe(true);
    writes.push(...(await Promise.all(['A12', 'A123'].map((title) => note.update({ title }, { coalesce })))));
    await change(`title = 'Theirs'`);
    device.wire.tamper = (_, send) => send();
    await device.goOnline();
    for (const write of writes) expect(await refused(write)).toMatchObject({ code: 'conflict' });
    const problems = await problemsOf(db);
    expect(problems).toMatchObject([
      { conflict: { base: { title: 'A' }, mine: { title: 'A123' }, theirs: { title: 'Theirs' } } },
    ]);
    await committed(problems[0]!.resolve('mine'));
    expect((await stored()).title).toBe('A123');
  },
);

test('increments from three tabs count once each, while answers are lost', async () => {
  const { device, db, stored } = await openNotebook();
  const tabs = [db, await device.openTab(), await device.openTab()];
  let pushes = 0;
  device.wire.tamper = async ({ route }, send) => {
    const response = await send();
    if (route === 'push' && pushes++ % 3 === 0) throw lost();
    return response;
  };
  const writes = await Promise.all(
    tabs.map(async (tab) => {
      const made = [];
      for (let i = 0; i < 60; i++)
        made.push(
          await tab
            .collection('notes')
            .doc(1)
            .update({ stars: increment(1) }, { coalesce }),
        );
      return made;
    }),
  );
  await Promise.all(writes.flat().map(({ server }) => server));
  expect((await stored()).stars).toBe(180);
  expect(new Set(writes.flat().map(({ id }) => id)).size).toBeLessThan(180);
});

test('another tab shows each joined update, and sends the last', async () => {
  const { device, note, stored } = await openNotebook();
  await device.goOffline();
  const leader = await device.openTab();
  const there = record(leader.collection('notes').doc(1).watch());
  for (const title of ['B', 'C', 'D']) {
    await note.update({ title }, { coalesce });
    await there.until(({ row }) => row?.title === title);
  }
  await device.goOnline();
  await leader.flush();
  expect((await stored()).title).toBe('D');
});

test('fields and transforms add up, beside writes to other rows', async () => {
  const { device, db, notes, note, stored } = await openNotebook();
  await device.goOffline();
  const outbox = record(db.outbox$);
  await note.update({ title: 'B', tags: arrayUnion('a'), stars: increment(2) }, { coalesce });
  await notes.doc(2).update({ title: 'Between' });
  await note.update({ body: 'new', tags: arrayUnion('b', 'a'), stars: increment(3) }, { coalesce });
  expect(outbox.last).toMatchObject([{ operations: [{ data: { title: 'B', body: 'new' } }] }, {}]);
  await note.update({ tags: arrayRemove('a') }, { coalesce });
  expect(await when(db.outbox$)).toHaveLength(3);
  await device.goOnline();
  await db.flush();
  expect(await stored()).toMatchObject({ title: 'B', body: 'new', tags: ['b'], stars: 5 });
});

test('an update does not jump a plain write, a mutator or the row that it refers to', async () => {
  const mutators = defineMutators(notebook, {
    copy: async (tx) =>
      tx
        .collection('notes')
        .doc(2)
        .update({ title: (await tx.collection('notes').doc(1).get()).row!.title }),
  });
  const { server, device, db, notes, note, stored } = await openNotebook({ mutators }, { mutators });
  const { ref: comment, server: added } = await db.collection('comments').add({ note: 1, text: '' });
  await added;
  await device.goOffline();
  await note.update({ title: 'B' }, { coalesce });
  await note.update({ title: 'C' });
  await note.update({ title: 'D' }, { coalesce });
  await (db.mutate as any).copy();
  await note.update({ title: 'E' }, { coalesce });
  await comment.update({ text: 'moved' }, { coalesce });
  await comment.update({ note: (await notes.add({ title: 'New' })).ref.id }, { coalesce });
  await device.goOnline();
  await db.flush();
  expect(await problemsOf(db)).toEqual([]);
  expect([(await stored()).title, (await stored(2)).title]).toEqual(['E', 'D']);
  expect(await server.sql('SELECT note, text FROM comments')).toEqual([{ note: 3, text: 'moved' }]);
});

test('an update does not jump the write that frees its unique value', async () => {
  const { server, device, db, notes, note, stored } = await openNotebook();
  await server.sql('ALTER TABLE notes ADD UNIQUE (title)');
  await device.goOffline();
  for (const [doc, title] of [
    [note, 'Aside'],
    [notes.doc(2), 'A'],
    [note, 'Other'],
  ] as const)
    await doc.update({ title }, { coalesce });
  await device.goOnline();
  await db.flush();
  expect([(await stored()).title, (await stored(2)).title]).toEqual(['Other', 'A']);
});
