import { LandfallError, toErrorData, type CollectionModel, type SchemaModel } from '@landfall/shared';
import { LOG_POSITION, toLogPosition, type LogPosition } from '../changes/cursor';
import type { Changes } from '../changes/log';
import type { LogReader } from '../changes/reader';
import { isLoggedSince } from '../changes/snapshot';
import { inTransaction } from '../connections/connection';
import type { Db } from '../connections/db';
import type { Lease } from '../connections/lease';
import { weighText } from '../memory/weight';
import { deviceKey } from '../receipts/store';
import type { Counters } from '../runtime/counters';
import { checkUnaltered } from '../tables/altered';
import { localSettings } from '../tables/settings';
import type { Tables } from '../tables/tables';
import {
  cursorsFor,
  snapshotsOf,
  type CursorSnapshots,
  type FlatPull,
  type PendingPull,
  type PullResult,
  type Update,
} from './pending';
import { Interest, withDigests } from './plan';
import { NO_RECEIPTS, readReceipts, type PulledReceipts } from './receipts';
import type { RangeResult } from './update-range';
import { RangeUpdater, SAVEPOINT } from './update-ranges';

/** What reading a batch of pulls needs from the plugin. */
export interface ReadDeps {
  readonly schema: SchemaModel;
  readonly tables: Tables;
  readonly limits: { readonly queryMs: number; readonly memoryBytes: number };
  readonly log: Pick<LogReader, 'read' | 'mayHaveReceipts'>;
  readonly counters: Counters;
}

/** What pulls must agree in, beside their ranges and their rules, to be read as one batch. */
export interface BatchOptions {
  /** The signature of the tables' structure. */
  readonly structure: string;
  /** The tables and partitions that the signature covers. A cursor must not vouch for rows of any other. */
  readonly members: string;
  /** A locked table fails the ranges that need it, and not the pull. */
  readonly skipsLocked: boolean;
}

/** How one batch is read. */
export interface ReadOptions extends BatchOptions {
  readonly lockMs: number;
  /** Aborts when every device that asked has gone away. */
  readonly abandoned: AbortSignal;
}

/** The part of `memoryBytes` that the text of a device's receipts may take in one answer. */
const RECEIPTS_SHARE = 1 / 16;

/** Where the written rows are too many for one answer, every range catches up, and pushes bring the receipts. */
const WITHOUT_RECEIPTS = { receipts: [], touched: [], accessChanged: true };

/**
 * Answers pulls that have the same ranges and the same rules' result, from one snapshot of the database. Those whose
 * cursors name the same snapshot share their rows; cursors and receipts are each user's own.
 * A range that fails does not fail the others.
 */
