import type { CollectionModel, ParseContext, PlainRow } from '@landfall/shared';
import { Subject } from 'rxjs';
import { CacheEditor } from '../cache/editor';
import { toRow, type Entry } from '../cache/entry';
import { Ranges } from '../cache/ranges';
import { withIndexIn, type IndexRecords } from '../cache/row-index';
import { RowTable } from '../cache/row-table';
import type { Item } from '../outbox/item';
import { Outbox } from '../outbox/outbox';
import type { Overlay, RowAddress } from '../outbox/overlay';
import type { KeysRecord, StateRecord } from '../storage/records';
import type { Store, StoreName, StoreTransaction } from '../storage/store';
import { ignore, obtain } from '../util';
import { Readers } from '../views/readers';
import type { Surroundings } from '../views/scope';
import { evict } from './evict';
import { noticeOf, Notices, type CommitNotice } from './notices';
import type { Settings } from './settings';
import { Stale } from './stale';
import { readStored } from './stored';
import { Turns } from './turns';

/** The rows that have changed since the last pause, each with the cached entry that now lies under it. */
export type ChangedRows = Map<CollectionModel, Map<string, Entry | undefined>>;

/** One transaction that changes the state. */
export interface Commit {
  readonly tx: StoreTransaction;
  readonly state: StateRecord;
  /** The cache, to be changed. */
  edit(): CacheEditor;
}

const CACHE_STORES: readonly StoreName[] = ['meta', 'blocks', 'index'];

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
  readonly readers = new Readers();

  private readonly turns = new Turns(() => this.pause());
  private readonly notices: Notices;
  /** The records of the row index that have been read, as they are at this revision. */
  private index: IndexRecords = new Map();
  private isStale = true;
  private isReloaded = false;
  /** Memory may be half-way through a change that failed. */
  private isSuspect = true;

  constructor(
    readonly settings: Settings,
    readonly store: Store,
  ) {
    this.context = { limits: settings.limits };
    this.notices = new Notices(settings.schema);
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
  hear(notice: CommitNotice): void {
    if (notice.revision !== this.state.revision) this.notices.add(notice);
    this.run(() => this.read([], ignore)).catch(ignore);
  }

  /** Within a turn, reads the cache and these stores. */
  read<T>(stores: readonly StoreName[], work: (tx: StoreTransaction) => Promise<T> | T): Promise<T> {
    return this.store.transact([...CACHE_STORES, ...stores], 'readonly', async (tx) => {
      const [, result] = await Promise.all([this.checkRevision(tx), work(withIndexIn(this.index, tx))]);
      return result;
    });
  }

  /** Within a turn, changes the cache, the state and these stores. Then `after` brings the rest of memory in line. */
  async commit<T>(
    stores: readonly StoreName[],
    work: (commit: Commit) => Promise<T> | T,
    after?: (result: T) => Promise<void> | void,
  ): Promise<T> {
    const { state, index, editor, result } = await this.store.transact(
      [...CACHE_STORES, 'ranges', ...stores],
      'readwrite',
      async (plain) => {
        await this.checkRevision(plain);
        const index = new Map(this.index);
        const tx = withIndexIn(index, plain);
        const state = { ...this.state, revision: this.state.revision + 1 };
        let editor: CacheEditor | undefined;
        const result = await work({
          tx,
          state,
          edit: () => (editor ??= new CacheEditor(tx, state, this.ranges.records)),
        });
        await editor?.save();
        tx.put('meta', 'state', state);
        return { state, index, editor, result };
      },
    );
    this.isStale = this.isSuspect = true;
    this.state = state;
    this.index = index;
    if (editor) this.absorb(editor);
    this.committed.next(noticeOf(state.revision, editor?.changes));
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
      for (const [collection, some] of ids) {
        const table = new RowTable(tx, this.state, collection.name);
        tables.set(collection, table);
        await table.load(some);
      }
    });
    return addresses.map(([collection, id]) => tables.get(collection)!.get(id));
  }

  /** Within a turn, removes ranges that nobody needs until the cache is within `maxBytes`. */
  evict(maxBytes: number): Promise<void> {
    return evict(this, maxBytes);
  }

  /** A row's current entry, if it can be had without a read. */
  entryInMemory(collection: CollectionModel, id: string): Entry | undefined {
    if (this.isSuspect || this.isReloaded) return undefined;
    const changed = this.changed.get(collection);
    return changed?.has(id) ? changed.get(id) : this.readers.entry(collection, id);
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

  private absorb({ state, records, changes }: CacheEditor): void {
    const { schema } = this.settings;
    this.ranges = new Ranges(schema, this.context, state, records.values(), this.ranges);
    for (const [name, entries] of changes) {
      const collection = schema.collections.get(name);
      if (!collection) continue;
      this.overlay.confirm(collection, entries);
      const changed = this.changed.get(collection);
      if (changed) entries.forEach((entry, id) => changed.set(id, entry));
      else this.changed.set(collection, entries);
    }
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
    const changedRows =
      this.isSuspect || isReplaced ? undefined : this.notices.take(this.state.revision, state.revision);
    this.isSuspect = true;
    this.state = state;
    this.index = new Map();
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
