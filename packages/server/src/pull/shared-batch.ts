import { MAX_FETCH_ROWS, type CollectionModel, type HashedRow, type SchemaModel } from '@landfall/shared';
import type { Cursors, LogPosition } from '../changes/cursor';
import type { LogReader } from '../changes/reader';
import type { Db } from '../connections/db';
import type { SharedTransaction } from '../connections/shared-transaction';
import { readTouchedRows, type RowSelector } from '../receipts/replay';
import { deviceKey, fewReceiptsOfMany, type StoredReceipt } from '../receipts/store';
import type { Counters } from '../runtime/counters';
import { selectByKeys } from '../sql/select';
import { checkUnaltered } from '../tables/altered';
import { learnHashes } from '../tables/collation';
import type { Tables } from '../tables/tables';
import { Undecidable } from './change-tracer';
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
import { NEEDS_STATEMENT, NeedsStatement } from './shared-statements';
import { SharedTracer } from './shared-tracer';
import { updateRange } from './update-range';

/** What a shared batch needs from the plugin. */
export interface BatchDeps {
  readonly schema: SchemaModel;
  readonly tables: Tables;
  readonly log: Pick<LogReader, 'load' | 'recall' | 'mayHaveReceipts'>;
  readonly counters: Counters;
}

/** The snapshot that a batch reads. */
export interface BatchContext {
  /** For the batch itself, before and after its pulls use `snapshot`. */
  readonly db: Db;
  readonly snapshot: SharedTransaction;
  /** For what memory cannot judge. It may refuse. */
  readonly queries: { on(plan: PullPlan): Db };
  readonly position: LogPosition;
  /** The signature of the tables' structure, and the tables and partitions that it covers. */
  readonly structure: string;
  readonly members: string;
}

/** Some part of a pull's result, or that it takes a statement which was refused; nothing after any other failure. */
type Attempt<T> = T | NeedsStatement | undefined;

/** What a batch has for one pull. */
export type SharedAnswer = Attempt<PullResult>;

/** A pull whose cursors are all valid. */
interface Opened {
  readonly pending: PendingPull;
  readonly cursors: Cursors;
  readonly snapshots: CursorSnapshots & { readonly since: string };
  /** Each of those snapshots once. */
  readonly distinct: readonly string[];
}

/** Pulls that only catch up, read together from one snapshot and from the changes that the process remembers. */
export class SharedBatch {
  private readonly rows: SharedRows;
  /** By plan and by the snapshots of the cursors. */
  private readonly updates = new Map<PullPlan, Map<string, Promise<Attempt<Update>>>>();

  constructor(
    private readonly deps: BatchDeps,
    private readonly context: BatchContext,
  ) {
    this.rows = new SharedRows(context.snapshot, deps.tables);
  }

  /** Throws if a statement fails, since the snapshot is then of no use to any. */
  async read(pulls: readonly PendingPull[]): Promise<SharedAnswer[]> {
    const { log, tables, counters } = this.deps;
    const { db, snapshot, position, members } = this.context;
    counters.pull_snapshots_total++;
    const opened = pulls.map((pending) => this.open(pending));
    const needed = new Set<string>();
    for (const pull of opened) for (const since of pull?.distinct ?? []) needed.add(since);
    for (const { flat } of pulls) if (flat) needed.add(flat.at);
    await log.load(db, needed, position);
    const answers = await this.answersTo(opened).finally(() => snapshot.close());
    const plans = new Set(pulls.filter((_, i) => isFound(answers[i])).map(({ plan }) => plan));
    if (!plans.size) return answers;
    await learnHashes(db, tables);
    const consulted = new Set<CollectionModel>(this.rows.collections);
    for (const plan of plans) for (const collection of plan.interest.slices.keys()) consulted.add(collection);
    await checkUnaltered(
      db,
      [...consulted].map((collection) => tables.of(collection)),
      members,
    );
    return answers;
  }

  private open(pending: PendingPull): Opened | undefined {
    const cursors = cursorsFor(pending.caller, this.context.position, this.context.structure);
    const snapshots = snapshotsOf(pending, cursors);
    const distinct = new Set([snapshots.since, ...snapshots.ranges]);
    if (pending.request.check) distinct.add(snapshots.checked);
    if (distinct.has(undefined)) return undefined;
    return { pending, cursors, snapshots: snapshots as Opened['snapshots'], distinct: [...distinct] as string[] };
  }

  private async answersTo(opened: readonly (Opened | undefined)[]): Promise<SharedAnswer[]> {
    const { position } = this.context;
    const updates = opened.map((pull) => (pull && this.hasRightRules(pull) ? this.updateOf(pull) : undefined));
    const byPull = await this.receiptsOf(opened.filter((_, i) => updates[i]) as Opened[]);
    const answers: SharedAnswer[] = [];
    for (const [i, pull] of opened.entries()) {
      const update = await updates[i];
      const pulled = pull && byPull.has(pull) ? await byPull.get(pull) : NO_RECEIPTS;
      if (!pull || !isFound(update) || !isFound(pulled)) {
        answers.push(update && pulled && NEEDS_STATEMENT);
        continue;
      }
      const [{ cursors, snapshots }, { ranges, accessChanged, changed }, { receipts, touched }] = [
        pull,
        update,
        pulled,
      ];
      answers.push({ position, cursors, since: snapshots.since, ranges, accessChanged, changed, receipts, touched });
    }
    return answers;
  }

