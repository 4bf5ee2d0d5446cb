import { parsePullResponse, type LandfallError, type PullRequest, type PullResponse } from '@landfall/shared';
import { ignore } from '../util';
import { Alarm, backoffMs } from './alarm';
import type { Link } from './link';
import { Pacing } from './pacing';
import { PullRounds, type Round } from './pull-rounds';
import { Failure, isRefusal, REFUSED_RETRY_MS, type Exchange } from './transport';

/** A request that is under way, with each tab's stamp as it was sent. */
interface Sent {
  readonly text: string;
  readonly exchange: Exchange<PullResponse>;
  readonly stamps: Round['stamps'];
  readonly sentAtMs: number;
}

/** Keeps one pull under way: answered at once while something is missing, held by the server otherwise. */
export class Puller {
  /** The server has answered after a time in which it did not. */
  onReconnect: () => void = ignore;
  private readonly alarm: Alarm;
  private readonly rounds: PullRounds;
  private readonly pacing = new Pacing();
  private current?: { readonly round: Round; readonly exchange: Exchange<PullResponse> };
  /** A guess at the next request, sent early. Its answer is used only if that request turns out the very same. */
  private ahead?: Sent;
  /** After a wrong guess, the download makes no other. */
  private mayGuess = true;
  private isOnline = false;
  private mayHold = false;
  private isStopped = false;
  private quietUntilMs = 0;
  private failures = 0;

  constructor(private readonly link: Link) {
    this.alarm = new Alarm(link.replica.settings.platform);
    this.rounds = new PullRounds(link);
  }

  /** Pulls until {@link stop} is called. */
  async run(): Promise<void> {
    const { platform } = this.link.replica.settings;
    let delayMs: number | undefined;
    while (!this.isStopped) {
      if (delayMs) await this.alarm.wait(delayMs);
      // It lets the tick end first, so that queries opened together share a request.
      do await new Promise<void>((resolve) => platform.after(0, resolve));
      while (await this.keepQuiet());
      do delayMs = this.isStopped ? 0 : await this.pullOnce();
      while (delayMs === undefined);
    }
  }

  /** What is needed has changed. With `atOnce`, the next pull is not held even if nothing is missing. */
  replan(atOnce = false): void {
    if (atOnce) this.mayHold = false;
    this.alarm.ring();
    if (this.current?.round.request.waitMs) this.current.exchange.abort();
  }

  /** Another tab or turn may have changed the cache under the pull that is held. */
  checkCache(): void {
    if (this.current && !this.rounds.isCurrent(this.current.round)) this.replan();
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
    this.ahead?.exchange.abort();
  }

  /** Sits out a Retry-After. Whoever asks for the server meanwhile is told that it is not there. */
  private async keepQuiet(): Promise<boolean> {
    const remainingMs = this.quietUntilMs - this.link.replica.settings.platform.elapsed();
    if (remainingMs <= 0 || this.isStopped) return false;
    this.link.report({ failed: this.rounds.stamps });
    await this.alarm.wait(remainingMs);
    return true;
  }

  /** Gives how long to wait before the next pull; nothing to go on without letting the tick end. */
  private async pullOnce(): Promise<number | undefined> {
    const { replica } = this.link;
    const { platform } = replica.settings;
    let round: Round | undefined;
    let startMs = platform.elapsed();
    try {
      this.alarm.reset();
      const { isOnline, failures, mayHold } = this;
      this.mayHold = true;
      round = await replica.run(() => this.rounds.plan(this.pacing, { isOnline, failures, mayHold }));
      const { request } = round;
      if (this.isStopped || (request.waitMs && (this.alarm.isRinging || !this.rounds.isCurrent(round)))) return 0;
      const { exchange, stamps, sentAtMs } = this.send(request, round.stamps);
      const sent = (round = { ...round, stamps });
      this.current = { round, exchange };
      startMs = sentAtMs;
      const { body, chars } = await exchange.answer.finally(() => (this.current = undefined));
      const delayMs = this.pacing.answered(request, body, chars, platform.elapsed() - startMs);
      this.link.setClock(body.time);
      if (delayMs !== undefined) this.mayGuess = true;
      else if (this.mayGuess) await this.startNextPage(sent, body);
      await replica.run(() => this.apply(sent, body));
      this.failures = 0;
      return delayMs;
    } catch (error) {
      return this.recover(error, round, platform.elapsed() - startMs);
    }
  }

  private send(request: PullRequest, stamps: Round['stamps']): Sent {
    const { ahead, link } = this;
    const text = JSON.stringify(request);
    this.ahead = undefined;
    if (ahead?.text === text) return ahead;
    ahead?.exchange.abort();
    if (ahead) this.mayGuess = false;
    const exchange = link.transport.post('pull', text, parsePullResponse, request.waitMs);
    return { text, exchange, stamps, sentAtMs: link.replica.settings.platform.elapsed() };
  }

  /** Lets the server and the network work on a download's next page while this one is stored. */
  private async startNextPage(round: Round, response: PullResponse): Promise<void> {
    const { stamps } = this.rounds;
    const request = await this.rounds.guessNext(round, response, this.pacing);
    if (!request || this.isStopped) return;
    this.ahead = this.send(request, stamps);
    this.ahead.exchange.answer.catch(ignore);
  }

  private async apply(round: Round, response: PullResponse): Promise<void> {
    const report = await this.rounds.apply(round, response);
    if (!report) return;
    if (!this.isOnline) this.onReconnect();
    this.isOnline = true;
    this.link.report(report);
  }

  private async recover(error: unknown, round: Round | undefined, elapsedMs: number): Promise<number> {
    const { replica } = this.link;
    const { platform } = replica.settings;
    const { kind, retryAfterMs } = error instanceof Failure ? error : new Failure('offline');
    if (this.isStopped || kind === 'aborted') return 0;
    const isRefused = isRefusal(kind);
    if (error instanceof Failure && round?.request.waitMs && !retryAfterMs && !isRefused) {
      // Only a pull that is not held can tell whether the server is gone.
      this.mayHold = false;
      return this.pacing.holdWasCut(elapsedMs);
    }
    if ((error as LandfallError).code === 'storage-full') await replica.run(() => replica.evict(0)).catch(ignore);
    this.pacing.failed(kind === 'timeout');
    this.isOnline = false;
    this.failures++;
    this.quietUntilMs = platform.elapsed() + retryAfterMs;
    this.link.report({ connection: isRefused ? kind : 'offline', failed: round?.stamps ?? this.rounds.stamps });
    return isRefused ? REFUSED_RETRY_MS : backoffMs(platform, this.failures);
  }
}
