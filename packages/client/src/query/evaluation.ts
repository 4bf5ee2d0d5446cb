import {
  decidingFields,
  isSameOrder,
  matches,
  mayMatch,
  shapeOf,
  type CollectionModel,
  type FieldModel,
  type PlainRow,
  type QueryPlan,
  type SortKey,
} from '@landfall/shared';
import { UNCONFIRMED, isHeldBy, nodeOfTag, rangeOfTag, tagOf, type Entry } from '../cache/entry';
import { flatSortKey, isWithin, type Range } from '../cache/range';
import type { LocalRow } from '../overlay/local-row';
import type { RowSource } from '../overlay/local-rows';
import type { RowBuilder } from './row-builder';
import { pendingImpact, type PendingImpact } from './pending-impact';
import { RelationReader } from './relations';
import { Results, type Result } from './results';
import { isAltered, type Scope } from './scope';
import { TopRows } from './top-rows';
import { WorkingSet, type NeededRows } from './working-set';

/** What a query gives for one window. */
export interface Window {
  readonly rows: readonly PlainRow[];
  readonly pending: readonly PlainRow[];
  readonly hasPendingWrites: boolean;
  readonly complete: boolean;
  readonly hasMore: boolean;
  /** The number of all results, if the whole result is at hand. */
  readonly total?: number;
}

const NO_IMPACT: PendingImpact = { affectedRows: new Set(), roots: new Set(), hasGap: false };

/**
 * One query over the rows loaded for it, kept up to date change by change. Feed it with {@link addStored}, call
 * {@link finishLoading}, and start again with a new one whenever its needs are unmet.
 */
export class Evaluation implements Scope {
  readonly rows = new WorkingSet();
  readonly collections: ReadonlySet<CollectionModel>;
  affectedRows: ReadonlySet<string> = NO_IMPACT.affectedRows;
  /** A row of the source was left out because a fresher range contradicts it. */
  hasOutdatedRows = false;
  /** The source's rows that loading came across, to be set against its counts. */
  rowsFound = 0;
  /** Something has happened since the last {@link window}. */
  isDirty = true;

  private readonly usesNoRelation: boolean;
  private readonly fields: readonly FieldModel[];
  private readonly results: Results;
  private readonly stale = new Set<string>();
  private readonly uncertain = new Set<string>();
  private readonly usingOtherRanges = new Set<string>();
  /** Where the results stood that pending writes have moved or removed. */
  private readonly displaced = new Map<string, SortKey>();
  private readonly topRows: TopRows;
  private impact = NO_IMPACT;
  private isImpactStale = true;
  private readonly sharesOrder: boolean;

  /**
   * `source` is the range that answers the query: its own, or a cover. A query that uses no relation keeps at most about
   * `capacity` cached rows in memory.
   */
  constructor(
    readonly local: RowSource,
    private readonly query: QueryPlan,
    public source: Range | undefined,
    readonly needs: NeededRows,
    private readonly builder: RowBuilder,
    capacity: number,
  ) {
    const nodes = shapeOf(query);
    this.collections = new Set(nodes.map(({ collection }) => collection));
    this.usesNoRelation = nodes.length === 1;
    this.fields = decidingFields(query);
    this.results = new Results(query.order);
    this.topRows = new TopRows(query.order, capacity);
    this.sharesOrder = source !== undefined && isSameOrder(source.query.order, query.order);
  }

  /** Of a large source, only the results up to this sort key are in memory. */
  get loadedThrough(): SortKey | undefined {
    return this.topRows.through;
  }

  /** A pending delete may have reached its rows through others that the device lacks. */
  get mayHaveCascaded(): boolean {
    return (
      this.impact.hasGap && this.local.overlay.all(this.query.collection).some(({ partial }) => partial?.mayBeCached)
    );
  }

