import {
  fromErrorData,
  temporaryKeysIn,
  type ErrorData,
  type LandfallError,
  type ParseContext,
  type PlainRow,
  type QueryPlan,
} from '@landfall/shared';
import { ReplaySubject } from 'rxjs';
import type { Cache } from '../cache/cache';
import { isFilled, parseRangeQuery } from '../cache/range';
import type { LocalChanges, RowSource } from '../overlay/local-rows';
import { CachedQuery } from '../query/cached-query';
import type { Demand, Demands } from '../query/demands';
import type { Window } from '../query/evaluation';
import type { Settings } from '../settings';
import { isSameSnapshot, toSnapshot, type Snapshot, type SnapshotParts } from './snapshot';

/** What a view asks of the network, and learns from it. */
export interface SyncStatus {
  readonly demands: Pick<Demands, 'set'>;
  readonly isOnline: boolean;
  /** Whether a pull that saw to this stamp has been answered, and the server has been there ever since. */
  isAnswered(stamp: number): boolean;
  /** Why the server could not answer a range. */
  errorFor(rangeKey: string): ErrorData | undefined;
}

/** What a view needs. */
export interface ViewParts {
  readonly settings: Pick<Settings, 'schema'>;
  readonly cache: Pick<Cache, 'context' | 'ranges'>;
  readonly rows: RowSource;
  readonly sync: SyncStatus;
}

/** One open query: its rows in memory, what it needs from the network, and its snapshots. */
export class View {
  readonly snapshots = new ReplaySubject<Snapshot<PlainRow>>(1);
  snapshot?: Snapshot<PlainRow>;
  readonly cached: CachedQuery;
  /** How many rows it shows, and how many it is getting ready to show. */
  limit: number;
  reach: number;
  /** The query's own limit, beyond which a pager does not grow. */
  most = Infinity;
  /** How many users it has, and how many of them want the network. */
  users = 0;
  liveUsers = 0;
  /** Why it has ended, if it failed. */
  error?: LandfallError;
  private context: ParseContext;
  private demand?: Demand;
  /** The stamp from which on pulls have kept its range fresh. */
  private stamp?: number;
  private window?: Window;
  private shown?: SnapshotParts;
  private windowFor = '';

  /** `text` is the query as JSON. With `pageSize` its window can grow. */
  constructor(
    private readonly parts: ViewParts,
    readonly text: string,
    private readonly pageSize?: number,
  ) {
    this.context = parts.cache.context;
    const query = this.parse();
    this.cached = new CachedQuery(parts.rows, query, pageSize !== undefined);
    this.limit = this.reach = query.limit ?? Infinity;
  }

  /** The snapshot reflects everything up to the last pause. */
  get isCurrent(): boolean {
    return this.window !== undefined;
  }

  /** The server has sent all that the view has asked for, and is keeping it fresh. */
  get isServed(): boolean {
    const { own } = this.cached;
    const { demand } = this;
    if (!demand) return this.snapshot?.fromCache === false;
    return (
      own !== undefined && this.parts.cache.ranges.isInStep(own) && isFilled(own, demand.rows) && !this.cached.damaged
    );
  }

  /** The rows at hand fill a window of `reach` rows, or are all there is. */
  get canReach(): boolean {
    return this.isCurrent && this.cached.evaluation!.canFill(this.reach);
  }

  /** Takes in what has changed since the last pause. */
  applyChanges({ rows: changed, isReloaded }: LocalChanges): void {
    const { cache, sync } = this.parts;
    if (this.context !== cache.context) {
      const { realKeys } = (this.context = cache.context);
      if (temporaryKeysIn(this.text).some((key) => realKeys?.has(key))) this.cached.translate(this.parse());
    }
    const { cached } = this;
    if (isReloaded) cached.evaluation = undefined;
    cached.review(sync.isOnline);
    const { evaluation } = cached;
    for (const [collection, entries] of changed) {
      if (evaluation?.collections.has(collection))
        for (const [id, entry] of entries) evaluation.update(collection, id, entry);
    }
  }

