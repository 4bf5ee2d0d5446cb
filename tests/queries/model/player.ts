import { isDeepStrictEqual } from 'node:util';
import type { Pager, Snapshot } from 'landfall/client';
import { expect, vi } from 'vitest';
import { isSynced, openDevice, when, type Device } from '../../support/device';
import type { TestServer } from '../../support/server';
import type { QuerySpec, Step, Story } from './arbitraries';
import { ask, readWorld, statementFor, type Answer } from './oracle';
import { KEYS, keyText, rowsIn, TABLES, withChanges, type Change, type Row, type World } from './village';

/** How much the stories have checked. Offline, each open query counts once for each step. */
export const tally = { emissions: 0, online: 0, offline: 0, offlineComplete: 0, pendingComplete: 0 };

interface Reader {
  spec: QuerySpec;
  /** The window's length before and after the current step. */
  limits: number[];
  last?: Snapshot<Row>;
  unchecked: Snapshot<Row>[];
  /** The server has confirmed it, so it has no excuse for showing an older world. */
  isFresh?: boolean;
  pager?: Pager<Row>;
  close(): void;
}

/** Plays a story on a new device, and checks its snapshots against the oracle after each step. */
export async function play(server: TestServer<any>, story: Story, isGuarded = false) {
  const rows = TABLES.flatMap((table) => story.world[table].map((row): Change => ({ table, kind: 'set', row })));
  await server.sql([...TABLES.map((table) => `DELETE FROM ${table}`), ...rows.map(statementFor)].join(';'));
  const world = await readWorld(server.sql, isGuarded);
  const player = new Player(server, await openDevice(server), { ...story, world }, isGuarded);
  try {
    const { db } = player.device;
    await Promise.all(story.kept.map((table) => db.keep(db.collection(table).query())));
    const opening: Step[] = [0, 1].map((query) => ({ do: 'toggle', query }));
    for (const [index, step] of [...opening, ...story.steps].entries()) {
      await player.take(step).catch((error: Error) => {
        error.message = `At step ${index - opening.length}, ${JSON.stringify(step)}: ${error.message}`;
        throw error;
      });
    }
  } finally {
    await player.device.db.close();
  }
}

class Player {
  private readonly readers = new Map<number, Reader>();
  private readonly answers = new Map<World, Map<QuerySpec, Answer>>();
  /** Each world since all ranges last caught up, with the device's writes applied. A closed range may show any. */
  private worlds: World[];
  /** Every world that the database has been found in. A count is as of a sync. */
  private readonly synced: World[] = [];
  private isOnline = true;
  private hasPending = false;
  private hasMissedChanges = false;

  constructor(
    private readonly server: TestServer<any>,
    readonly device: Device<any>,
    private readonly story: Story,
    private readonly isGuarded: boolean,
  ) {
    this.worlds = [story.world];
  }

  async take(given: Step) {
    const step = 'changes' in given ? { ...given, changes: given.changes.map((change) => this.aimed(change)) } : given;
    const before = this.worlds;
    const hadPending = this.hasPending || step.do === 'write';
    // Until the next pull, a committed write shows its row as stored, with what others did to it meanwhile.
    const isBlended = step.do === 'network' && this.hasPending && (this.hasMissedChanges || before.length > 1);
    await this.act(step);
    const during = this.worlds;
    if (this.isOnline) await this.settle(step);
    for (const reader of this.readers.values()) {
      if (!this.isOnline) await this.checkOffline(reader);
      const worlds = reader.isFresh ? [before, during, this.worlds].map((all) => all.at(-1)!) : undefined;
      for (const snapshot of reader.unchecked.splice(0)) {
        if (!snapshot.complete || isBlended) continue;
        await this.check(reader, snapshot, worlds ?? [...before, ...during, ...this.worlds], hadPending);
        tally.emissions++;
      }
      reader.isFresh ||= this.isOnline;
      reader.limits = reader.limits.slice(-1);
    }
  }

