import {
  fromErrorData,
  temporaryKeysIn,
  type LandfallError,
  type ParseContext,
  type PlainRow,
  type QueryPlan,
} from '@landfall/shared';
import { ReplaySubject } from 'rxjs';
import { isFilled, parseRangeQuery } from '../cache/range';
import type { ChangedRows, Replica } from '../replica/replica';
import type { Demand } from '../sync/demands';
import type { Tabs } from '../tabs/tabs';
import type { Window } from './evaluation';
import { Resolver } from './resolver';
import { isSameSnapshot, toSnapshot, type Snapshot, type SnapshotParts } from './snapshot';

/** One open query: its rows in memory, what it needs from the network, and its snapshots. */
export class View {
  readonly snapshots = new ReplaySubject<Snapshot<PlainRow>>(1);
  snapshot?: Snapshot<PlainRow>;
  readonly resolver: Resolver;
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
    private readonly replica: Replica,
    private readonly tabs: Tabs,
    readonly text: string,
    private readonly pageSize?: number,
  ) {
    this.context = replica.context;
    const query = this.parse();
    this.resolver = new Resolver(replica, query, pageSize !== undefined);
    this.limit = this.reach = query.limit ?? Infinity;
  }

  /** The snapshot reflects everything up to the last pause. */
  get isCurrent(): boolean {
    return this.window !== undefined;
  }

  /** The server has sent all that the view has asked for, and is keeping it fresh. */
  get isServed(): boolean {
    const { own } = this.resolver;
    const { demand } = this;
    if (!demand) return this.snapshot?.fromCache === false;
    return (
      own !== undefined && this.replica.ranges.isInStep(own) && isFilled(own, demand.rows) && !this.resolver.damaged
    );
  }

  /** The rows at hand fill a window of `reach` rows, or are all there is. */
  get canReach(): boolean {
    return this.isCurrent && this.resolver.evaluation!.canFill(this.reach);
  }

  /** Takes in what has changed since the last pause. */
  absorb(changed: ChangedRows, isReloaded: boolean): void {
    const { replica } = this;
    if (this.context !== replica.context) {
      const { realKeys } = (this.context = replica.context);
      if (temporaryKeysIn(this.text).some((key) => realKeys?.has(key))) this.resolver.translate(this.parse());
    }
    const { resolver } = this;
    if (isReloaded) resolver.evaluation = undefined;
    resolver.review(this.tabs.connection === 'online');
    const { evaluation } = resolver;
    for (const [collection, entries] of changed) {
      if (evaluation?.collections.has(collection))
        for (const [id, entry] of entries) evaluation.ingest(collection, id, entry);
    }
  }

  /** Emits a snapshot if there is a new one. It gives false if rows must be loaded first. */
  publish(): boolean {
    const { resolver, tabs, replica, limit, reach } = this;
    this.updateDemand();
    const refusal = this.liveUsers ? tabs.errorFor(resolver.rangeKey) : undefined;
    if (refusal && refusal.code !== 'server-error') this.fail(fromErrorData(refusal));
    if (this.error) return true;
    const windowFor = `${limit} ${reach}`;
    if (!this.window || resolver.evaluation?.isDirty !== false || windowFor !== this.windowFor)
      this.window = resolver.window(limit, reach);
    this.windowFor = windowFor;
    const { window } = this;
    if (!window) return false;
    const { vouching, own, query, pointId, evaluation } = resolver;
    // A reconciliation in several steps is shown when it is done, unless it is cut off.
    if (this.snapshot && vouching?.record.isRepairing && tabs.connection === 'online') return true;
    const item = pointId === undefined ? undefined : evaluation!.rows.of(query.collection).get(pointId);
    const parts: SnapshotParts = {
      ...window,
      // One row is the whole answer to a query for its key.
      complete:
        window.complete ||
        (item !== undefined &&
          (item.blind
            ? Boolean(item.blind.isDeleted)
            : Boolean(item.isOverlaid) || (window.rows.length > 0 && !evaluation!.hasDisproved))),
      hasMore: window.hasMore && (this.pageSize === undefined || limit < this.most),
      hasPendingWrites: window.hasPendingWrites || Boolean(item?.isPending),
      total: query.count ? (window.total ?? own?.record.total) : undefined,
      fromCache: !(
        this.stamp !== undefined &&
        tabs.isAnswered(this.stamp) &&
        vouching &&
        replica.ranges.isInStep(vouching) &&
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
    const { query, rangeKey, ridesOnCover, isPage } = this.resolver;
    const isLive = this.liveUsers > 0 && !this.error;
    const rows = this.reach === Infinity ? null : (isPage ? 0 : query.offset) + this.reach + 1;
    const demand = isLive && !ridesOnCover ? { key: rangeKey, rows, count: query.count } : undefined;
    const isSame = demand?.rows === this.demand?.rows && isLive === (this.stamp !== undefined);
    if (isSame) return;
    const stamp = this.tabs.demands.set(this, demand);
    this.stamp = !isLive ? undefined : demand && this.demand ? this.stamp : stamp;
    this.demand = demand;
  }

  fail(error: LandfallError): void {
    this.error = error;
    this.updateDemand();
    this.snapshots.error(error);
  }

  private parse(): QueryPlan {
    const query = parseRangeQuery(this.replica.settings.schema, this.text, this.context);
    this.most = query.limit ?? Infinity;
    return this.pageSize === undefined ? query : { ...query, limit: Math.min(this.pageSize, this.most) };
  }
}
