import { MAX_FETCH_ROWS, type CollectionModel, type HashedRow, type SchemaModel } from '@landfall/shared';
import type { Sequelize } from 'sequelize';
import { LOG_POSITION, toLogPosition, type Cursors, type LogPosition } from '../changes/cursor';
import type { LogReader } from '../changes/reader';
import type { Structure } from '../changes/structure';
import { inTransaction, withConnection } from '../connections/connection';
import type { Db } from '../connections/db';
import type { MemoryBudget } from '../memory/budget';
import { weighText } from '../memory/weight';
import { readTouchedRows, type RowSelector } from '../receipts/replay';
import { deviceKey, fewReceiptsOfMany, type StoredReceipt } from '../receipts/store';
import { newCounters, type Counters } from '../runtime/counters';
import { Rounds } from '../runtime/rounds';
import { checkUnaltered } from '../tables/altered';
import { learnHashes } from '../tables/collation';
import { localSettings } from '../tables/settings';
import type { Tables } from '../tables/tables';
import { hasVisibleChanges } from './check';
import {
  cursorsFor,
  snapshotsOf,
  type CursorSnapshots,
  type PendingPull,
  type PullResult,
  type Update,
} from './pending';
import type { PullPlan } from './plan';
import type { Range } from './range';
import { NO_RECEIPTS, toPulledReceipts, type PulledReceipts } from './receipts';
import { SharedRows } from './shared-rows';
import { SharedTracer } from './shared-tracer';
import { updateRange } from './update-range';

/** What reading many pulls from one snapshot needs from the plugin. */
export interface SharedDeps {
  readonly sequelize: Sequelize;
  readonly schema: SchemaModel;
  readonly tables: Tables;
  readonly limits: { readonly queryMs: number };
  readonly structure: Pick<Structure, 'reading'>;
  readonly log: Pick<LogReader, 'load' | 'recall' | 'mayHaveReceipts'>;
  readonly memory: Pick<MemoryBudget, 'reserve'>;
  readonly counters: Counters;
}

/** More would keep the process from its other work for too long. */
const MAX_PULLS = 1000;

/** A locked table must not hold up the pulls that do not need it. */
const LOCK_MS = 50;

/** The owner of the memory for shared rows. No user's id holds a NUL. */
const EVERYONE = '\0';

/** What a pull counts on the way to a statement, it counts again when it runs that. */
const UNCOUNTED = newCounters();

/**
 * Answers pulls that only catch up, whatever their users and queries, from one snapshot and a few statements for all.
 * It gives nothing for a pull that needs a statement of its own, or if anything fails.
 */
