import { LandfallError, toErrorData, type PullRequest } from '@landfall/shared';
import { Cursors, MOMENT, toMoment, type Moment } from '../changes/cursor';
import type { Changes } from '../changes/log';
import { deviceKey } from '../receipts/store';
import type { Caller, Service } from '../service';
import { isDatabaseDown, localSettings, sqlStateOf, withTransaction, type Db } from '../sql/connection';
import { Impact, Undecidable } from './impact';
import type { PullPlan } from './plan';
import { readReceipts, type PulledReceipts } from './receipts';
import { updateRange, type RangeResult } from './update-range';

/** One look that a pull takes at the database. */
export interface Question {
  readonly caller: Caller;
  readonly request: PullRequest;
  readonly plan: PullPlan;
}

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

/** The snapshots of a request's cursor and of each range's, where they are valid. */
interface Place {
  readonly since?: string;
  readonly ranges: readonly (string | undefined)[];
}

/** The part of an answer that does not depend on who asks. */
type Update = Pick<Answer, 'ranges' | 'accessChanged'> & Pick<Changes, 'devices'>;

/** By the range's index. */
type Failures = Map<number, LandfallError>;

/** A failed statement ends the transaction, so the others are answered in a new one. */
class RangeFailed extends Error {}

/** After so many time-outs in one pull, its further ranges are put off, so that its cost stays bounded. */
const MAX_TIMEOUTS = 3;

/** Whether the device needs this answer now, rather than when its wait runs out. */
export function hasNews({ since, accessChanged, receipts, ranges }: Answer): boolean {
  const isNews = (result: RangeResult): boolean => Object.values(result).some((value) => value !== undefined);
  return since === undefined || accessChanged || receipts.length > 0 || ranges.some(isNews);
}

/** The cursors that are valid for this user at this moment. */
export function cursorsFor({ userId, permissions }: Caller, moment: Moment, structure: string): Cursors {
  return new Cursors(moment, [structure, userId, permissions.read.signature]);
}

/**
 * Answers pulls that have the same ranges and the same rules' result, from one snapshot of the database. Those whose
 * cursors stand at the same place share their rows; cursors and receipts are each user's own.
 * A range that fails does not fail the others.
 */
export async function answerPulls(service: Service, questions: readonly Question[]): Promise<Answer[]> {
  const { sequelize, counters, limits } = service;
  const structure = await service.structure.signature();
  const begin = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${localSettings(limits.queryMs)}; ${MOMENT}`;
  const failures = new Map<string, Failures>();
  for (;;) {
    try {
      return await withTransaction(sequelize, begin, async (db, [first]) => {
        counters.pull_snapshots_total++;
        const moment = toMoment(first!);
        const updates = new Map<string, Update>();
        const answers: Answer[] = [];
        for (const question of questions) {
          const cursors = cursorsFor(question.caller, moment, structure);
          const place = placeOf(question, cursors);
          const key = JSON.stringify(place);
          if (!failures.has(key)) failures.set(key, new Map());
          if (updates.has(key)) counters.pull_answers_shared_total++;
          else updates.set(key, await readUpdate(db, service, question, moment, place, failures.get(key)!));
          const { ranges, accessChanged, devices } = updates.get(key)!;
          const receipts = await receiptsFor(db, service, question, place.since, devices);
          answers.push({ moment, cursors, since: place.since, accessChanged, ranges, ...receipts });
        }
        return answers;
      });
    } catch (error) {
      if (!(error instanceof RangeFailed)) throw error;
    }
  }
}

function placeOf({ request }: Question, cursors: Cursors): Place {
  const since = cursors.open(request.cursor);
  const ranges = request.ranges.map(({ held }) => (held?.cursor === undefined ? since : cursors.open(held.cursor)));
  return { since, ranges };
}

async function readUpdate(
  db: Db,
  { tables, counters, limits, log }: Service,
  { caller, plan }: Question,
  moment: Moment,
  place: Place,
  failures: Failures,
): Promise<Update> {
  const access = caller.permissions.read;
  const wanted = [...plan.collections].map((collection) => tables.of(collection));
  const impacts = new Map<string, Impact>();
  const impactSince = async (snapshot: string | undefined): Promise<Impact | undefined> => {
    if (snapshot === undefined) return undefined;
    if (!impacts.has(snapshot)) impacts.set(snapshot, new Impact(db, await log.read(db, moment, wanted, snapshot)));
    return impacts.get(snapshot);
  };
  const impact = await impactSince(place.since);

  const ranges: RangeResult[] = [];
  for (const [index, range] of plan.ranges.entries()) {
    const failure = range instanceof LandfallError ? range : failures.get(index);
    if (failure || range instanceof LandfallError) {
      ranges.push({ error: toErrorData(failure!) });
      continue;
    }
    const rangeImpact = await impactSince(place.ranges[index]);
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
  return { ranges, accessChanged, devices: impact?.changes.devices };
}

async function receiptsFor(
  db: Db,
  { schema }: Service,
  { caller, request }: Question,
  since: string | undefined,
  devices: Update['devices'],
): Promise<PulledReceipts> {
  const acknowledged = request.acknowledged ?? [];
  const mayHaveSome = (devices?.has(deviceKey(caller)) ?? true) || acknowledged.length > 0;
  return mayHaveSome ? readReceipts(db, schema, caller, since, acknowledged) : { receipts: [], touched: [] };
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
