// `pull` owns the answer to a pull: bringing a device's ranges up to date, and holding the request until a change.
// It may use `receipts` and the folders below it, and what `PullDeps` lists. It never uses `push`.
import { MAX_WAIT_MS, parsePullRequest, temporaryKeysIn, type Envelope } from '@landfall/shared';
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
import type { Awaitable } from '../runtime/awaitable';
import type { Counters } from '../runtime/counters';
import type { Departure } from '../runtime/departure';
import { emptyResultFromMemory, resumesFromMemory } from './empty-result';
import { hasUpdates, type PendingPull, type PullResult } from './pending';
import { questionOf, type Question } from './plan';
import type { PullQueue } from './queue';
import type { RememberedRanges } from './remembered-ranges';
import { charactersOf, needRangesText, toResponseText } from './respond';
import type { SharedRounds } from './shared-rounds';
import { inFull } from './short-form';
import { subscribe, type SubscribeDeps } from './subscribe';

/** What a pull needs from the plugin. All the pulls of one plugin share it. */
export interface PullDeps extends SubscribeDeps {
  readonly sequelize: Sequelize;
  readonly log: Pick<LogReader, 'recall' | 'mayHaveReceipts' | 'isOutOfReach'>;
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
  identify(): Awaitable<Caller>;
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
  const { remembered, tail, log, confirmations, counters } = deps;
  const { memory, departure } = connection;
  const full = 'ranges' in body ? body : await inFull(body, (id) => remembered.recall(caller, id), memory);
  if (!full) return needRangesText();
  const request = parsePullRequest(full);
  const rangesId = request.remember ? remembered.remember(caller, request.ranges) : undefined;
  let question = questionOf(request);
  const temporaryKeys = temporaryKeysOf(question);
  let deadlineMs = performance.now() + Math.min(request.waitMs, MAX_WAIT_MS);
  let resumed: PendingPull['resumed'];
  let wasWoken = false;
  counters.pulls_total++;
  for (;;) {
    const realKeys = temporaryKeys ? await lookUp(deps, caller, temporaryKeys) : NO_KEYS;
    const mayHold = performance.now() < deadlineMs;
    // A pull that was woken nearly always has something to say. If not, it watches from where it has read.
    const watchesLater: boolean = wasWoken && resumesFromMemory(request);
    const { plan, flat, interests, watch } = await subscribe(
      deps,
      caller,
      question,
      realKeys,
      mayHold && !watchesLater,
    );
    // The plan's is equal, and is kept once for all the pulls that are held on it.
    ({ question } = plan);
    try {
      const pending = { caller, request, resumed, plan, flat, memory };
      const fromMemory = watch && !wasWoken ? emptyResultFromMemory(log, tail.latest, pending, interests) : undefined;
      const result = fromMemory ?? (await read(deps, pending, departure));
      if (!result) return '';
      // A key that became real between its look-up and the snapshot comes with a receipt.
      const isStale = temporaryKeys && result.receipts.length > 0 && realKeys.size < temporaryKeys.length;
      if (isStale && (await lookUp(deps, caller, temporaryKeys)).size > realKeys.size) continue;
      // A first load goes without flat rules, so its slices are not those that the device will come back for.
      if (flat || plan.onlyCatchesUp || !plan.accessReadSets.length)
        for (const { slices } of interests) deps.indexer.want(slices, result.since, result.position);
      const confirmed = request.confirm && !resumed ? result.since : undefined;
      if (!mayHold || hasUpdates(result)) {
        // Rows that many pulls share are written out for each, so each waits until there is room for its copy.
        await memory.takeOrWait(2 * charactersOf(result));
        if (confirmed) await confirmations.now(caller, confirmed);
        return toResponseText(result, rangesId);
      }
      if (confirmed) confirmations.soon(caller, confirmed);

      const ended = watch && (await hold(counters, watch, deadlineMs, departure));
      const until = ended?.unchangedUntil;
      if (until) flat?.rules.advance(until.snapshot);
      const isLater = until && includes(until.snapshot, result.position.snapshot);
      const position = isLater ? until : result.position;
      wasWoken = Boolean(ended?.isWoken);
      resumed = { epoch: result.cursors.epoch, snapshot: position.snapshot };
      if (!ended) continue;
      if (wasWoken) counters.pull_wakes_total++;
      else if (isLater || !fromMemory || departure.isGone) return toResponseText(result, rangesId, position);
      // The result is from memory, and may be older than the request: read once more, and do not wait.
      else deadlineMs = 0;
      caller = await connection.identify();
    } finally {
      watch?.end();
    }
  }
}

/** Nothing if there are none. */
function temporaryKeysOf({ text, ranges }: Question): string[] | undefined {
  const keys = temporaryKeysIn(text).length ? temporaryKeysIn(JSON.stringify(ranges.map(({ query }) => query))) : [];
  return keys.length ? keys : undefined;
}

function lookUp({ sequelize }: PullDeps, caller: Caller, temporaryKeys: string[]): Promise<Map<string, string>> {
  const claim = { purpose: 'brief', owner: caller.userId } as const;
  return withConnection(sequelize, (db) => readRealKeys(db, caller, temporaryKeys), claim);
}

/** From a snapshot that is taken after this call. It gives nothing if the device goes away. */
async function read(
  { log, shared, queue }: PullDeps,
  pending: PendingPull,
  departure: Departure,
): Promise<PullResult | undefined> {
  const { plan, request, resumed } = pending;
  const isRecent = resumed ?? (request.cursor && !log.isOutOfReach(request.cursor));
  const mayShare = plan.onlyCatchesUp && isRecent && !departure.isGone;
  return (mayShare ? await shared.read(pending) : undefined) ?? queue.read(pending, departure);
}

function hold(counters: Counters, watch: Watch, deadlineMs: number, departure: Departure): ReturnType<Watch['wait']> {
  const timer = setTimeout(watch.end, departure.isGone ? 0 : Math.ceil(deadlineMs - performance.now()));
  departure.on(watch.end);
  counters.held_pulls++;
  return watch.wait().then((ended) => {
    counters.held_pulls--;
    clearTimeout(timer);
    departure.off(watch.end);
    return ended;
  });
}
