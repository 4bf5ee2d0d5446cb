import type { CollectionModel, ParseContext, PlainRow } from '@landfall/shared';
import { Subject } from 'rxjs';
import { CacheEditor } from '../cache/editor';
import { toRow, type Entry } from '../cache/entry';
import { Ranges } from '../cache/ranges';
import { RowTable } from '../cache/row-table';
import type { Item } from '../outbox/item';
import { Outbox } from '../outbox/outbox';
import type { Overlay, RowAddress } from '../outbox/overlay';
import type { KeysRecord, StateRecord } from '../storage/records';
import type { Store, StoreName, StoreTransaction } from '../storage/store';
import { ignore, obtain } from '../util';
import type { Surroundings } from '../views/scope';
import type { Settings } from './settings';
import { Stale } from './stale';
import { readStored } from './stored';
import { Turns } from './turns';

/** The rows that have changed since the last pause, each with the cached entry that now lies under it. */
export type ChangedRows = Map<CollectionModel, Map<string, Entry | undefined>>;

/** What one tab tells the others after a commit: which cached rows it changed, unless they were too many. */
export interface CommitNotice {
  readonly revision: number;
  readonly rows?: readonly (readonly [collection: string, id: string])[];
}

/** One transaction that changes the state. */
export interface Commit {
  readonly tx: StoreTransaction;
  readonly state: StateRecord;
  /** The cache, to be changed. */
  edit(): CacheEditor;
}

const CACHE_STORES: readonly StoreName[] = ['meta', 'blocks', 'index'];
const MAX_NOTICED_ROWS = 2000;

/**
 * One tab's picture of the database. All reads and changes take turns, and each checks the stored revision first, so
 * that memory and storage never disagree, whatever other tabs do. Observers look only in the pauses between turns.
 */
export class Replica implements Surroundings {
  state!: Readonly<StateRecord>;
  ranges!: Ranges;
  context: ParseContext;
  readonly outbox: Outbox = new Outbox(this);
  /** Fires in each pause. `isReloaded` says that any row may have changed. */
  readonly paused = new Subject<{ readonly rows: ChangedRows; readonly isReloaded: boolean }>();
  readonly committed = new Subject<CommitNotice>();
  /** Fires when the database turns out to have been wiped or cleared. */
  readonly replaced = new Subject<void>();
  changed: ChangedRows = new Map();
  /** A row that some view has in memory, which saves a write the wait for storage. */
  peek: (collection: CollectionModel, id: string) => Entry | undefined = () => undefined;

  private readonly turns = new Turns(() => this.pause());
  private readonly notices = new Map<number, CommitNotice['rows']>();
  private isStale = true;
  private isReloaded = false;
  /** Memory may be half-way through a change that failed. */
  private isSuspect = true;

  constructor(
    readonly settings: Settings,
    readonly store: Store,
  ) {
    this.context = { limits: settings.limits };
  }

  get overlay(): Overlay {
    return this.outbox.overlay;
  }

  /** Takes a turn. `task` runs again if another tab got in before it, so it must change memory only after storage. */
  run<T>(task: () => Promise<T> | T, isBrief = false): Promise<T> {
    return this.turns.take(async () => {
      for (;;) {
        try {
          if (this.isStale) await this.reload();
          return await task();
        } catch (error) {
          if (!(error instanceof Stale)) throw error;
          this.isStale = true;
        }
      }
    }, isBrief);
  }

  /** Takes a turn that needs no storage, and so runs even while storage fails. */
  runInMemory(task: () => void): Promise<void> {
    return this.turns.take(task, true);
  }

  /** Makes observers look again. */
  wake(): void {
    void this.runInMemory(ignore);
  }

  /** Reads the database anew, as when another tab may have changed it. */
  refresh(): Promise<void> {
    void this.runInMemory(() => (this.isStale = true));
    return this.run(ignore, true);
  }

  /** Within a turn, takes in the writes that another tab has stored unheard. Storing one does not raise the revision. */
  async findUnheardWrites(): Promise<void> {
    const known = [...this.outbox.waiting.values()].filter(({ isStored }) => isStored).length;
    if ((await this.read(['outbox'], (tx) => tx.count('outbox'))) === known) return;
    this.isStale = true;
    await this.reload();
  }

  /** Another tab has committed. */
  hear({ revision, rows }: CommitNotice): void {
    if (revision !== this.state.revision) this.notices.set(revision, rows);
    this.run(() => this.read([], ignore)).catch(ignore);
  }

  /** Within a turn, reads the cache and these stores. */
  read<T>(stores: readonly StoreName[], work: (tx: StoreTransaction) => Promise<T> | T): Promise<T> {
    return this.store.transact([...CACHE_STORES, ...stores], 'readonly', async (tx) => {
      const [, result] = await Promise.all([this.checkRevision(tx), work(tx)]);
      return result;
    });
  }

