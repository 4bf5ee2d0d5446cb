import { MAX_WRITES, type ErrorData, type PullRequest, type PullResponse } from '@landfall/shared';
import type { AskedRange } from '../cache/advance';
import { applyPull } from '../cache/apply-pull';
import type { Cache } from '../cache/cache';
import type { Outbox } from '../outbox/outbox';
import type { Replica } from '../replica/replica';
import type { CacheUsage } from '../replica/usage';
import type { Settings } from '../settings';
import { forgetOutcomeRows, pruneOutcomes, type OutcomeParts } from '../writes/outcomes';
import { SETTLE_STORES, type Settler } from '../writes/settler';
import { CatchUp, type CatchUpBudget } from './catch-up';
import { planCheck, unchangedRanges } from './change-check';
import { envelopeOf } from './envelope';
import type { GatewayLimits } from './gateway-limits';
import type { Pacing } from './pacing';
import { planRanges, wantedRanges } from './plan-pull';
import { predictRanges } from './prefetch';
import { serverErrorIn, type Report } from './report';
import { Rotation } from './rotation';
import { backoffMs } from './sleeper';

/** What the planning of pulls and the storing of their answers need. */
export interface PullParts extends OutcomeParts {
  readonly settings: Settings;
  readonly cache: Pick<Cache, 'state' | 'ranges' | 'read'>;
  readonly outbox: Pick<Outbox, 'waiting' | 'acknowledged' | 'problems'>;
  readonly usage: Pick<CacheUsage, 'tabs' | 'demands'>;
  readonly replica: Pick<Replica, 'run' | 'commit' | 'findUnannouncedWrites'>;
  readonly settler: Pick<Settler, 'store' | 'apply'>;
  readonly catchUpBudget: CatchUpBudget;
  /** Within a turn, removes ranges that nobody needs until the cache is within `maxBytes`. */
  evict(maxBytes: number): Promise<void>;
}

/** One pull, with what its answer must be set against. */
export interface PlannedPull {
  readonly request: PullRequest;
  readonly asked: readonly AskedRange[];
  /** The ranges that the request's `check` stands for. */
  readonly checked: readonly AskedRange[];
  /** The ranges for which the request has no room. */
  readonly leftOut: readonly AskedRange[];
  readonly stamps: Report['answered'];
  readonly cacheRevision: number;
}

/** How the last pulls went. */
export interface LinkState {
  readonly isOnline: boolean;
  readonly failures: number;
  readonly mayHold: boolean;
}

const REFUSAL_LIFETIME_MS = 30_000;
const PRUNE_INTERVAL_MS = 60_000;

/** A write's id takes 39 characters, and those that are acknowledged may fill a tenth of a request. */
const CHARS_FOR_A_WRITE = 390;

const TOO_MANY: ErrorData = {
  code: 'too-large',
  message: 'Too many queries are open. Close some, or raise limits.openQueries.',
};

/** What pulls ask, and what becomes of their answers. Both happen within a turn. */
export class PullPlanner {
  readonly catchUp: CatchUp;
  private readonly rotation = new Rotation();
  private readonly needBuckets = new Set<string>();
  /** Ranges that the server could not answer. They are left out until someone asks anew, or for a while. */
  private errors: Record<string, ErrorData> = {};
  private errorsUntilMs = 0;
  /** For how many tries in a row the server has failed at some range. */
  private failedTries = 0;
  private answered: PlannedPull['stamps'] = {};
  private mustConfirm = true;
  private pruneAtMs = 0;

  constructor(
    private readonly parts: PullParts,
    private readonly gateway: Pick<GatewayLimits, 'maxChars' | 'review' | 'errorFor' | 'errors'>,
  ) {
    this.catchUp = new CatchUp(parts.settings.platform, parts.catchUpBudget);
  }

  /** Each tab's stamp as it is now. */
  get stamps(): PlannedPull['stamps'] {
    return Object.fromEntries(Array.from(this.parts.usage.tabs, ([tab, { current }]) => [tab, current.stamp]));
  }

  async plan({ holdMs, pageRows }: Pacing, { isOnline, failures, mayHold }: LinkState): Promise<PlannedPull> {
    const { parts, gateway, catchUp } = this;
    const { cache, outbox, usage } = parts;
    const { limits, platform, maxCacheBytes } = parts.settings;
    await parts.evict(maxCacheBytes);
    if (isOnline && platform.elapsed() > this.pruneAtMs) {
      this.pruneAtMs = platform.elapsed() + PRUNE_INTERVAL_MS;
      await pruneOutcomes(parts);
    }

    const { stamps, needBuckets } = this;
    const wanted = wantedRanges(cache, usage.demands);
    const isAsked = Object.entries(stamps).some(([tab, stamp]) => stamp > (this.answered[tab] ?? 0));
    if (isAsked || platform.elapsed() >= this.errorsUntilMs) this.errors = {};
    for (const key of [...wanted.keys()].slice(limits.openQueries)) this.errors[key] = TOO_MANY;
    gateway.review([...wanted.keys()], isAsked);
    // A closed range that cannot catch up would keep rows that the user has lost.
    for (const { id, key } of cache.ranges.records)
      if (!wanted.has(key) && gateway.errorFor(key))
        await parts.replica.commit([], ({ edit }) => edit().removeRange(id));
    const { maxChars } = gateway;
    const canAsk = (key: string): boolean => !this.errors[key] && !gateway.errorFor(key);
    catchUp.startRoundIfTime(cache.ranges, isOnline);
    const { due, toCheck, withinMs } = catchUp.next(
      cache.ranges,
      // If pulls keep failing, a closed range may be the reason.
      ({ record }) => failures < 2 && (Boolean(record.writtenKeys) || !wanted.has(record.key)) && canAsk(record.key),
    );
    const { asked: all, isUrgent } = await planRanges(cache, {
      ranges: cache.ranges,
      wanted: [...wanted.values()].filter(({ key }) => canAsk(key)),
      due,
      needBuckets,
      pageRows,
      maxChars,
    });
    const { asked, leftOut } = this.rotation.fit(all, maxChars);
    const { check, checked } = planCheck(cache.ranges, leftOut, toCheck, maxChars);
    catchUp.noteSent(asked);

    const { cursor, cacheRevision } = cache.state;
    const acknowledged = [...outbox.acknowledged.keys()].slice(0, Math.min(MAX_WRITES, maxChars / CHARS_FOR_A_WRITE));
    const isUnchecked = leftOut.some((each) => !checked.includes(each));
    const isHeld =
      mayHold && isOnline && !(isUrgent || isAsked || isUnchecked || toCheck.length || acknowledged.length);
    const retryInMs = this.failedTries ? Math.max(this.errorsUntilMs - platform.elapsed(), 0) : Infinity;
    const request: PullRequest = {
      ...envelopeOf(this.parts),
      cursor,
      waitMs: isHeld ? Math.ceil(Math.min(holdMs, withinMs, retryInMs)) : 0,
      ranges: asked.map((each) => each.request),
      ...(acknowledged.length > 0 && { acknowledged }),
      ...(this.mustConfirm && { confirm: true }),
      ...(check && { check }),
    };
    return { request, asked, checked, leftOut, stamps, cacheRevision };
  }

