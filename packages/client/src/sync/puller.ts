import { parsePullResponse, type PullRequest, type PullResponse } from '@landfall/shared';
import { delay } from '../platform';
import { ignore } from '../util';
import { Sleeper, backoffMs } from './sleeper';
import { GatewayLimits, mayBeGateway } from './gateway-limits';
import { Pacing } from './pacing';
import { PullPlanner, type PullParts, type PlannedPull } from './pull-planner';
import type { Report } from './report';
import type { ServerClock } from './server-clock';
import { ShortForm } from './short-form';
import { envelopeOf } from './envelope';
import { Failure, isTurnedAway, syncErrorOf, TURNED_AWAY_RETRY_MS } from './failure';
import type { Exchange, Transport } from './transport';

/** What a puller needs. */
export interface PullerParts extends PullParts {
  readonly transport: Pick<Transport, 'post'>;
  readonly clock: Pick<ServerClock, 'set'>;
  /** Frees what storage it can. */
  makeRoom(): Promise<void>;
  /** Changes the report. Views see it in the next pause, so call it within the turn that it belongs to. */
  report(change: Partial<Report>): void;
}

/** A request that is under way, with each tab's stamp as it was sent. */
interface Sent {
  /** The request in full, whatever form it went in. */
  readonly text: string;
  readonly sentChars: number;
  readonly exchange: Exchange<PullResponse>;
  readonly stamps: PlannedPull['stamps'];
  readonly sentAtMs: number;
}

/** A large request backs off as if it had failed once more for each so many characters. */
const CHARS_FOR_A_FAILURE = 100_000;

/** While pulls keep failing, only every so many is followed by a search for the cause. */
const FAILURES_PER_DIAGNOSIS = 4;

/** Keeps one pull under way: answered at once while something is missing, held by the server otherwise. */
export class Puller {
  /** The server has answered after a time in which it did not. */
  onReconnect: () => void = ignore;
  private readonly sleeper: Sleeper;
  private readonly planner: PullPlanner;
  private readonly pacing = new Pacing();
  private readonly shortForm = new ShortForm();
  private readonly gateway: GatewayLimits;
  private trial?: Exchange<PullResponse>;
  private current?: { readonly pull: PlannedPull; readonly exchange: Exchange<PullResponse> };
  /** A guess at the next request, sent early. Its answer is used only if that request turns out the very same. */
  private prefetched?: Sent;
  /** After a wrong guess, the download makes no other. */
  private mayPrefetch = true;
  private isOnline = false;
  private mayHold = false;
  private isStopped = false;
  private quietUntilMs = 0;
  private failures = 0;

  constructor(private readonly parts: PullerParts) {
    this.sleeper = new Sleeper(parts.settings.platform);
    this.gateway = new GatewayLimits(parts.settings.platform, (padding) => this.sendTrial(padding));
    this.planner = new PullPlanner(parts, this.gateway);
  }

  /** Pulls until {@link stop} is called. */
  async run(): Promise<void> {
    const { platform } = this.parts.settings;
    let delayMs: number | undefined;
    while (!this.isStopped) {
      if (delayMs) await this.sleeper.wait(delayMs);
      // It lets the tick end first, so that queries opened together share a request.
      do await delay(platform, 0);
      while (await this.waitOutRetryAfter());
      do delayMs = this.isStopped ? 0 : await this.pullOnce();
      while (delayMs === undefined);
    }
  }

  /** What is needed has changed. With `atOnce`, the next pull is not held even if nothing is missing. */
  replan(atOnce = false): void {
    if (atOnce) {
      this.mayHold = false;
      this.trial?.abort();
    }
    this.sleeper.interrupt();
    if (this.current?.pull.request.waitMs) this.current.exchange.abort();
  }

  /** Another tab or turn may have changed the cache under the pull that is held. */
  checkCache(): void {
    if (this.current && !this.planner.isCurrent(this.current.pull)) this.replan();
  }

  /** The server is reachable, so a pull that waits for its next try can go now. */
  retryNow(): void {
    if (!this.isOnline) this.sleeper.interrupt();
  }

  /** Finds out whether the server is still there, unless it is known not to be. */
  probe(): void {
    if (this.isOnline) this.replan(true);
  }

  stop(): void {
    this.isStopped = true;
    this.sleeper.interrupt();
    this.current?.exchange.abort();
    this.prefetched?.exchange.abort();
    this.trial?.abort();
  }

  /** Sits out a Retry-After. Whoever asks for the server meanwhile is told that it is not there. */
  private async waitOutRetryAfter(): Promise<boolean> {
    const remainingMs = this.quietUntilMs - this.parts.settings.platform.elapsed();
    if (remainingMs <= 0 || this.isStopped) return false;
    this.parts.report({ failed: this.planner.stamps });
    await this.sleeper.wait(remainingMs);
    return true;
  }

