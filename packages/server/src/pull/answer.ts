import { LandfallError, toErrorData, type PullRequest } from '@landfall/shared';
import { Cursors, MOMENT, toMoment, type Moment } from '../changes/cursor';
import { readChanges } from '../changes/log';
import { deviceKey } from '../receipts/store';
import type { Caller, Service } from '../service';
import { isDatabaseDown, localSettings, sqlStateOf, withTransaction, type Db } from '../sql/connection';
import { Impact, Undecidable } from './impact';
import type { PullPlan } from './plan';
import { readReceipts, type PulledReceipts } from './receipts';
import { updateRange, type RangeResult } from './update-range';

/** What one snapshot has to tell a device. */
export interface Answer extends PulledReceipts {
  readonly moment: Moment;
  readonly cursors: Cursors;
  /** The snapshot of the request's cursor, if that was valid. */
  readonly since?: string;
  readonly accessChanged: boolean;
  /** One for each range of the request. */
  readonly ranges: readonly RangeResult[];
}

/** A failed statement ends the transaction, so the others are answered in a new one. */
class RangeFailed extends Error {}

/** After so many time-outs in one pull, its further ranges are put off, so that its cost stays bounded. */
const MAX_TIMEOUTS = 3;

/** Whether the device needs this answer now, rather than when its wait runs out. */
export function hasNews({ since, accessChanged, receipts, ranges }: Answer): boolean {
  const isNews = (result: RangeResult): boolean => Object.values(result).some((value) => value !== undefined);
  return since === undefined || accessChanged || receipts.length > 0 || ranges.some(isNews);
}

/** Answers a pull from one snapshot of the database. A range that fails does not fail the others. */
export async function answerPull(
  service: Service,
  caller: Caller,
  request: PullRequest,
  plan: PullPlan,
): Promise<Answer> {
  const structure = await service.structure.signature();
  const begin = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${localSettings(service.limits.queryMs)}; ${MOMENT}`;
  const failures = new Map<number, LandfallError>();
  for (;;) {
    try {
      return await withTransaction(service.sequelize, begin, (db, [first]) => {
        service.counters.pull_snapshots_total++;
        const moment = toMoment(first!);
        const cursors = new Cursors(moment, [structure, caller.userId, caller.permissions.read.signature]);
        return readAnswer(db, service, caller, request, plan, { moment, cursors, failures });
      });
    } catch (error) {
      if (!(error instanceof RangeFailed)) throw error;
    }
  }
}

async function readAnswer(
  db: Db,
  { tables, counters, schema, limits }: Service,
  caller: Caller,
  request: PullRequest,
  plan: PullPlan,
  { moment, cursors, failures }: { moment: Moment; cursors: Cursors; failures: Map<number, LandfallError> },
): Promise<Answer> {
  const access = caller.permissions.read;
  const impacts = new Map<string, Impact>();
  const impactSince = async (snapshot: string | undefined): Promise<Impact | undefined> => {
    if (snapshot === undefined) return undefined;
    if (!impacts.has(snapshot))
      impacts.set(snapshot, new Impact(db, await readChanges(db, tables, plan.collections, snapshot)));
    return impacts.get(snapshot);
  };
  const since = cursors.open(request.cursor);
  const impact = await impactSince(since);

  const ranges: RangeResult[] = [];
  for (const [index, range] of plan.ranges.entries()) {
    const failure = range instanceof LandfallError ? range : failures.get(index);
    if (failure || range instanceof LandfallError) {
      ranges.push({ error: toErrorData(failure!) });
      continue;
    }
    const cursor = range.held?.cursor;
    const rangeImpact = cursor === undefined ? impact : await impactSince(cursors.open(cursor));
    try {
      ranges.push(await updateRange({ db, access, counters }, range, rangeImpact));
    } catch (error) {
      if (isDatabaseDown(error)) throw error;
      caller.reporter.failure(`A query on ${range.query.collection.name} failed`, error);
      failures.set(index, describeFailure(error, limits.queryMs));
      if ([...failures.values()].filter(({ code }) => code === 'too-large').length >= MAX_TIMEOUTS) {
        const putOff = new LandfallError('server-error', 'Other queries in this request took too long. Try again.');
        for (let later = index + 1; later < plan.ranges.length; later++)
          if (!failures.has(later)) failures.set(later, putOff);
      }
      throw new RangeFailed();
    }
  }

  const accessChanged = await (impact?.altersAccess(plan.accessInterests) ?? Promise.resolve(false)).catch(
    (error: unknown) => {
      if (error instanceof Undecidable) return true;
      throw error;
    },
  );
  const mayHaveReceipts =
    (impact?.changes.devices?.has(deviceKey(caller)) ?? true) || Boolean(request.acknowledged?.length);
  const receipts = mayHaveReceipts
    ? await readReceipts(db, schema, caller, since, request.acknowledged ?? [])
    : { receipts: [], touched: [] };
  return { moment, cursors, since, accessChanged, ranges, ...receipts };
}

function describeFailure(error: unknown, queryMs: number): LandfallError {
  if (sqlStateOf(error) === '57014') {
    return new LandfallError(
      'too-large',
      `The query took over ${queryMs} ms. Narrow it, add an index, or raise limits.queryMs.`,
    );
  }
  return new LandfallError('server-error', "The query failed on the server. See the server's log.");
}