  /** Takes a stored row while loading. */
  addStored(collection: CollectionModel, entry: Entry): void {
    const { source, query } = this;
    if (source)
      for (const tag of entry.tags)
        this.rowsFound += Number(rangeOfTag(tag) === source.record.id && nodeOfTag(tag) !== UNCONFIRMED);
    if (!this.collections.has(collection) || !this.wants(collection, entry)) return;
    if (this.local.ranges.isOutdated(collection, entry))
      this.hasOutdatedRows ||= source !== undefined && isHeldBy(entry, source.record.id);
    else if (!this.usesNoRelation) this.update(collection, entry.id, entry);
    else this.topRows.add(entry, flatSortKey(query.order, this.local.valuesOf(collection, entry)));
  }

  finishLoading(): void {
    for (const entry of this.topRows.take()) this.update(this.query.collection, entry.id, entry);
    for (const collection of this.collections)
      for (const { id, entry } of this.local.overlay.all(collection)) this.update(collection, id, entry);
  }

  /** Takes a row that has changed, in the cache or in the overlay. */
  update(collection: CollectionModel, id: string, entry: Entry | undefined): void {
    const { local, rows, query } = this;
    const before = rows.of(collection).get(id);
    const isWanted = entry !== undefined && this.wants(collection, entry);
    let item = local.overlay.get(collection, id);
    const mayAffectOthers = item?.partial ?? before?.partial ?? (!this.usesNoRelation && (item ?? before?.isOverlaid));
    if (mayAffectOthers) this.isDirty = this.isImpactStale = true;
    const isIrrelevant = ({ partial, row }: LocalRow): boolean =>
      this.usesNoRelation && !isWanted && !partial && !(row && matches(query.where, row));
    if (!item) item = isWanted ? local.toLocalRow(collection, id, entry) : undefined;
    else if (isIrrelevant(item)) item = undefined;
    if (!item && !before) return;
    rows.set(collection, id, item, this.stale);
    if (collection === query.collection) this.stale.add(id);
    this.isDirty = true;
  }

  /** The ranges have changed; `source` is the same range as it is now. */
  rangesChanged(source: Range | undefined): void {
    const hasGrown = source?.record.through !== this.source?.record.through;
    this.isDirty ||= source !== this.source || this.usingOtherRanges.size > 0 || this.impact !== NO_IMPACT;
    this.source = source;
    this.isImpactStale ||= this.impact !== NO_IMPACT;
    for (const id of this.usingOtherRanges) this.stale.add(id);
    if (!hasGrown) return;
    // Rows that lay beyond the old end may lie within the new one.
    for (const { id } of this.local.overlay.all(this.query.collection)) this.stale.add(id);
    this.isImpactStale ||= !this.usesNoRelation;
  }

  /** Whether the results fill a window of `limit` rows, or reach the end of all that there is. */
  canFill(limit: number): boolean {
    this.refresh();
    const inOrder = !this.source || this.sharesOrder || this.source.record.through === null;
    return this.reachesEnd || (inOrder && this.results.sorted.length >= this.offset + limit);
  }

  window(limit: number): Window {
    const { source, query, offset } = this;
    const isFull = this.canFill(limit);
    const { sorted } = this.results;
    const shown = sorted.slice(offset, offset + limit);
    let isCertain = !this.uncertain.size && !this.impact.hasGap && !this.hasOutdatedRows && !source?.record.isTorn;
    const end = shown.length === limit ? shown[limit - 1]?.key : undefined;
    let hasPendingWrites = [...this.displaced.values()].some((key) => isWithin(query.order, key, query.after, end));
    const pending: PlainRow[] = [];
    const rows = shown.map((result) => {
      const built = (result.built ??= this.read(result.item.id, (reader) =>
        this.builder.build(query, result.item, reader),
      ));
      isCertain &&= built.isCertain;
      hasPendingWrites ||= result.sawPending || built.sawPending;
      pending.push(...built.pending);
      return built.row;
    });
    this.builder.prune(this.rows);
    this.isDirty = false;
    return {
      rows,
      pending,
      hasPendingWrites,
      complete: source !== undefined && isCertain && isFull,
      hasMore: this.isNumberedPage
        ? source!.record.counts[0]! > query.limit!
        : sorted.length > offset + limit || (source !== undefined && !this.reachesEnd),
      total: this.reachesEnd && isCertain && !query.after && !this.isNumberedPage ? sorted.length : undefined,
    };
  }

