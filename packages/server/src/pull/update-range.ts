import { MAX_FETCH_ROWS, SPARE_ROWS, type RangeUpdate, type SortKey } from '@landfall/shared';
import type { Db } from '../connections/db';
import type { ReadAccess } from '../rules/read-access';
import { countRows } from '../sql/select';
import { Undecidable, type ChangeTracer } from './change-tracer';
import { deltaOf, nodeReadSet } from './delta';
import { countResults, endOf, selectMembers } from './members';
import { emptyNodeRows, type Bounds, type NodeRows, type Range } from './range';
import { ReadSet } from './read-set';
import { reconcile } from './reconcile';

/** A {@link RangeUpdate} before it is written out. */
export interface RangeResult extends Omit<RangeUpdate, 'index' | 'nodes'> {
  readonly nodes?: readonly NodeRows[];
  readonly needsBuckets?: boolean;
}

/** One snapshot of the database, read for one user. */
export interface RangeContext {
  readonly db: Db;
  readonly access: ReadAccess;
  /** Called before a range is reconciled. It may throw, to prevent that. */
  readonly onReconcile: () => void;
  /** The most results to send, where the range can come in parts. */
  readonly mostRows: number;
}

/** Every set of rows whose changes may alter the range or its count. */
export function readSetsOf(access: ReadAccess, range: Range): ReadSet[] {
  const readSets = range.nodes.flatMap((node) => nodeReadSet(access, range, node).all);
  return range.total === undefined ? readSets : [...readSets, ...countReadSet(access, range).all];
}

/** Brings what the device holds of a range up to date, then extends it. Without `tracer`, it reconciles. */
export async function updateRange(
  context: RangeContext,
  range: Range,
  tracer: ChangeTracer | undefined,
): Promise<RangeResult> {
  const { db, access } = context;
  const { held, query } = range;
  const caughtUp = held ? await catchUp(context, range, tracer) : { nodes: emptyNodeRows(range) };
  if (!caughtUp.nodes) return { needsBuckets: true };
  let { nodes, through } = caughtUp;
  const end = through === undefined ? held?.through : through;
  const wanted = caughtUp.partial || end === null ? 0 : await rowsToAdd(context, range, nodes[0]!, end);
  const limit = query.offset ? wanted : Math.min(wanted, context.mostRows);
  if (limit) {
    const bounds = { after: end ?? undefined, limit };
    const added = await selectMembers(db, access, range, bounds);
    nodes = nodes.map((node, i) => ({ ...node, put: node.put.concat(added[i]!) }));
    through = query.offset || added[0]!.length < limit ? null : await endOf(db, access, range, bounds);
  }
  const mustCount =
    range.total !== undefined && (range.total === null || !held || !tracer || mayAlterCount(access, range, tracer));
  const total = mustCount ? await countRows(db, access, query) : undefined;
  const hasRows = nodes.some(({ put, left, gone, replace }) => put.length || left.length || gone.length || replace);
  return {
    nodes: hasRows ? nodes : undefined,
    through,
    total: total === range.total ? undefined : total,
    partial: caughtUp.partial || undefined,
  };
}

/** What the device asked for, or more if that is needed to keep its window full after removals. */
async function rowsToAdd(
  { db, access }: RangeContext,
  range: Range,
  { left, gone, replace }: NodeRows,
  through?: SortKey,
): Promise<number> {
  const { held, query, fetch = 0 } = range;
  if (query.offset) return held ? 0 : query.limit!;
  if (!held || !(left.length || gone.length || replace)) return fetch;
  const { least = 0 } = held;
  const missing = least && least - (await countResults(db, access, range, { through, limit: least }));
  // The range may have ended at a row that is now hidden, whose sort key must not stay on the device.
  const toMoveEnd = gone.length || replace ? 1 : 0;
  return Math.max(fetch, toMoveEnd, missing && Math.min(missing + SPARE_ROWS, MAX_FETCH_ROWS));
}

async function catchUp(
  { db, access, onReconcile, mostRows }: RangeContext,
  range: Range,
  tracer: ChangeTracer | undefined,
): Promise<{ nodes?: NodeRows[]; partial?: boolean; through?: SortKey | null }> {
  try {
    if (tracer)
      return {
        nodes: range.query.offset ? unchangedPage(access, range, tracer) : await deltaOf(tracer, access, range),
      };
  } catch (error) {
    if (!(error instanceof Undecidable)) throw error;
  }
  onReconcile();
  const { through, most } = range.held!;
  if (range.query.offset) return reconcile(db, access, range, { limit: range.query.limit }, mostRows);
  // A page of twenty must not turn into a download of all that was inserted above it in the meantime.
  const cut = most ? await endOf(db, access, range, { through, limit: most }) : null;
  const bounds: Bounds = { through: cut ?? through };
  return { ...(await reconcile(db, access, range, bounds, mostRows)), through: cut ?? undefined };
}

/** A numbered page shifts with any row before it, so the log can only show that nothing happened. */
function unchangedPage(access: ReadAccess, range: Range, { changes }: ChangeTracer): NodeRows[] {
  if (readSetsOf(access, range).some((readSet) => readSet.isTouchedBy(changes))) throw new Undecidable();
  return emptyNodeRows(range);
}

function countReadSet(access: ReadAccess, { query }: Range): ReadSet {
  return new ReadSet(access, query.collection, { where: query.where, order: [] });
}

function mayAlterCount(access: ReadAccess, range: Range, { changes }: ChangeTracer): boolean {
  return countReadSet(access, range).all.some((readSet) => {
    if (changes.invalidated.has(readSet.collection)) return true;
    return [...(changes.rows.get(readSet.collection)?.values() ?? [])].some(
      (change) => change.images.some((image) => readSet.mayContain(image)) && !readSet.keepsMembership(change),
    );
  });
}
