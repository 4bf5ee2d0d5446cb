import { defineMutators } from 'landfall';
import { expect, test } from 'vitest';
import { openDevice } from '../support/device';
import { freshDatabase } from '../support/postgres';
import { startServer } from '../support/server';
import { connectTo, notes, watchNotes } from './notes';
import { describeWithPgBouncer, startPgBouncer } from './pgbouncer';

const mutators = defineMutators(notes, {
  async shout(tx, id: number) {
    const note = tx.collection('notes').doc(id);
    await note.update({ text: (await note.get()).row!.text.toUpperCase() });
  },
});

describeWithPgBouncer('behind a transaction-mode pooler', () => {
  test('two processes install, and more devices than connections write, mutate and follow changes', async () => {
    const database = await freshDatabase();
    const url = await startPgBouncer(database.url);
    const servers = await Promise.all(
      [1, 2].map(() => startServer(notes, { database, sequelize: connectTo(url), mutators })),
    );
    const devices = await Promise.all([...servers, ...servers].map(watchNotes));
    await Promise.all(devices.map((device, i) => device.add(i, 'abcd'[i]!)));
    await expect(devices[0]!.add(1, 'taken')).rejects.toMatchObject({ code: 'already-exists' });
    const { db } = await openDevice(servers[0]!, { mutators });
    await db.collection('notes').doc(0).get({ source: 'server' });
    const write = await db.mutate.shout(0);
    await write.server;
    await database.sql('DELETE FROM notes WHERE id = 3');
    await Promise.all(devices.map((device) => device.shows('A', 'b', 'c')));
    expect(servers.flatMap(({ errors }) => errors)).toEqual([]);
  });
});
