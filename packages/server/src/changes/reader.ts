import type { Db } from '../connections/db';
import type { Tables } from '../tables/tables';
import type { LogPosition } from './cursor';
import type { Entry } from './entry';
import { MAX_ENTRIES, sourcesOf, toEntries, UNSEEN, type Changes } from './log';
import { RecentChanges } from './recent';
import type { Slices } from './slice';
import { readSlices } from './slice-query';
import { distance, includes, isLoggedSince, parseSnapshot } from './snapshot';

/** A snapshot that is more transactions back is unlikely to have few enough entries to load. A push makes two. */
const MAX_DISTANCE = MAX_ENTRIES / 2;

/**
 * Reads the change log for pulls. The process keeps the newest entries of all tenants, so that it fetches and parses
 * each once. For an older cursor, PostgreSQL picks out the changes to the pull's own slices.
 */
export class LogReader {
  private latestXid = 0;
  private recent?: RecentChanges;
  /** After a restart or a restore, a snapshot may stand for another state. */
  private origin?: Pick<LogPosition, 'history' | 'secret'>;

  constructor(private readonly tables: Tables) {}

  /** What happened in the slices between `since` and `position`, which is that of `db`'s transaction. */
  async read(db: Db, since: string, position: LogPosition, slices: Slices): Promise<Changes> {
    await this.load(db, [since], position);
    return this.recall(since, position, slices) ?? readSlices(db, this.tables, since, position, slices);
  }

  /** The same from memory; nothing if that does not reach. */
  recall(since: string, position: LogPosition, slices: Slices): Changes | undefined {
    return this.covering(since, position)?.changes(since, position.snapshot, slices);
  }

  /** False only if it is certain that the device got no receipt between `since` and `position`. */
  mayHaveReceipts(device: string, since: string, position: LogPosition): boolean {
    return this.covering(since, position)?.hasReceipts(device, since, position.snapshot) ?? true;
  }

  /** A guess, from a cursor that has not been checked, that it is too old for {@link load}. */
  isOutOfReach(cursor: string): boolean {
    const xmax = Number(/^\d+:(\d+):/.exec(cursor)?.[1]);
    const { recent } = this;
    const isKnown = recent && xmax >= parseSnapshot(recent.start).xmax;
    if (!isKnown && recent?.isFull) return true;
    return (
      this.latestXid - (isKnown ? Math.max(xmax, Number(parseSnapshot(recent.through).xmax)) : xmax) > MAX_DISTANCE
    );
  }

  /** Takes note of how far the database has got. */
  notice(snapshot: string): void {
    this.latestXid = Number(parseSnapshot(snapshot).xmax);
  }

  /** Makes memory reach from those of `snapshots` that are recent to `position`, which is that of `db`'s transaction. */
  async load(db: Db, snapshots: Iterable<string>, position: LogPosition): Promise<void> {
    const recent = this.at(position);
    let from = position.snapshot;
    for (const since of snapshots) {
      const isKnown = recent && includes(since, recent.start);
      if (!isKnown && recent?.isFull) continue;
      const needed = isKnown && includes(recent.through, since) ? recent.through : since;
      const isNear = distance(needed, position.snapshot) <= MAX_DISTANCE && isLoggedSince(needed, position);
      if (isNear && includes(from, needed)) from = needed;
    }
    const [row] = from === position.snapshot ? [] : await db.query(UNSEEN, [from, sourcesOf(this.tables.all)]);
    this.remember(from, position, toEntries(row?.[0]));
  }

  /** Takes in all the entries between `since` and `position`, or learns that they are too many. */
  remember(since: string, position: LogPosition, entries: readonly Entry[] | undefined): void {
    const isWhole = entries !== undefined && !entries.some(({ isCutShort }) => isCutShort);
    const { snapshot } = position;
    this.notice(snapshot);
    let recent = this.at(position);
    if (!isWhole || !recent?.extend(since, snapshot, entries)) {
      if (!recent || !includes(recent.through, snapshot)) {
        this.recent = recent = new RecentChanges(this.tables, snapshot);
        this.origin = position;
        if (isWhole) recent.extend(since, snapshot, entries);
      }
      recent.isFull ||= !isWhole;
    }
  }

  private covering(since: string, position: LogPosition): RecentChanges | undefined {
    const recent = this.at(position);
    return recent?.covers(since, position.snapshot) ? recent : undefined;
  }

  private at({ history, secret }: LogPosition): RecentChanges | undefined {
    return this.origin?.history === history && this.origin.secret === secret ? this.recent : undefined;
  }
}
