import {
  MAX_FETCH_ROWS,
  MAX_WAIT_MS,
  MAX_WRITES,
  parsePullResponse,
  type ErrorData,
  type LandfallError,
  type PullRequest,
  type PullResponse,
} from '@landfall/shared';
import type { AskedRange } from '../cache/advance';
import { applyPull } from '../cache/apply-pull';
import { evict } from '../cache/evict';
import { applySettlement, SETTLE_STORES, storeReceipts } from '../outbox/settle';
import { ignore } from '../util';
import { Alarm, backoffMs } from './alarm';
import { CatchUp } from './catch-up';
import { envelopeOf, type Link } from './link';
import { planRanges, wantedRanges } from './plan-pull';
import { Failure, type Exchange } from './transport';

interface Plan {
  readonly request: PullRequest;
  readonly asked: readonly AskedRange[];
  readonly stamps: Record<string, number>;
  readonly cacheRevision: number;
}

/** An answer is sized to be read and stored without a long task, and to arrive soon on a slow link. */
const PAGE_CHARS = 1_200_000;
const PAGE_MS = 3000;
const FIRST_PAGE_ROWS = 500;
const MIN_PAGE_ROWS = 10;

/** The least time for a held pull that brings nothing, whatever the server or a proxy does with it. */
const MIN_HOLD_MS = 1000;
const REFUSED_RETRY_MS = 30_000;
const PRUNE_INTERVAL_MS = 60_000;

const TOO_MANY: ErrorData = {
  code: 'too-large',
  message: 'Too many queries are open. Close some, or raise limits.openQueries.',
};

/** Keeps one pull under way: answered at once while something is missing, held by the server otherwise. */
export class Puller {
  /** The server has answered after a time in which it did not. */
  onReconnect: () => void = ignore;
  private readonly alarm: Alarm;
  private readonly catchUp: CatchUp;
  private readonly needBuckets = new Set<string>();
  /** Ranges that the server could not answer. They are left out until someone asks anew, or for a while. */
  private errors: Record<string, ErrorData> = {};
  private errorsUntilMs = 0;
  private answered: Plan['stamps'] = {};
  private current?: { readonly plan: Plan; readonly exchange: Exchange<PullResponse> };
  private isOnline = false;
  private mustNotHold = true;
  private mustConfirm = true;
  private isStopped = false;
  private quietUntilMs = 0;
  private pruneAtMs = 0;
  private holdMs = MAX_WAIT_MS;
  private pageRows = FIRST_PAGE_ROWS;
  private failures = 0;
  private cutHolds = 0;

  constructor(private readonly link: Link) {
    const { platform } = link.replica.settings;
    this.alarm = new Alarm(platform);
    this.catchUp = new CatchUp(platform);
  }

  /** Pulls until {@link stop} is called. */
  async run(): Promise<void> {
    const { platform } = this.link.replica.settings;
    for (let delayMs = 0; !this.isStopped;) {
      await this.alarm.wait(delayMs);
      // Even after a ring it lets the tick end, so that queries opened together share a request.
      do await new Promise<void>((resolve) => platform.after(0, resolve));
      while (await this.keepQuiet());
      while (!this.isStopped && (delayMs = await this.pullOnce()) < 0);
    }
  }

  /** What is needed has changed. With `atOnce`, the next pull is not held even if nothing is missing. */
  replan(atOnce = false): void {
    this.mustNotHold ||= atOnce;
    this.alarm.ring();
    if (this.current?.plan.request.waitMs) this.current.exchange.abort();
  }

  /** Another tab or turn may have changed the cache under the pull that is held. */
  checkCache(): void {
    const { state } = this.link.replica;
    const plan = this.current?.plan;
    if (plan && (plan.cacheRevision !== state.cacheRevision || plan.request.device !== state.device)) this.replan();
  }

  /** The server is reachable, so a pull that waits for its next try can go now. */
  retryNow(): void {
    if (!this.isOnline) this.alarm.ring();
  }

  /** Finds out whether the server is still there, unless it is known not to be. */
  probe(): void {
    if (this.isOnline) this.replan(true);
  }

  stop(): void {
    this.isStopped = true;
    this.alarm.ring();
    this.current?.exchange.abort();
  }