  /** Within a turn, changes the cache, the state and these stores. Then `after` brings the rest of memory in line. */
  async commit<T>(
    stores: readonly StoreName[],
    work: (commit: Commit) => Promise<T> | T,
    after?: (result: T) => Promise<void> | void,
  ): Promise<T> {
    const { state, editor, result } = await this.store.transact(
      [...CACHE_STORES, 'ranges', ...stores],
      'readwrite',
      async (tx) => {
        await this.checkRevision(tx);
        const state = { ...this.state, revision: this.state.revision + 1 };
        let editor: CacheEditor | undefined;
        const result = await work({
          tx,
          state,
          edit: () => (editor ??= new CacheEditor(tx, state, this.ranges.records)),
        });
        editor?.save();
        tx.put('meta', 'state', state);
        return { state, editor, result };
      },
    );
    this.isStale = this.isSuspect = true;
    this.state = state;
    const rows: [string, string][] = [];
    if (editor)
      this.ranges = new Ranges(this.settings.schema, this.context, state, editor.records.values(), this.ranges);
    for (const [name, entries] of editor?.changes ?? []) {
      const collection = this.settings.schema.collections.get(name);
      for (const [id, entry] of collection ? entries : []) {
        this.overlay.confirm(collection!, id, entry);
        this.markChanged(collection!, id, entry);
        if (rows.length <= MAX_NOTICED_ROWS) rows.push([name, id]);
      }
    }
    this.committed.next({ revision: state.revision, rows: rows.length > MAX_NOTICED_ROWS ? undefined : rows });
    await after?.(result);
    await this.outbox.previewAgain();
    this.isStale = this.isSuspect = false;
    return result;
  }

  /** Within a turn, the cached entries of some rows. */
  async lookUp(addresses: readonly RowAddress[]): Promise<(Entry | undefined)[]> {
    const ids = new Map<CollectionModel, string[]>();
    for (const [collection, id] of addresses) obtain(ids, collection, () => []).push(id);
    const tables = new Map<CollectionModel, RowTable>();
    if (!ids.size) return [];
    await this.read([], async (tx) => {
      for (const [collection, some] of ids)
        await tables
          .set(collection, new RowTable(tx, this.state, collection.name))
          .get(collection)!
          .load(some);
    });
    return addresses.map(([collection, id]) => tables.get(collection)!.get(id));
  }

  /** A row's current entry, if it can be had without a read. */
  entryInMemory(collection: CollectionModel, id: string): Entry | undefined {
    if (this.isSuspect || this.isReloaded) return undefined;
    const changed = this.changed.get(collection);
    return changed?.has(id) ? changed.get(id) : this.peek(collection, id);
  }

  learnKeys(pairs: KeysRecord): void {
    if (pairs.every(([temporary]) => this.context.realKeys?.has(temporary))) return;
    this.context = { ...this.context, realKeys: new Map([...(this.context.realKeys ?? []), ...pairs]) };
    this.ranges &&= new Ranges(this.settings.schema, this.context, this.ranges.state, this.ranges.records, this.ranges);
  }

  markChanged(collection: CollectionModel, id: string, entry: Entry | undefined): void {
    obtain(this.changed, collection, () => new Map()).set(id, entry);
  }

  valuesOf(collection: CollectionModel, { sent }: Entry): PlainRow {
    return this.isUpgraded ? toRow(collection, sent, true) : sent;
  }

  toItem(collection: CollectionModel, id: string, entry: Entry | undefined): Item {
    const row = entry && toRow(collection, entry.sent, this.isUpgraded);
    return { id, entry, confirmed: row, row };
  }

  /** The app's schema is newer than the one that the rows were last synced under. */
  private get isUpgraded(): boolean {
    return this.state.schemaVersion < this.settings.schema.version;
  }

  private async checkRevision(tx: StoreTransaction): Promise<void> {
    const stored = await tx.get<StateRecord>('meta', 'state');
    if (stored?.revision !== this.state.revision || stored.device !== this.state.device) throw new Stale();
  }

  private async reload(): Promise<void> {
    const { settings, outbox } = this;
    const stored = await readStored(this.store, settings, await outbox.awaitedOnceSaved());
    const { state } = stored;
    const isReplaced = this.state !== undefined && state.device !== this.state.device;
    const changedRows = this.isSuspect || isReplaced ? undefined : this.rowsChangedUpTo(state.revision);
    this.isSuspect = true;
    this.state = state;
    if (isReplaced) this.context = { limits: settings.limits };
    this.learnKeys(stored.keys);
    this.ranges = new Ranges(settings.schema, this.context, state, stored.ranges, isReplaced ? undefined : this.ranges);
    if (isReplaced) this.replaced.next();
    const overlaid = outbox.overlay.addresses;
    await outbox.restore(stored);
    const addresses = changedRows ? [...changedRows, ...overlaid] : [];
    (await this.lookUp(addresses)).forEach((entry, i) => this.markChanged(...addresses[i]!, entry));
    this.isReloaded ||= !changedRows;
    this.isStale = this.isSuspect = false;
  }

  /** The rows that other tabs' commits have changed, if each of them has said so. */
  private rowsChangedUpTo(revision: number): RowAddress[] | undefined {
    const { notices, settings } = this;
    const heard = Array.from({ length: revision - this.state.revision }, (_, i) => notices.get(revision - i));
    for (const noticed of notices.keys()) if (noticed <= revision) notices.delete(noticed);
    if (revision < this.state.revision || heard.includes(undefined)) return undefined;
    return heard.flatMap((rows) =>
      rows!.flatMap(([name, id]) =>
        settings.schema.collections.has(name) ? [[settings.schema.collections.get(name)!, id] as const] : [],
      ),
    );
  }

  private pause(): void {
    const { changed: rows, isReloaded } = this;
    if (!this.isSuspect) {
      this.changed = new Map();
      this.isReloaded = false;
      this.overlay.prune();
      this.paused.next({ rows, isReloaded });
    }
    this.outbox.outcomes.release();
    this.outbox.saver.start();
  }
}