export async function readBatch(
  deps: ReadDeps,
  lease: Lease,
  pulls: readonly PendingPull[],
  { structure, members, skipsLocked, lockMs, abandoned }: ReadOptions,
): Promise<PullResult[]> {
  const { tables, counters, limits } = deps;
  const { queryMs } = limits;
  // What the pulls share is read at the expense of the first.
  const [{ caller, plan, memory }] = pulls as [PendingPull];
  const bytesBefore = memory.bytes;
  const settings = localSettings(tables, { statementMs: queryMs, lockMs });
  const begin = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${settings}; ${SAVEPOINT}; ${LOG_POSITION}`;
  lease.statementMs = queryMs;
  memory.retain();
  try {
    return await inTransaction(lease, begin, async ([first]) => {
      counters.pull_snapshots_total++;
      lease.meter = (value) => memory.take(weighText(value));
      const { reporter } = caller;
      const context = { lease, access: plan.access, memory, counters, reporter, queryMs, skipsLocked, abandoned };
      const updater = new RangeUpdater(context);
      const position = toLogPosition(first!);
      const updates = new Map<string, Update>();
      const results: PullResult[] = [];
      const consulted = new Set<CollectionModel>(plan.interest.slices.keys());
      for (const pending of pulls) {
        const cursors = cursorsFor(pending.caller, position, structure);
        const snapshots = snapshotsOf(pending, cursors);
        const { since } = snapshots;
        const key = JSON.stringify(snapshots);
        if (updates.has(key)) counters.pull_answers_shared_total++;
        else {
          const changesSince = changeReader(lease, deps.log, pending, position, structure);
          updates.set(key, await readUpdate(updater, pending, snapshots, changesSince));
        }
        const receipts = await updater.unlessTooLarge(() => receiptsFor(lease, deps, pending, since, position));
        for (const { collection } of receipts?.touched ?? []) consulted.add(deps.schema.collections.get(collection)!);
        results.push({ position, cursors, since, ...updates.get(key)!, ...(receipts ?? WITHOUT_RECEIPTS) });
      }
      await checkUnaltered(
        lease,
        [...consulted].map((collection) => tables.of(collection)),
        members,
      );
      return results;
    });
  } finally {
    lease.meter = undefined;
    memory.shrinkTo(bytesBefore);
    memory.release();
  }
}

/** Gives the changes that may concern the pull since a snapshot, each time the same. */
function changeReader(
  db: Db,
  log: ReadDeps['log'],
  { plan, flat }: PendingPull,
  position: LogPosition,
  structure: string,
): (since: string | undefined) => Promise<Changes | undefined> {
  const readUnder = (since: string, { slices }: Interest): Promise<Changes> => log.read(db, since, position, slices);
  let areFlatRulesRight: boolean | undefined;
  // Rules that cross relations could concern any row. If their lists are as at the cursor, only the flat rules' can.
  const readNarrowly = async (since: string, { rules, at, plan: flatPlan }: FlatPull): Promise<Changes | undefined> => {
    const isLogged = rules.continuesIn(position, structure) && isLoggedSince(at, position);
    areFlatRulesRight ??= rules.follow(isLogged ? await readUnder(at, rules.sources) : undefined, position.snapshot);
    if (!areFlatRulesRight) return undefined;
    const changes = await readUnder(since, new Interest([...flatPlan.interest.readSets, ...rules.sources.readSets]));
    return rules.differAcross(changes) ? undefined : changes;
  };
  const known = new Map<string | undefined, Changes>();
  return async (since) => {
    if (since !== undefined && !known.has(since))
      known.set(since, (flat && (await readNarrowly(since, flat))) ?? (await readUnder(since, plan.interest)));
    return known.get(since);
  };
}

async function readUpdate(
  updater: RangeUpdater,
  { plan, request }: PendingPull,
  snapshots: CursorSnapshots,
  changesSince: ReturnType<typeof changeReader>,
): Promise<Update> {
  // Without the changes, the ranges are reconciled, which can be done in parts.
  const changes = await updater.orElse(undefined, () => changesSince(snapshots.since));
  const ranges: RangeResult[] = [];
  for (const [i, range] of plan.ranges.entries()) {
    if (range instanceof LandfallError) ranges.push({ error: toErrorData(range) });
    else
      ranges.push(
        await updater.update(withDigests(range, request.ranges[i]!), () => changesSince(snapshots.ranges[i])),
      );
  }
  const accessChanged = changes
    ? await updater.altersAccess(plan.accessReadSets, changes)
    : snapshots.since !== undefined;
  if (!request.check) return { ranges, accessChanged };
  const checkedChanges = await updater.orElse(undefined, () => changesSince(snapshots.checked));
  const changed: string[] = [];
  for (const [name, readSet] of plan.checked)
    if (!readSet || !checkedChanges || (await updater.hasChanged(readSet, checkedChanges))) changed.push(name);
  return { ranges, accessChanged, changed };
}

async function receiptsFor(
  db: Lease,
  { schema, limits, log }: Pick<ReadDeps, 'schema' | 'limits' | 'log'>,
  { caller, request }: PendingPull,
  since: string | undefined,
  position: LogPosition,
): Promise<PulledReceipts> {
  const acknowledged = request.acknowledged ?? [];
  if (since && !acknowledged.length && !log.mayHaveReceipts(deviceKey(caller), since, position)) return NO_RECEIPTS;
  return readReceipts(db, schema, caller, { since, acknowledged, mostBytes: limits.memoryBytes * RECEIPTS_SHARE });
}
