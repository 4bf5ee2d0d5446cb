// `pull` owns the answer to a pull: bringing a device's ranges up to date, and holding the request until a change.
// It may use `receipts` and the folders below it, and what `PullDeps` lists. It never uses `push`.
import { MAX_WAIT_MS, parsePullRequest, temporaryKeysIn, type Envelope, type PullRequest } from '@landfall/shared';
import type { Sequelize } from 'sequelize';
import type { LogIndexer } from '../changes/indexer';
import type { LogReader } from '../changes/reader';
import { includes } from '../changes/snapshot';
import type { Watch } from '../changes/tail';
import { withConnection } from '../connections/connection';
import type { Reservation } from '../memory/budget';
import type { Confirmations } from '../receipts/confirmations';
import { readRealKeys } from '../receipts/real-keys';
import type { Caller } from '../rules/caller';
import type { Counters } from '../runtime/counters';
import type { Departure } from '../runtime/departure';
import { emptyResultFromMemory } from './empty-result';
import { hasUpdates, type PendingPull, type PullResult } from './pending';
import { questionOf } from './plan';
import type { PullQueue } from './queue';
import type { RememberedRanges } from './remembered-ranges';
import { charactersOf, needRangesText, toResponseText } from './respond';
import type { SharedRounds } from './shared-rounds';
import { inFull } from './short-form';
import { subscribe, type SubscribeDeps } from './subscribe';

/** What a pull needs from the plugin. All the pulls of one plugin share it. */
export interface PullDeps extends SubscribeDeps {
  readonly sequelize: Sequelize;
  readonly log: Pick<LogReader, 'recall' | 'mayHaveReceipts'>;
  readonly indexer: Pick<LogIndexer, 'want'>;
  readonly shared: Pick<SharedRounds, 'read'>;
  readonly queue: Pick<PullQueue, 'read'>;
  readonly remembered: Pick<RememberedRanges, 'remember' | 'recall'>;
  readonly confirmations: Pick<Confirmations, 'now' | 'soon'>;
  readonly counters: Counters;
}

const NO_KEYS: ReadonlyMap<string, string> = new Map();

/** The request that a pull arrived in. */
export interface PullConnection {
  /** Authenticates again and evaluates the rules again, so that a held pull never outlives the user's access. */
  identify(): Promise<Caller>;
  /** Comes when the device has gone away. */
  readonly departure: Departure;
  /** What the request holds in memory. */
  readonly memory: Reservation;
}

/** Answers a pull, as JSON text. With nothing to say it waits for a change, and holds no connection meanwhile. */
export async function pull(
  deps: PullDeps,
  caller: Caller,
  body: Envelope,
  connection: PullConnection,
): Promise<string> {
  const { remembered } = deps;
  const full = await inFull(body, (id) => remembered.recall(caller, id), connection.memory);
  if (!full) return needRangesText();
  const request = parsePullRequest(full);
  const rangesId = request.remember ? remembered.remember(caller, request.ranges) : undefined;
  return answer(deps, caller, request, connection, rangesId);
}

async function answer(
  deps: PullDeps,
  firstCaller: Caller,
  firstRequest: PullRequest,
  connection: PullConnection,
  rangesId: string | undefined,
): Promise<string> {
  const { sequelize, tail, log, confirmations, counters } = deps;
  let deadlineMs = performance.now() + Math.min(firstRequest.waitMs, MAX_WAIT_MS);
  const question = questionOf(firstRequest);
  const temporaryKeys = temporaryKeysIn(question.text).length
    ? temporaryKeysIn(JSON.stringify(question.ranges.map(({ query }) => query)))
    : [];
  let [caller, request] = [firstCaller, firstRequest];
  let resumed: PendingPull['resumed'];
  const { memory, departure } = connection;
  const lookUpKeys = (): Promise<ReadonlyMap<string, string>> =>
    withConnection(sequelize, (db) => readRealKeys(db, caller, temporaryKeys), {
      purpose: 'brief',
      owner: caller.userId,
    });
  counters.pulls_total++;
  for (;;) {
    const realKeys = temporaryKeys.length ? await lookUpKeys() : NO_KEYS;
    const mayHold = performance.now() < deadlineMs;
    const { plan, flat, interests, watch } = await subscribe(deps, caller, question, realKeys, mayHold);
    try {
      const pending = { caller, request, resumed, plan, flat, memory };
      const fromMemory = watch && !resumed ? emptyResultFromMemory(log, tail.latest, pending, interests) : undefined;
      const result = fromMemory ?? (await read(deps, pending, departure));
      if (!result) return '';
      // A key that became real between its look-up and the snapshot comes with a receipt.
      const isStale = result.receipts.length > 0 && realKeys.size < temporaryKeys.length;
      if (isStale && (await lookUpKeys()).size > realKeys.size) continue;
      // Rows that many pulls share are written out for each, so each waits until there is room for its copy.
      await memory.takeOrWait(2 * charactersOf(result));
      const { since } = result;
      for (const { slices } of interests) deps.indexer.want(slices, since, result.position);
      if (!watch || hasUpdates(result)) {
        if (request.confirm && since) await confirmations.now(caller, since);
        return toResponseText(result, rangesId);
      }
      if (request.confirm) confirmations.soon(caller, since!);

      const { isWoken, unchangedUntil } = await hold(counters, watch, deadlineMs, departure);
      if (unchangedUntil) flat?.rules.advance(unchangedUntil.snapshot);
      const isLater = unchangedUntil && includes(unchangedUntil.snapshot, result.position.snapshot);
      const position = isLater ? unchangedUntil : result.position;
      if (isWoken) counters.pull_wakes_total++;
      else if (isLater || !fromMemory || departure.isGone) return toResponseText(result, rangesId, position);
      // Nothing has been read since the request came, so the result may be stale: read once more, and do not wait.
      else deadlineMs = 0;
      // Nothing has changed for the device so far, so the next read starts from here.
      const ranges = request.ranges.map((range) =>
        range.held?.cursor !== undefined ? { ...range, held: { ...range.held, cursor: undefined } } : range,
      );
      request = { ...request, ranges, confirm: false };
      resumed = { epoch: result.cursors.epoch, snapshot: position.snapshot };
      caller = await connection.identify();
    } finally {
      watch?.end();
    }
  }
}

/** From a snapshot that is taken after this call. It gives nothing if the device goes away. */
async function read(
  { shared, queue }: PullDeps,
  pending: PendingPull,
  departure: Departure,
): Promise<PullResult | undefined> {
  const mayShare = pending.plan.onlyCatchesUp && (pending.resumed ?? pending.request.cursor) && !departure.isGone;
  return (mayShare ? await shared.read(pending) : undefined) ?? queue.read(pending, departure);
}

async function hold(
  counters: Counters,
  watch: Watch,
  deadlineMs: number,
  departure: Departure,
): ReturnType<Watch['wait']> {
  const timer = setTimeout(watch.end, departure.isGone ? 0 : deadlineMs - performance.now());
  departure.on(watch.end);
  counters.held_pulls++;
  try {
    return await watch.wait();
  } finally {
    counters.held_pulls--;
    clearTimeout(timer);
    departure.off(watch.end);
  }
}
