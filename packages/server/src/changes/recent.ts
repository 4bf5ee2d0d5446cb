import type { CollectionModel } from '@landfall/shared';
import type { Table, Tables } from '../tables/tables';
import type { Entry } from './entry';
import { RECEIPTS_SOURCE, type Changes, type RowChange } from './log';
import type { Slices } from './slice';
import { includes, parseSnapshot, shows } from './snapshot';
import { ByTransaction, TableHistory } from './table-history';

/** The entries that are kept, by the length of their text. Parsed, they take several times as many bytes. */
const MAX_CHARS = 8_000_000;
const CHARS_FOR_AN_ENTRY = 200;

/** The oldest entries go in so many parts. */
const PARTS = 4;

/** A stretch of the log in memory, with no gap: every entry that `through` shows and `start` does not. */
export class RecentChanges {
  start: string;
  through: string;
  /** Entries from before `start` have proved too many to keep. */
  isFull = false;
  private entries: Entry[] = [];
  private chars = 0;
  /** Snapshots to which `start` can move, oldest first. */
  private readonly marks: string[] = [];
  private charsSinceMark = 0;
  private readonly histories = new Map<Table, TableHistory>();
  private readonly receipts = new Map<string, ByTransaction<Entry>>();

  constructor(
    private readonly tables: Tables,
    snapshot: string,
  ) {
    this.start = this.through = snapshot;
  }

  covers(since: string, upTo: string): boolean {
    return includes(since, this.start) && includes(this.through, upTo);
  }

  /** Takes in all the entries between two snapshots, unless that would leave a gap. */
  extend(since: string, upTo: string, entries: readonly Entry[]): boolean {
    while (this.chars > MAX_CHARS) this.dropOldest();
    if (!includes(this.through, since) || !includes(upTo, this.start)) return false;
    const [start, through] = [parseSnapshot(this.start), parseSnapshot(this.through)];
    for (const entry of entries) {
      if (shows(through, entry.xid) && !shows(start, entry.xid)) continue;
      this.keep(entry);
      this.charsSinceMark += entry.chars + CHARS_FOR_AN_ENTRY;
    }
    if (includes(this.start, since)) this.start = since;
    if (includes(upTo, this.through)) this.through = upTo;
    if (this.charsSinceMark > MAX_CHARS / PARTS) {
      this.marks.push(this.through);
      this.charsSinceMark = 0;
    }
    return true;
  }

  /** What happened in the slices between two snapshots that it {@link covers}. */
  changes(since: string, upTo: string, slices: Slices): Changes {
    const rows = new Map<CollectionModel, ReadonlyMap<string, RowChange>>();
    const invalidated = new Set<CollectionModel>();
    const [from, to] = [parseSnapshot(since), parseSnapshot(upTo)];
    for (const [collection, slice] of since === upTo ? [] : slices) {
      const changes = this.historyOf(this.tables.of(collection)).changes(from, to, slice);
      if (!changes) invalidated.add(collection);
      else if (changes.size) rows.set(collection, changes);
    }
    return { rows, invalidated, slices };
  }

  /** Whether a device got receipts between two snapshots that it {@link covers}. */
  hasReceipts(device: string, since: string, upTo: string): boolean {
    return Boolean(this.receipts.get(device)?.between(parseSnapshot(since), parseSnapshot(upTo)).length);
  }

  private keep(entry: Entry): void {
    const { receipts } = this;
    this.entries.push(entry);
    this.chars += entry.chars + CHARS_FOR_AN_ENTRY;
    if (entry.source !== RECEIPTS_SOURCE) for (const history of this.histories.values()) history.add(entry);
    else receipts.set(entry.newRows!, (receipts.get(entry.newRows!) ?? new ByTransaction<Entry>()).add(entry));
  }

  private historyOf(table: Table): TableHistory {
    let history = this.histories.get(table);
    if (!history) {
      // A migration replaces the descriptions of the tables.
      for (const known of this.histories.keys()) if (!this.tables.all.includes(known)) this.histories.delete(known);
      this.histories.set(table, (history = new TableHistory(table)));
      for (const entry of this.entries) history.add(entry);
    }
    return history;
  }

  private dropOldest(): void {
    const start = parseSnapshot((this.start = this.marks.shift() ?? this.through));
    const kept = this.entries.filter(({ xid }) => !shows(start, xid));
    [this.entries, this.chars, this.isFull] = [[], 0, true];
    this.histories.clear();
    this.receipts.clear();
    for (const entry of kept) this.keep(entry);
  }
}