  /** Flat rules must be right now, and at each cursor. */
  private hasRightRules({ pending: { flat }, distinct }: Opened): boolean {
    if (!flat) return true;
    const { position, structure } = this.context;
    const { rules, at } = flat;
    const across = [at, ...distinct].map((since) => this.deps.log.recall(since, position, rules.sources.slices));
    if (!rules.continuesIn(position, structure) || across.includes(undefined)) return false;
    return (
      rules.follow(across[0], position.snapshot) && !across.slice(1).some((changes) => rules.differAcross(changes!))
    );
  }

  private updateOf({ pending, snapshots, distinct }: Opened): Promise<Attempt<Update>> {
    const { plan } = pending.flat ?? pending;
    const key = distinct.length === 1 ? snapshots.since : JSON.stringify(snapshots);
    const known = this.updates.get(plan) ?? new Map<string, Promise<Attempt<Update>>>();
    this.updates.set(plan, known);
    const shared = known.get(key);
    if (!shared) return known.set(key, attempt(this.trace(plan, snapshots, distinct))).get(key)!;
    return shared.then((update) => {
      if (isFound(update)) this.deps.counters.pull_answers_shared_total++;
      return update;
    });
  }

  private async trace(
    plan: PullPlan,
    snapshots: CursorSnapshots,
    distinct: readonly string[],
  ): Promise<Update | undefined> {
    const { access, ranges, accessReadSets, checked, interest } = plan;
    const { queries, position } = this.context;
    const db = queries.on(plan);
    const tracers = new Map<string | undefined, SharedTracer>();
    for (const since of distinct) {
      const changes = this.deps.log.recall(since, position, interest.slices);
      if (!changes) return undefined;
      tracers.set(since, new SharedTracer(db, changes, this.rows));
    }
    const results = (ranges as Range[]).map((range, i) => {
      const tracer = tracers.get(snapshots.ranges[i])!;
      if (!tracer.changes.rows.size && !tracer.changes.invalidated.size) return Promise.resolve({});
      return updateRange({ db, access, onReconcile: refuseToReconcile, mostRows: MAX_FETCH_ROWS }, range, tracer);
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

  /** The receipts of those pulls that may have any. */
  private async receiptsOf(pulls: readonly Opened[]): Promise<Map<Opened, Promise<Attempt<PulledReceipts>>>> {
    const { snapshot, position } = this.context;
    const asking = pulls.filter(
      ({ pending: { caller, request }, snapshots: { since } }) =>
        request.acknowledged?.length || this.deps.log.mayHaveReceipts(deviceKey(caller), since, position),
    );
    const wanted = asking.map(({ pending: { caller, request }, snapshots: { since } }) => ({
      owner: caller,
      since,
      named: request.acknowledged ?? [],
    }));
    const stored = asking.length ? await snapshot.inTurn((db) => fewReceiptsOfMany(db, wanted)) : [];
    return new Map(asking.map((pull, i) => [pull, attempt(this.withRows(pull.pending, stored[i]))] as const));
  }

  private async withRows(
    { caller, request, plan, flat }: PendingPull,
    stored: readonly StoredReceipt[] | undefined,
  ): Promise<PulledReceipts | undefined> {
    if (!stored) return undefined;
    const { schema } = this.deps;
    const select: RowSelector = async (given, collection, keys) => {
      const access = flat && given === plan.access ? flat.rules.access : given;
      try {
        const rows = await this.rows.read(access, collection, keys);
        return rows.flatMap(({ json }) => (json === null ? [] : [JSON.parse(json) as HashedRow]));
      } catch (error) {
        if (error instanceof NeedsStatement)
          return selectByKeys(this.context.queries.on(plan), access, collection, keys);
        throw error;
      }
    };
    const touched = await readTouchedRows(select, schema, plan.access, stored);
    return toPulledReceipts(schema, caller, stored, new Set(request.acknowledged), touched);
  }
}

/** A pull that fails here is read again by itself, where its failure is reported. */
function attempt<T>(work: Promise<T>): Promise<Attempt<T>> {
  return work.catch((error: unknown) => (error instanceof NeedsStatement ? error : undefined));
}

function isFound<T>(part: Attempt<T>): part is T {
  return part !== undefined && !(part instanceof NeedsStatement);
}

/** A reconciliation reads a range whole, and needs digests that a shared plan lacks. */
function refuseToReconcile(): never {
  throw new Undecidable();
}