  /** The request that will most likely follow, where `response` is one page of a download. It needs no turn. */
  async predictNext(pull: PlannedPull, response: PullResponse, { pageRows }: Pacing): Promise<PullRequest | undefined> {
    const { cache, usage } = this.parts;
    const { needBuckets } = this;
    const { maxChars } = this.gateway;
    const isSteady = pull.asked.every(({ request: { held } }) => held && held.cursor === undefined);
    const ranges = isSteady && this.isCurrent(pull) && predictRanges(cache.ranges, pull.asked, response);
    const wanted = [...wantedRanges(cache, usage.demands).values()];
    if (!ranges || wanted.some(({ key }) => !pull.asked.some((each) => each.key === key))) return undefined;
    const { asked } = await planRanges(cache, { ranges, wanted, due: [], needBuckets, pageRows, maxChars });
    return { ...envelopeOf(this.parts), cursor: response.cursor, waitMs: 0, ranges: asked.map((each) => each.request) };
  }

  /** Whether the cache is still the one that the pull was planned for. */
  isCurrent({ request, cacheRevision }: PlannedPull): boolean {
    const { state } = this.parts.cache;
    return state.cacheRevision === cacheRevision && state.device === request.device;
  }

  /** Stores an answer, and gives what to report and how long to rest, unless the pull must be repeated. */
  async apply(
    pull: PlannedPull,
    response: PullResponse,
  ): Promise<{ report: Partial<Report>; restMs: number } | undefined> {
    const { settings, cache, outbox, replica, settler } = this.parts;
    const { waiting, acknowledged, problems } = outbox;
    // Another leader may have sent a write that this tab has not heard of. It must leave the outbox as its rows arrive.
    if (response.receipts.some(({ id }) => ![waiting, acknowledged, problems].some((known) => known.has(id))))
      await replica.findUnannouncedWrites();
    const { state, ranges } = cache;
    const { request, asked, stamps } = pull;
    if (!this.isCurrent(pull)) return undefined;
    if (response.needBuckets) {
      for (const index of response.needBuckets) this.needBuckets.add(asked[index]!.key);
      return undefined;
    }
    // Noted before the commit, whose outcome may be lost: no later answer will say it again.
    const hasNewAccess = response.accessChanged || (state.epoch && response.epoch !== state.epoch);
    if (hasNewAccess) this.catchUp.startRound(ranges);
    const synced = [...asked, ...unchangedRanges(pull.checked, response)];
    const confirmed = [...response.receipts.map(({ id }) => id), ...(request.acknowledged ?? [])];
    await replica.commit(
      confirmed.length ? SETTLE_STORES : [],
      async (commit) => {
        Object.assign(commit.state, {
          serverTime: response.time,
          lastSyncedAt: response.time,
          schemaVersion: settings.schema.version,
        });
        await applyPull(commit.edit(), ranges, synced, response);
        return confirmed.length ? settler.store(commit, response.receipts, confirmed) : undefined;
      },
      (settlement) => settlement && settler.apply(settlement),
    );
    if (hasNewAccess) await forgetOutcomeRows(this.parts);
    this.mustConfirm = response.receipts.length > 0;
    for (const { key } of asked) this.needBuckets.delete(key);
    this.catchUp.noteAnswer(asked, pull.checked);
    const { answered = this.answered, restMs } = this.rotation.noteAnswer(synced, pull.leftOut, stamps);
    this.answered = answered;
    this.noteErrors(asked, response);
    const errors = { ...this.errors, ...this.gateway.errors };
    return { report: { connection: 'online', answered, errors, pullError: undefined }, restMs };
  }

  /** A failure of the server's may pass at any moment, so it is tried again soon. A refusal is not. */
  private noteErrors(asked: PlannedPull['asked'], { ranges }: PullResponse): void {
    const { platform } = this.parts.settings;
    const failed = ranges.filter(({ error }) => error);
    for (const { index, error } of failed) this.errors[asked[index]!.key] = error!;
    if (!serverErrorIn(this.errors)) this.failedTries = 0;
    else if (failed.length) this.failedTries++;
    if (!failed.length) return;
    const delayMs = this.failedTries ? backoffMs(platform, this.failedTries) : REFUSAL_LIFETIME_MS;
    this.errorsUntilMs = platform.elapsed() + delayMs;
  }
}