  /** Gives how long to wait before the next pull; nothing to go on without letting the tick end. */
  private async pullOnce(): Promise<number | undefined> {
    const { replica } = this.parts;
    const { platform } = this.parts.settings;
    let pull: PlannedPull | undefined;
    let [startMs, sentChars] = [platform.elapsed(), 0];
    try {
      this.sleeper.reset();
      const { isOnline, failures, mayHold } = this;
      this.mayHold = true;
      pull = await replica.run(() => this.planner.plan(this.pacing, { isOnline, failures, mayHold }));
      const { request } = pull;
      if (this.isStopped || (request.waitMs && (this.sleeper.isInterrupted || !this.planner.isCurrent(pull)))) return 0;
      const { exchange, stamps, ...sending } = this.send(request, pull.stamps);
      const sent = (pull = { ...pull, stamps });
      this.current = { pull, exchange };
      ({ sentAtMs: startMs, sentChars } = sending);
      const { body, chars } = await exchange.answer.finally(() => (this.current = undefined));
      if (body.needRanges && this.shortForm.noteMiss()) return 0;
      if (body.needRanges) throw new Failure('offline');
      this.shortForm.noteAnswer(request, body);
      const delayMs = this.pacing.answered(request, body, chars, platform.elapsed() - startMs, sentChars);
      this.parts.clock.set(body.time);
      if (delayMs !== undefined) this.mayPrefetch = true;
      else if (this.mayPrefetch) await this.startNextPage(sent, body);
      const restMs = await replica.run(() => this.apply(sent, body));
      this.failures = 0;
      return restMs || delayMs;
    } catch (error) {
      return this.recover(error, pull, platform.elapsed() - startMs, sentChars);
    }
  }

  private send(request: PullRequest, stamps: PlannedPull['stamps']): Sent {
    const { prefetched, parts } = this;
    const text = JSON.stringify(request);
    this.prefetched = undefined;
    if (prefetched?.text === text) return prefetched;
    prefetched?.exchange.abort();
    if (prefetched) this.mayPrefetch = false;
    const body = this.shortForm.textOf(request) ?? text;
    const exchange = parts.transport.post('pull', body, parsePullResponse, request.waitMs);
    return { text, sentChars: body.length, exchange, stamps, sentAtMs: parts.settings.platform.elapsed() };
  }

  /** Sends `padding` in a pull that asks for nothing. The server ignores it, and its answer is not stored. */
  private async sendTrial(padding: unknown): Promise<unknown> {
    const { parts } = this;
    if (this.isStopped) throw new Failure('aborted');
    const request = { ...envelopeOf(parts), cursor: parts.cache.state.cursor, waitMs: 0, ranges: [], padding };
    return (this.trial = parts.transport.post('pull', JSON.stringify(request), parsePullResponse)).answer;
  }

  /** Lets the server and the network work on a download's next page while this one is stored. */
  private async startNextPage(pull: PlannedPull, response: PullResponse): Promise<void> {
    const { stamps } = this.planner;
    const request = await this.planner.predictNext(pull, response, this.pacing);
    if (!request || this.isStopped) return;
    this.prefetched = this.send(request, stamps);
    this.prefetched.exchange.answer.catch(ignore);
  }

  private async apply(pull: PlannedPull, response: PullResponse): Promise<number> {
    const applied = await this.planner.apply(pull, response);
    if (!applied) return 0;
    if (!this.isOnline) this.onReconnect();
    this.isOnline = true;
    this.parts.report(applied.report);
    return applied.restMs;
  }

  private async recover(
    error: unknown,
    pull: PlannedPull | undefined,
    elapsedMs: number,
    sentChars: number,
  ): Promise<number> {
    const { platform } = this.parts.settings;
    const { kind, retryAfterMs } = error instanceof Failure ? error : new Failure('offline');
    const pullError = syncErrorOf(error);
    if (this.isStopped || kind === 'aborted') return 0;
    // A process of an older release may stand beside the one that offered the short form.
    if (pullError?.httpStatus === 400 && this.shortForm.noteMiss()) return 0;
    const wasTurnedAway = isTurnedAway(kind);
    if (error instanceof Failure && pull?.request.waitMs && !retryAfterMs && !wasTurnedAway) {
      // Only a pull that is not held can tell whether the server is gone.
      this.mayHold = false;
      return this.pacing.holdWasCut(elapsedMs, sentChars);
    }
    this.pacing.failed(kind === 'timeout');
    if (pull && mayBeGateway(error) && this.failures % FAILURES_PER_DIAGNOSIS === 0) {
      if (await this.gateway.diagnose(pull.request)) return 0;
    }
    if (this.isStopped) return 0;
    if (pull) this.planner.catchUp.noteFailure([...pull.asked, ...pull.checked]);
    if (pullError?.code === 'storage-full') await this.parts.makeRoom().catch(ignore);
    this.isOnline = false;
    this.failures++;
    this.quietUntilMs = platform.elapsed() + retryAfterMs;
    this.parts.report({
      connection: wasTurnedAway ? kind : 'offline',
      pullError,
      failed: pull?.stamps ?? this.planner.stamps,
    });
    if (wasTurnedAway) return TURNED_AWAY_RETRY_MS;
    return backoffMs(platform, this.failures + Math.floor(sentChars / CHARS_FOR_A_FAILURE));
  }
}