  /** Sits out a Retry-After. Whoever asks for the server meanwhile is told that it is not there. */
  private async keepQuiet(): Promise<boolean> {
    const remainingMs = this.quietUntilMs - this.link.replica.settings.platform.elapsed();
    if (remainingMs <= 0 || this.isStopped) return false;
    this.link.report({ failed: this.stamps() });
    await this.alarm.wait(remainingMs);
    return true;
  }

  /** Gives how long to wait before the next pull; a negative number to go on without letting the tick end. */
  private async pullOnce(): Promise<number> {
    const { replica, transport } = this.link;
    const { platform } = replica.settings;
    let plan: Plan | undefined;
    let startMs = platform.elapsed();
    try {
      plan = await replica.run(() => this.plan());
      if (this.isStopped) return 0;
      const { request } = plan;
      if (request.waitMs && this.alarm.isRinging) return 0;
      const exchange = transport.post('pull', JSON.stringify(request), parsePullResponse, request.waitMs);
      this.current = { plan, exchange };
      startMs = platform.elapsed();
      const { body, chars } = await exchange.answer.finally(() => (this.current = undefined));
      const elapsedMs = platform.elapsed() - startMs;
      this.link.setClock(body.time);
      await replica.run(() => this.apply(plan!, body));
      this.failures = 0;
      if (this.resizePage(plan, body, chars, elapsedMs)) return -1;
      if (!request.waitMs) return 0;
      this.cutHolds = 0;
      if (elapsedMs >= request.waitMs) this.holdMs = Math.min(1.25 * this.holdMs, MAX_WAIT_MS);
      const hasNews = body.ranges.length || body.receipts.length || body.accessChanged;
      return hasNews ? 0 : Math.max(Math.min(MIN_HOLD_MS, request.waitMs) - elapsedMs, 0);
    } catch (error) {
      return this.recover(error, plan, platform.elapsed() - startMs);
    }
  }

  private async plan(): Promise<Plan> {
    const { replica } = this.link;
    const { limits, platform, maxCacheBytes } = replica.settings;
    this.alarm.reset();
    const stamps = this.stamps();
    const wanted = wantedRanges(replica, this.link.wishes().values());
    const isAsked = Object.entries(stamps).some(([tab, stamp]) => stamp > (this.answered[tab] ?? 0));
    if (isAsked || platform.elapsed() > this.errorsUntilMs) this.errors = {};
    for (const key of [...wanted.keys()].slice(limits.openQueries)) this.errors[key] = TOO_MANY;
    await evict(replica, wanted.keys(), maxCacheBytes);
    if (!this.isOnline) this.catchUp.startRound(replica.ranges);
    else this.catchUp.startRoundIfTime(replica.ranges);
    if (this.isOnline && platform.elapsed() > this.pruneAtMs) {
      this.pruneAtMs = platform.elapsed() + PRUNE_INTERVAL_MS;
      await replica.outbox.outcomes.prune();
    }

    const { due, withinMs } = this.catchUp.next(
      replica.ranges,
      ({ record }) => (Boolean(record.writtenKeys) || !wanted.has(record.key)) && !this.errors[record.key],
    );
    const { asked, isUrgent } = await planRanges(replica, {
      wanted: [...wanted.values()].filter(({ key }) => !this.errors[key]),
      // If pulls keep failing, their size may be the reason.
      due: this.failures > 1 ? [] : due,
      needBuckets: this.needBuckets,
      pageRows: this.pageRows,
    });
    const { cursor, cacheRevision } = replica.state;
    const acknowledged = [...replica.outbox.acknowledged.keys()].slice(0, MAX_WRITES);
    const mayHold = this.isOnline && !(isUrgent || isAsked || this.mustNotHold || acknowledged.length);
    const request: PullRequest = {
      ...envelopeOf(replica),
      cursor,
      waitMs: mayHold ? Math.ceil(Math.min(this.holdMs, withinMs)) : 0,
      ranges: asked.map((each) => each.request),
      ...(acknowledged.length > 0 && { acknowledged }),
      ...(this.mustConfirm && { confirm: true }),
    };
    this.mustNotHold = false;
    return { request, asked, stamps, cacheRevision };
  }

