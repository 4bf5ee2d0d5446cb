import type { Observable, Subscription } from 'rxjs';
import { Explanation, summary, type Shown } from '../model/explain';
import type { Row } from '../model/history';
import { tracedRows, type ModelQuery } from '../model/queries';
import { current, type Tab } from '../world/tab';
import type { World } from '../world/world';
import { checkProblems } from './writes';

interface Snapshot extends Shown {
  complete: boolean;
  fromCache: boolean;
  hasPendingWrites: boolean;
}

/** An open query, each of whose snapshots is checked against the model. */
export class Watcher {
  readonly name: string;
  readonly pager?: { snapshot$: Observable<any>; loadMore(): Promise<void>; close(): void };
  latest?: Snapshot;
  private readonly subscription: Subscription;
  /** The earliest state that its last complete snapshot can have been. */
  private floor = 0;
  private readonly marksShown = new Map<string, string[]>();

  constructor(
    private readonly world: World,
    private readonly tab: Tab,
    readonly query: ModelQuery,
  ) {
    const { key, pageSize, options } = query;
    const collection = tab.db.collection(query.collection as 'tasks');
    this.name = `${tab.name} view ${world.trace.length}`;
    world.log(`${this.name} opens ${query.collection} ${JSON.stringify({ ...options, key, pageSize })}`);
    this.pager = pageSize ? collection.query(options).paginate({ pageSize }) : undefined;
    const snapshots: Observable<any> =
      this.pager?.snapshot$ ?? (key ? collection.doc(key) : collection.query(options)).watch();
    this.subscription = snapshots.subscribe({
      next: (snapshot) => {
        try {
          if (!tab.isGone) this.take(key ? { ...snapshot, rows: snapshot.row ? [snapshot.row] : [] } : snapshot);
        } catch (error) {
          world.fail(error);
        }
      },
      error: (error) => {
        if (!tab.isGone) world.expectReadError(error, ['storage-unavailable', 'closed']);
        tab.watchers.delete(this);
      },
    });
    tab.watchers.add(this);
  }

  close() {
    this.world.log(`${this.name} closes`);
    this.subscription.unsubscribe();
    this.pager?.close();
    this.tab.watchers.delete(this);
  }

  /** Why it does not show just what the database holds now, if it does not. */
  lag() {
    const { latest, world } = this;
    if (!latest?.complete || latest.fromCache || latest.hasPendingWrites) return `${this.name} is ${flagsOf(latest)}`;
    const objection = new Explanation(world, this.tab, world.history.now, []).objection(this.sized(latest), latest);
    return objection && `${this.name} shows ${summary(tracedRows(this.query, latest.rows))}, but ${objection}`;
  }

  private take(snapshot: Snapshot) {
    const rows = tracedRows(this.query, snapshot.rows);
    this.world.log(`${this.name} shows ${summary(rows)} ${flagsOf(snapshot)} ${snapshot.total ?? ''}`);
    this.latest = snapshot;
    checkProblems(this.world, this.tab);
    for (const row of rows) this.checkRow(row, rows);
    if (!snapshot.complete) return;
    this.checkWholeWrites(rows);
    this.checkPage(snapshot);
  }

  private checkRow(row: Row, rows: readonly Row[]) {
    const { world, tab } = this;
    const isOnce = world.changes.accountsFor(row) && rows.filter(({ label }) => label === row.label).length === 1;
    world.check('4 a row shows each write once', isOnce, () => `${this.name} shows ${JSON.stringify(row)}`);
    const earlier = this.marksShown.get(row.label);
    this.marksShown.set(row.label, row.marks);
    if (!earlier || earlier === row.marks) return;
    const lost = earlier.filter((mark) => {
      const change = world.changes.byMark.get(mark)!;
      const mayBeWithdrawn =
        change.tab?.device === tab.device &&
        (change.isMutator || change.isOnMutatorsRow || change.wasRefused || change.call === 'rejected');
      return !row.marks.includes(mark) && !mayBeWithdrawn && (change.tab !== tab || change.call);
    });
    world.check('4 a row never goes back', !lost.length, () => `${this.name}: ${row.label} has lost ${lost}`);
  }

  private checkWholeWrites(rows: readonly Row[]) {
    for (const { mark, effects } of this.world.changes.byMark.values()) {
      const touched = effects.length > 1 ? rows.filter((row) => effects.some(({ label }) => label === row.label)) : [];
      const showing = touched.filter(({ marks }) => marks.includes(mark));
      if (touched.length < 2 || !showing.length) continue;
      const lacking = touched.filter((row) => !showing.includes(row));
      if (lacking.length && lacking.every((row) => this.isUnderOwnWrite(row, mark))) {
        // `checkPage` still demands the state's own version of each row that is among the results without the write.
        this.world.count('known limit: a pending write lies on an older row');
        continue;
      }
      const describe = () => `${this.name} shows ${mark} in only some of ${summary(touched)}`;
      this.world.check('4 a transaction shows whole', showing.length === touched.length, describe);
    }
  }

  private isUnderOwnWrite({ marks }: Row, foreignMark: string) {
    const isOwn = (mark: string) => this.world.changes.byMark.get(mark)!.tab?.device === this.tab.device;
    return !isOwn(foreignMark) && isOwn(marks.at(-1));
  }

  private checkPage(snapshot: Snapshot) {
    const { world, tab } = this;
    const { history } = world;
    const lastSync = snapshot.fromCache ? 0 : history.indexAt(current(tab.db.status$).lastSyncedAt ?? 0);
    const changes = world.changes.of(tab.device);
    const allowances = { mayHaveBeenClosed: snapshot.fromCache, mayHaveOtherMotto: true };
    const objections: string[] = [];
    const fitting = history.states.slice(Math.max(this.floor, lastSync)).find((state) => {
      const explanation = new Explanation(world, tab, state, changes, allowances);
      const objection = explanation.objection(this.sized(snapshot), snapshot);
      if (objection) objections.push(`not state ${state.index}: ${objection}`);
      return !objection;
    });
    const kind = snapshot.hasPendingWrites ? 'with pending writes' : snapshot.fromCache ? 'from the cache' : 'in sync';
    world.check(`5 a complete page is true, ${kind}`, fitting, () => [this.name, ...objections].join('\n  '));
    this.floor = fitting?.index ?? this.floor;
  }

  /** A pager's window is a whole number of pages. */
  private sized({ rows }: Snapshot): ModelQuery {
    const { pageSize, list } = this.query;
    if (!pageSize) return this.query;
    return { ...this.query, list: { ...list, limit: Math.max(Math.ceil(rows.length / pageSize), 1) * pageSize } };
  }
}

function flagsOf(snapshot: Snapshot | undefined) {
  const flags = (['complete', 'fromCache', 'hasPendingWrites'] as const).filter((flag) => snapshot?.[flag]);
  return `(${snapshot ? flags.join(', ') : 'silent'})`;
}