  private aimed(change: Change): Change {
    const { table, row, aim } = change;
    const shown = [...this.readers.values()].flatMap(({ spec, last }) => rowsIn(table, spec.table, last!.rows));
    const target = aim === undefined ? undefined : shown[aim % shown.length];
    const key = target && Object.fromEntries(KEYS[table].map((name) => [name, target[name]]));
    return { ...change, row: { ...row, ...key } };
  }

  private async act(step: Step) {
    const { device, server, readers } = this;
    switch (step.do) {
      case 'toggle':
        readers.get(step.query)?.close();
        return readers.delete(step.query) || this.open(step.query);
      case 'loadMore':
        for (const reader of readers.values()) if (reader.pager) await this.loadMore(reader);
        return;
      case 'keep':
        return this.isOnline && device.db.keep(this.query(this.story.queries[step.query]!));
      case 'release':
        return device.db.release(this.query(this.story.queries[step.query]!));
      case 'write':
        // The device cannot foresee what the rule makes of its writes.
        return this.write(step.changes.filter(({ table }) => !this.isGuarded || table === 'people'));
      case 'sql':
        this.hasMissedChanges = true;
        return server.sql(step.changes.map(statementFor).join(';'));
      case 'truncate':
        this.hasMissedChanges = true;
        return server.sql(`CREATE TEMP TABLE spared ON COMMIT DROP AS SELECT * FROM notes WHERE stars <> 2;
          TRUNCATE notes; INSERT INTO notes SELECT * FROM spared`);
      case 'network':
        this.isOnline = !this.isOnline;
        if (this.isOnline) return device.goOnline();
        device.db.pause();
        return device.goOffline();
      case 'restart':
        for (const reader of readers.values()) reader.close();
        await device.restart();
        for (const index of readers.keys()) await this.open(index);
    }
  }

  private query({ table, options }: QuerySpec) {
    return this.device.db.collection(table).query(options) as any;
  }

  private async open(index: number) {
    const spec = this.story.queries[index]!;
    const pager: Pager<Row> | undefined = spec.pageSize && this.query(spec).paginate({ pageSize: spec.pageSize });
    const snapshots = pager?.snapshot$ ?? this.query(spec).watch();
    const reader: Reader = {
      spec,
      pager,
      limits: [spec.pageSize ?? spec.options.limit ?? Infinity],
      unchecked: [],
      close: () => (pager ? pager.close() : subscription.unsubscribe()),
    };
    const subscription = snapshots.subscribe((snapshot: Snapshot<Row>) =>
      reader.unchecked.push((reader.last = snapshot)),
    );
    this.readers.set(index, reader);
    await when(snapshots);
  }

  private async loadMore(reader: Reader) {
    const { hasMore } = reader.last!;
    try {
      await reader.pager!.loadMore();
      if (hasMore) reader.limits.push(reader.limits[0]! + reader.spec.pageSize!);
    } catch (error) {
      if (this.isOnline) throw error;
      expect(error).toMatchObject({ code: 'offline' });
    }
  }

  private async write(given: Change[]) {
    const { db } = this.device;
    // An update of a row that is gone would get the whole batch refused.
    const exists = (world: World, { table, row }: Change) =>
      world[table].some((other) => keyText(table, other) === keyText(table, row));
    const changes = given.filter(
      (change, i) => change.kind !== 'update' || exists(withChanges(this.worlds.at(-1)!, given.slice(0, i)), change),
    );
    if (!changes.length) return;
    await db.batch((batch: any) => {
      for (const { table, kind, row } of changes) {
        const key = KEYS[table].map((name) => row[name]);
        const ref = db.collection(table).doc(key.length > 1 ? key : key[0]);
        if (kind === 'delete') batch.delete(ref);
        else batch[kind](ref, Object.fromEntries(Object.entries(row).filter(([name]) => !KEYS[table].includes(name))));
      }
    });
    this.hasPending = true;
    this.worlds = this.worlds.map((world) => withChanges(world, changes));
  }