  private async apply({ request, asked, stamps, cacheRevision }: Plan, response: PullResponse): Promise<void> {
    const { replica } = this.link;
    const { state, ranges, settings } = replica;
    if (state.cacheRevision !== cacheRevision || state.device !== request.device) return;
    if (response.needBuckets) {
      for (const index of response.needBuckets) this.needBuckets.add(asked[index]!.key);
      return;
    }
    const confirmed = [...response.receipts.map(({ id }) => id), ...(request.acknowledged ?? [])];
    await replica.commit(
      confirmed.length ? SETTLE_STORES : [],
      async (commit) => {
        Object.assign(commit.state, {
          serverTime: response.time,
          lastSyncedAt: response.time,
          schemaVersion: settings.schema.version,
        });
        await applyPull(commit.edit(), ranges, asked, response);
        return confirmed.length ? storeReceipts(replica, commit, response.receipts, confirmed) : undefined;
      },
      (settlement) => settlement && applySettlement(replica, settlement),
    );
    if (response.accessChanged || (state.epoch && response.epoch !== state.epoch)) {
      this.catchUp.startRound(replica.ranges, true);
      await replica.outbox.outcomes.forgetRows();
    }
    this.mustConfirm = response.receipts.length > 0;
    this.needBuckets.clear();
    this.answered = stamps;
    for (const { index, error } of response.ranges) {
      if (!error) continue;
      this.errors[asked[index]!.key] = error;
      this.errorsUntilMs = settings.platform.elapsed() + REFUSED_RETRY_MS;
    }
    if (!this.isOnline) this.onReconnect();
    this.isOnline = true;
    if (!this.isStopped) this.link.report({ connection: 'online', answered: stamps, errors: { ...this.errors } });
  }

  /** Fits the next page to how this one went, and says whether a download is under way. */
  private resizePage({ request }: Plan, response: PullResponse, chars: number, elapsedMs: number): boolean {
    const isFull = ({ index, nodes, through }: PullResponse['ranges'][number]): boolean =>
      Boolean(through) && request.ranges[index]?.fetch === this.pageRows && nodes !== undefined;
    if (!response.ranges.some(isFull)) return false;
    const fitting = this.pageRows * Math.min(PAGE_CHARS / chars, PAGE_MS / elapsedMs);
    this.pageRows = Math.floor(Math.max(MIN_PAGE_ROWS, Math.min(fitting, MAX_FETCH_ROWS)));
    return true;
  }

  private async recover(error: unknown, plan: Plan | undefined, elapsedMs: number): Promise<number> {
    const { replica } = this.link;
    const { platform } = replica.settings;
    const failure = error instanceof Failure ? error : new Failure('offline');
    const { kind, retryAfterMs } = failure;
    if (this.isStopped || kind === 'aborted') return 0;
    if (error === failure && plan?.request.waitMs && !retryAfterMs && (kind === 'offline' || kind === 'timeout')) {
      // A proxy may end held requests early. Only a pull that is not held can tell whether the server is gone.
      this.holdMs = Math.max(Math.min(0.7 * elapsedMs, this.holdMs), MIN_HOLD_MS);
      this.mustNotHold = true;
      return ++this.cutHolds > 1 && elapsedMs < MIN_HOLD_MS ? MIN_HOLD_MS : 0;
    }
    if ((error as LandfallError).code === 'storage-full') {
      await replica
        .run(() => evict(replica, wantedRanges(replica, this.link.wishes().values()).keys(), 0))
        .catch(ignore);
    }
    if (kind === 'timeout') this.pageRows = Math.max(this.pageRows >> 1, MIN_PAGE_ROWS);
    const isRefused = kind === 'unauthenticated' || kind === 'upgrade-required';
    this.isOnline = false;
    this.failures++;
    this.quietUntilMs = platform.elapsed() + retryAfterMs;
    this.link.report({ connection: isRefused ? kind : 'offline', failed: plan?.stamps ?? this.stamps() });
    return isRefused ? REFUSED_RETRY_MS : backoffMs(platform, this.failures);
  }

  private stamps(): Plan['stamps'] {
    return Object.fromEntries(Array.from(this.link.wishes(), ([tab, { stamp }]) => [tab, stamp]));
  }
}