export function sharedRounds(deps: SharedDeps): Rounds<PendingPull, PullResult> {
  const { sequelize, tables, limits, structure } = deps;
  return new Rounds(async (take) => {
    // Read before the round takes a connection, since it may need a connection of its own.
    const { signature, members } = await structure.reading();
    const settings = localSettings(tables, { statementMs: limits.queryMs, lockMs: LOCK_MS });
    const begin = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${settings}; ${LOG_POSITION}`;
    const memory = deps.memory.reserve(EVERYONE);
    return withConnection(
      sequelize,
      (lease) => {
        const pulls = take();
        lease.statementMs = limits.queryMs;
        lease.meter = (value) => memory.take(weighText(value));
        return inTransaction(lease, begin, ([first]) =>
          new SharedBatch(deps, lease, toLogPosition(first!), signature).read(pulls, members),
        );
      },
      { purpose: 'pull' },
    ).finally(() => memory.release());
  }, MAX_PULLS);
}

/** A pull whose cursors are all valid. */
interface Opened {
  readonly pending: PendingPull;
  readonly cursors: Cursors;
  readonly snapshots: CursorSnapshots & { readonly since: string };
  /** Each of those snapshots once. */
  readonly distinct: readonly string[];
}

class SharedBatch {
  private readonly rows: SharedRows;
  /** By plan and by the snapshots of the cursors. */
  private readonly updates = new Map<PullPlan, Map<string, Promise<Update | undefined>>>();

  constructor(
    private readonly deps: SharedDeps,
    private readonly db: Db,
    private readonly position: LogPosition,
    private readonly structure: string,
  ) {
    this.rows = new SharedRows(db, deps.tables);
  }

  async read(pulls: readonly PendingPull[], members: string): Promise<(PullResult | undefined)[]> {
    const { deps, db, position, rows } = this;
    const { log, tables, counters } = deps;
    counters.pull_snapshots_total++;
    const opened = pulls.map((pending) => this.open(pending));
    const valid = opened.filter((pull) => pull !== undefined);
    const needed = valid.flatMap(({ distinct, pending: { flat } }) => (flat ? [flat.at, ...distinct] : distinct));
    await log.load(db, new Set(needed), position);

    const results = await this.resultsOf(opened).finally(() => rows.close());
    await learnHashes(db, tables);
    const consulted = new Set<CollectionModel>(rows.collections);
    for (const plan of new Set(pulls.map((pending) => pending.plan)))
      for (const collection of plan.interest.slices.keys()) consulted.add(collection);
    await checkUnaltered(
      db,
      [...consulted].map((collection) => tables.of(collection)),
      members,
    );
    for (const result of results) if (result) counters.pulls_judged_in_memory_total++;
    return results;
  }

  private async resultsOf(opened: readonly (Opened | undefined)[]): Promise<(PullResult | undefined)[]> {
    const updates = opened.map((pull) => pull && this.updateOf(pull));
    const receipts = await this.receiptsOf(opened.filter((_, i) => updates[i]) as Opened[]);
    const results: (PullResult | undefined)[] = [];
    for (const [i, pull] of opened.entries()) {
      const update = await updates[i];
      const pulled = pull && receipts.has(pull) ? await receipts.get(pull) : NO_RECEIPTS;
      const { position } = this;
      results.push(
        update && pulled && { position, cursors: pull!.cursors, since: pull!.snapshots.since, ...update, ...pulled },
      );
    }
    return results;
  }

  private open(pending: PendingPull): Opened | undefined {
    const cursors = cursorsFor(pending.caller, this.position, this.structure);
    const snapshots = snapshotsOf(pending, cursors);
    const distinct = new Set([snapshots.since, ...snapshots.ranges]);
    if (pending.request.check) distinct.add(snapshots.checked);
    if (distinct.has(undefined)) return undefined;
    return { pending, cursors, snapshots: snapshots as Opened['snapshots'], distinct: [...distinct] as string[] };
  }

  /** Nothing at once if the flat rules are of no use, and nothing later if memory cannot tell. */
  private updateOf({ pending, snapshots, distinct }: Opened): Promise<Update | undefined> | undefined {
    const { deps, position, updates } = this;
    const { flat } = pending;
    if (flat) {
      const { rules, at } = flat;
      const across = [at, ...distinct].map((since) => deps.log.recall(since, position, rules.sources.slices));
      if (!rules.continuesIn(position, this.structure) || across.includes(undefined)) return undefined;
      if (!rules.follow(across[0], position.snapshot) || across.some((changes) => rules.differAcross(changes!)))
        return undefined;
    }
    const { plan } = flat ?? pending;
    const key = distinct.length === 1 ? snapshots.since : JSON.stringify(snapshots);
    const known = updates.get(plan) ?? new Map<string, Promise<Update | undefined>>();
    updates.set(plan, known);
    if (known.has(key))
      return known.get(key)!.then((update) => update && (deps.counters.pull_answers_shared_total++, update));
    const update = this.trace(plan, snapshots, distinct).catch(() => undefined);
    known.set(key, update);
    return update;
  }

  private async trace(
    { access, ranges, accessReadSets, checked, interest }: PullPlan,
    snapshots: CursorSnapshots,
    distinct: readonly string[],
  ): Promise<Update | undefined> {
    const tracers = new Map<string | undefined, SharedTracer>();
    for (const since of distinct) {
      const changes = this.deps.log.recall(since, this.position, interest.slices);
      if (!changes) return undefined;
      tracers.set(since, new SharedTracer(this.rows, changes));
    }
    const results = (ranges as Range[]).map((range, i) => {
      const tracer = tracers.get(snapshots.ranges[i])!;
      if (!tracer.changes.rows.size && !tracer.changes.invalidated.size) return Promise.resolve({});
      return updateRange({ db: tracer.db, access, counters: UNCOUNTED, mostRows: MAX_FETCH_ROWS }, range, tracer);
    });
    const update = {
      ranges: await Promise.all(results),
      accessChanged: await tracers.get(snapshots.since)!.altersAccess(accessReadSets),
    };
    if (snapshots.checked === undefined) return update;
    const changed: string[] = [];
    for (const [name, readSet] of checked)
      if (!readSet || (await hasVisibleChanges(tracers.get(snapshots.checked)!, readSet))) changed.push(name);
    return { ...update, changed };
  }

  /** For each pull that may have receipts, those; nothing if it must read them itself. */
  private async receiptsOf(pulls: readonly Opened[]): Promise<Map<Opened, Promise<PulledReceipts | undefined>>> {
    const { log } = this.deps;
    const asking = pulls.filter(
      ({ pending: { caller, request }, snapshots }) =>
        request.acknowledged?.length || log.mayHaveReceipts(deviceKey(caller), snapshots.since, this.position),
    );
    const wanted = asking.map(({ pending: { caller, request }, snapshots: { since } }) => ({
      owner: caller,
      since,
      named: request.acknowledged ?? [],
    }));
    const stored = asking.length ? await this.rows.inTurn((db) => fewReceiptsOfMany(db, wanted)) : [];
    return new Map(
      asking.map((pull, i) => [pull, this.withRows(pull.pending, stored[i]).catch(() => undefined)] as const),
    );
  }

  private async withRows(
    { caller, request, plan, flat }: PendingPull,
    stored: readonly StoredReceipt[] | undefined,
  ): Promise<PulledReceipts | undefined> {
    if (!stored) return undefined;
    const { schema } = this.deps;
    const select: RowSelector = async (access, collection, keys) => {
      const rows = await this.rows.read(flat && access === plan.access ? flat.rules.access : access, collection, keys);
      return rows.flatMap(({ json }) => (json === null ? [] : [JSON.parse(json) as HashedRow]));
    };
    const touched = await readTouchedRows(select, schema, plan.access, stored);
    return toPulledReceipts(schema, caller, stored, new Set(request.acknowledged), touched);
  }
}