  /** Waits until each open query shows what the database holds, with no request but those that the client makes. */
  private async settle(step: Step) {
    const { db } = this.device;
    await db.flush();
    const now = await readWorld(this.server.sql, this.isGuarded);
    this.synced.push(now);
    for (const reader of this.readers.values()) {
      const { rows, total } = await this.answer(now, reader.spec);
      const { offset = 0, count } = reader.spec.options;
      const end = offset + reader.limits.at(-1)!;
      const expected = { rows: rows.slice(offset, end), hasMore: rows.length > end, total: count && total };
      const isRight = ({ last }: Reader) =>
        expect(
          { rows: last!.rows, hasMore: last!.hasMore, total: last!.total, isSynced: isSynced(last!) },
          JSON.stringify(reader.spec),
        ).toEqual({ ...expected, isSynced: true });
      await vi.waitFor(() => isRight(reader), { timeout: 10_000, interval: 5 });
      tally.online++;
    }
    // A change that alters no window shows nowhere, so only a round trip tells that it has arrived.
    const roundTrip = () => db.collection('people').doc(0).get({ source: 'server' });
    await roundTrip();
    if (step.do === 'network') await roundTrip();
    const written = (step.do === 'write' ? step.changes : []).flatMap(({ table, row }): Change[] => {
      const stored = now[table].find((other) => keyText(table, other) === keyText(table, row));
      return stored ? [{ table, kind: 'set', row: stored }] : [];
    });
    const older = step.do === 'network' ? [] : this.worlds;
    const isNew = this.hasMissedChanges || step.do === 'network';
    const blended = written.length ? older.slice(0, -1).map((world) => withChanges(world, written)) : [];
    this.worlds = [...blended, ...older, ...(isNew ? [now] : [])];
    this.hasPending = this.hasMissedChanges = false;
  }

  private async checkOffline(reader: Reader) {
    const { complete, total } = reader.last!;
    tally.offline++;
    if (!complete) return;
    await this.check(reader, reader.last!, reader.isFresh ? this.worlds.slice(-1) : this.worlds, this.hasPending);
    if (total !== undefined) {
      const worlds = [...this.worlds, ...this.synced.slice(reader.isFresh ? -1 : 0)];
      const answers = await Promise.all(worlds.map((world) => this.answer(world, reader.spec)));
      expect(
        answers.map((answer) => answer.total),
        JSON.stringify(reader.spec),
      ).toContain(total);
    }
    tally.offlineComplete++;
    if (this.hasPending) tally.pendingComplete++;
  }

  /** Fails unless the snapshot is the query's answer in one of the worlds. */
  private async check({ spec, limits }: Reader, snapshot: Snapshot<Row>, worlds: World[], hasPending: boolean) {
    const { offset = 0 } = spec.options;
    // A numbered page is as of the last sync: pending writes do not shift it.
    if (offset && hasPending && !spec.pageSize) return;
    for (const world of worlds.toReversed()) {
      const { rows } = await this.answer(world, spec);
      const isShown = (limit: number) =>
        isDeepStrictEqual(snapshot.rows, rows.slice(offset, offset + limit)) &&
        (snapshot.hasMore || rows.length <= offset + limit);
      if (limits.some(isShown)) return;
    }
    const { rows } = await this.answer(worlds.at(-1)!, spec);
    const end = offset + limits.at(-1)!;
    expect({ rows: snapshot.rows, hasMore: snapshot.hasMore }, `Complete, but wrong: ${JSON.stringify(spec)}`).toEqual({
      rows: rows.slice(offset, end),
      hasMore: rows.length > end,
    });
  }

  private async answer(world: World, spec: QuerySpec) {
    const known = this.answers.get(world) ?? this.answers.set(world, new Map()).get(world)!;
    if (!known.has(spec)) known.set(spec, await ask(this.server.sql, world, spec.table, spec.options));
    return known.get(spec)!;
  }
}