  /** Emits a snapshot if there is a new one. It gives false if rows must be loaded first. */
  publish(): boolean {
    const { cached, limit, reach } = this;
    const { cache, sync } = this.parts;
    this.updateDemand();
    // A refusal from before this view asked may no longer hold.
    const refusal = this.demand && sync.isAnswered(this.stamp!) ? sync.errorFor(cached.rangeKey) : undefined;
    if (refusal && refusal.code !== 'server-error') this.fail(fromErrorData(refusal));
    if (this.error) return true;
    const windowFor = `${limit} ${reach}`;
    if (!this.window || cached.evaluation?.isDirty !== false || windowFor !== this.windowFor)
      this.window = cached.window(limit, reach);
    this.windowFor = windowFor;
    const { window } = this;
    if (!window) return false;
    const { source, own, query, pointId, evaluation } = cached;
    // A reconciliation in several steps is shown when it is done, unless it is cut off.
    if (this.snapshot && source?.record.isRepairing && sync.isOnline) return true;
    const item = pointId === undefined ? undefined : evaluation!.rows.of(query.collection).get(pointId);
    const parts: SnapshotParts = {
      ...window,
      // One row is the whole answer to a query for its key.
      complete:
        window.complete ||
        (item !== undefined &&
          (item.partial
            ? Boolean(item.partial.isDeleted)
            : Boolean(item.isOverlaid) ||
              (window.rows.length > 0 && !evaluation!.hasOutdatedRows && !evaluation!.mayHaveCascaded))),
      hasMore: window.hasMore && (this.pageSize === undefined || limit < this.most),
      hasPendingWrites: window.hasPendingWrites || Boolean(item?.isPending),
      total: query.count ? (window.total ?? own?.record.total) : undefined,
      fromCache: !(
        this.stamp !== undefined &&
        sync.isAnswered(this.stamp) &&
        source &&
        cache.ranges.isInStep(source) &&
        evaluation!.canFill(limit)
      ),
    };
    if (!this.shown || !isSameSnapshot(this.shown, parts)) {
      this.shown = parts;
      this.snapshots.next((this.snapshot = toSnapshot(query.collection, parts, this.snapshot)));
    }
    return true;
  }

  /** Tells the network what the view needs now. */
  updateDemand(): void {
    const { query, rangeKey, usesCoverAlone, isPage } = this.cached;
    const isLive = this.liveUsers > 0 && !this.error;
    const rows = this.reach === Infinity ? null : (isPage ? 0 : query.offset) + this.reach + 1;
    const demand = isLive && !usesCoverAlone ? { key: rangeKey, rows, count: query.count } : undefined;
    const isSame = demand?.rows === this.demand?.rows && isLive === (this.stamp !== undefined);
    if (isSame) return;
    const stamp = this.parts.sync.demands.set(this, demand);
    this.stamp = !isLive ? undefined : demand && this.demand ? this.stamp : stamp;
    this.demand = demand;
  }

  /** Ends the snapshots. With `isErased`, an empty one goes first, so that no screen keeps the rows. */
  close(isErased: boolean): void {
    const empty = { rows: [], pending: [], complete: false, fromCache: true, hasPendingWrites: false, hasMore: false };
    if (isErased) this.snapshots.next((this.snapshot = toSnapshot(this.cached.query.collection, empty)));
    this.snapshots.complete();
  }

  fail(error: LandfallError): void {
    this.error = error;
    this.updateDemand();
    this.snapshots.error(error);
  }

  private parse(): QueryPlan {
    const query = parseRangeQuery(this.parts.settings.schema, this.text, this.context);
    this.most = query.limit ?? Infinity;
    return this.pageSize === undefined ? query : { ...query, limit: Math.min(this.pageSize, this.most) };
  }
}