  /** The source holds just one numbered page, whose members the server chose. */
  private get isNumberedPage(): boolean {
    return Boolean(this.source?.query.offset);
  }

  private get offset(): number {
    return this.isNumberedPage ? 0 : this.query.offset;
  }

  private get reachesEnd(): boolean {
    return this.source?.record.through === null && !this.loadedThrough;
  }

  private wants(collection: CollectionModel, entry: Entry): boolean {
    if (!this.needs.includes(collection, entry)) return false;
    const { where, order, after } = this.query;
    if (!this.usesNoRelation) return true;
    const values = this.local.valuesOf(collection, entry);
    return (
      matches(where, values) &&
      (!(after ?? this.loadedThrough) || isWithin(order, flatSortKey(order, values), after, this.loadedThrough))
    );
  }

  private refresh(): void {
    if (this.isImpactStale) {
      const impact = this.isNumberedPage ? NO_IMPACT : pendingImpact(this, this.query);
      // A row that is admitted because a related row was written may sit anywhere among the includes.
      const affectsIncludes =
        impact.affectedRows.size - impact.roots.size + this.affectedRows.size - this.impact.roots.size > 0;
      for (const id of affectsIncludes
        ? this.rows.of(this.query.collection).keys()
        : [...impact.roots, ...this.impact.roots])
        this.stale.add(id);
      this.impact = impact.affectedRows.size || impact.hasGap ? impact : NO_IMPACT;
      this.affectedRows = impact.affectedRows;
      this.isImpactStale = false;
    }
    if (!this.stale.size) return;
    this.results.update(new Map(Array.from(this.stale, (id) => [id, this.evaluate(id)])));
    this.stale.clear();
  }

  private evaluate(id: string): Result | undefined {
    const { query, source } = this;
    const { collection, where, order, after } = query;
    for (const notes of [this.uncertain, this.usingOtherRanges, this.displaced]) notes.delete(id);
    const item = this.rows.of(collection).get(id);
    if (!item) return undefined;
    const isMember = this.isMember(item);
    if (!isMember && (this.isNumberedPage || !(isAltered(item, this.fields) || this.impact.roots.has(id))))
      return undefined;
    return this.read(id, (reader) => {
      const key = item.row && reader.passes(where, item) ? reader.sortKey(order, item) : undefined;
      const sawPending = Boolean(item.isPending) || reader.sawPending;
      if (!reader.isCertain) this.uncertain.add(id);
      if (sawPending && isMember && item.confirmed && mayMatch(where, item.confirmed)) {
        this.displaced.set(
          id,
          new RelationReader(this, id).sortKey(order, this.local.toLocalRow(collection, id, item.entry)),
        );
      }
      // Beyond the range's end, rows that the device lacks may come first.
      const through = this.loadedThrough ?? (this.sharesOrder ? source!.record.through : null);
      return key && isWithin(order, key, after, through) ? { item, key, sawPending } : undefined;
    });
  }

  private isMember({ entry }: LocalRow): boolean {
    const id = this.source?.record.id;
    return (
      entry !== undefined &&
      (id === undefined || entry.tags.includes(tagOf(id, 0)) || entry.tags.includes(tagOf(id, UNCONFIRMED)))
    );
  }

  private read<T>(id: string, work: (reader: RelationReader) => T): T {
    const reader = new RelationReader(this, id);
    const result = work(reader);
    if (reader.usesOtherRange) this.usingOtherRanges.add(id);
    return result;
  }
}
