import { parsePushResponse, type PushResponse, type Receipt } from '@landfall/shared';
import type { Outbox } from '../outbox/outbox';
import type { Replica } from '../replica/replica';
import type { Settings } from '../settings';
import { delay } from '../platform';
import { ignore } from '../util';
import { sealWrites } from '../writes/coalesce';
import type { Settler } from '../writes/settler';
import { envelopeOf, type Sender } from './envelope';
import { Failure, isTurnedAway, syncErrorOf, TURNED_AWAY_RETRY_MS, UNANSWERED } from './failure';
import { Isolation } from './isolation';
import { nextBatch, type Batch } from './next-batch';
import type { Report, SyncError } from './report';
import type { ServerClock } from './server-clock';
import { Sleeper, backoffMs } from './sleeper';
import { restMs } from './suspects';
import type { Exchange, Transport } from './transport';
import { withdrawalOf } from './withdrawal';

/** What a pusher needs. */
export interface PusherParts extends Sender {
  readonly settings: Pick<Settings, 'schema' | 'userId' | 'platform'>;
  readonly outbox: Pick<Outbox, 'waiting' | 'problems'>;
  readonly replica: Pick<Replica, 'run' | 'commit'>;
  readonly settler: Pick<Settler, 'settle' | 'settleEvenIfFull'>;
  readonly transport: Pick<Transport, 'post'>;
  readonly clock: Pick<ServerClock, 'set'>;
  report(change: Partial<Report>): void;
}

/** A push is filled up to this size. A refusal or a time-out halves it. */
const MAX_PUSH_CHARS = 900_000;

/** A push of more than this is costly to repeat, and may be over a gateway's limit though no 413 says so. */
const HEAVY_PUSH_CHARS = 64_000;

/** Sends the outbox in order, until each write has a receipt. */
export class Pusher {
  /** The server has answered. With `isReplay`, no held pull will be woken for some of the receipts. */
  onAnswer: (isReplay: boolean) => void = ignore;
  /** A push has failed, so the connection is in doubt. */
  onFailure: () => void = ignore;
  private readonly isolation: Isolation;
  private readonly idle: Sleeper;
  private readonly backoff: Sleeper;
  /** Writes that the server has put off. Those that depend on them wait too, and the others go ahead. */
  private readonly postponed = new Map<string, { untilMs: number; tries: number; failures: number }>();
  /** Receipts that could not be stored, by id. The later writes are sent before these are tried again. */
  private readonly unstored = new Map<string, Receipt>();
  private exchange?: Exchange<PushResponse>;
  private pushChars = MAX_PUSH_CHARS;
  private refusedChars = Infinity;
  private sentChars = 0;
  private failures = 0;
  /** Why the last push failed, and what the app has been told. */
  private error?: SyncError;
  private reported?: SyncError;
  private isStopped = false;

  constructor(private readonly parts: PusherParts) {
    const { platform } = parts.settings;
    this.isolation = new Isolation(platform, () => this.post([]));
    this.idle = new Sleeper(platform);
    this.backoff = new Sleeper(platform);
  }

  /** Pushes until {@link stop} is called. */
  async run(): Promise<void> {
    const { platform } = this.parts.settings;
    // The tick ends first, so that a client that is paused as soon as it opens sends nothing.
    await delay(platform, 0);
    while (!this.isStopped) {
      try {
        await this.pushOnce();
        this.failures = 0;
        this.reportError();
      } catch (error) {
        if (this.isStopped) return;
        const { kind, retryAfterMs = 0 } = error as Partial<Failure>;
        const wasTurnedAway = isTurnedAway(kind);
        if (kind) this.onFailure();
        const isUnanswered = kind && this.isolation.isOnline && this.failures >= 3;
        this.error = syncErrorOf(error) ?? (isUnanswered ? UNANSWERED : undefined);
        this.reportError();
        const quietUntilMs = platform.elapsed() + Math.max(retryAfterMs, restMs(this.sentChars));
        await this.backoff.wait(wasTurnedAway ? TURNED_AWAY_RETRY_MS : backoffMs(platform, ++this.failures));
        while (!this.isStopped && platform.elapsed() < quietUntilMs)
          await this.backoff.wait(quietUntilMs - platform.elapsed());
      }
    }
  }

  /** The outbox may have something new. */
  wake(): void {
    this.idle.interrupt();
    this.reportError();
  }

  /** Says whether pulls are being answered. */
  setOnline(isOnline: boolean): void {
    this.isolation.isOnline = isOnline;
  }

  /** Makes the writes that are set aside due. */
  retrySetAside(): void {
    for (const suspect of this.isolation.suspects.values()) suspect.untilMs = 0;
    this.idle.interrupt();
  }

  /** The network is worth a try now. */
  retryNow(): void {
    this.backoff.interrupt();
  }

  stop(): void {
    this.isStopped = true;
    this.idle.interrupt();
    this.backoff.interrupt();
    this.exchange?.abort();
  }

  private async pushOnce(): Promise<void> {
    const { settler } = this.parts;
    this.idle.reset();
    const { writes, waitMs, hasBlocked, hasOpen } = this.nextBatch();
    if (this.unstored.size && !writes.size) {
      await settler.settleEvenIfFull([...this.unstored.values()]);
      this.unstored.clear();
      return this.onAnswer(true);
    }
    if (hasBlocked) return settler.settle();
    if (hasOpen) {
      this.backoff.reset();
      // A write that cannot get through anyway had better stay open.
      if (this.failures || !this.isolation.isOnline) await this.post([]);
      return sealWrites(this.parts);
    }
    if (!writes.size) return this.idle.wait(waitMs);
    const [ids, texts] = [[...writes.keys()], [...writes.values()]];
    const chars = texts.reduce((sum, text) => sum + text.length, 0);
    this.backoff.reset();
    this.sentChars = 0;
    // While pushes fail, an empty one finds out more cheaply whether they still do.
    if (this.failures && chars > HEAVY_PUSH_CHARS) await this.post([]);
    this.sentChars = chars;
    let response: PushResponse;
    try {
      response = await this.post(texts);
    } catch (error) {
      return this.recover(ids, chars, error as Failure);
    }
    this.pushChars = Math.min(2 * this.pushChars, MAX_PUSH_CHARS, this.refusedChars / 2);
    this.isolation.passed(ids);
    await this.store(ids, response);
  }

  private async post(writes: readonly string[]): Promise<PushResponse> {
    if (this.isStopped) throw new Failure('aborted');
    const body = `${JSON.stringify(envelopeOf(this.parts)).slice(0, -1)},"writes":[${writes.join()}]}`;
    this.exchange = this.parts.transport.post('push', body, parsePushResponse);
    return (await this.exchange.answer).body;
  }

  /** Acts on a failed push if it is itself the cause, and throws if not. */
  private async recover(ids: readonly string[], chars: number, failure: Failure): Promise<void> {
    if (failure.kind === 'timeout') this.pushChars = chars / 2;
    const [verdict, waitMs] = await this.isolation.examine(ids, chars, failure);
    if (verdict === 'split') {
      this.pushChars = chars / 2;
      if (failure.kind === 'too-large' || (failure.kind !== 'timeout' && chars > HEAVY_PUSH_CHARS))
        this.refusedChars = Math.min(this.refusedChars, chars);
    }
    this.error = failure.error;
    this.reportError();
    const record = this.parts.outbox.waiting.get(ids[0]!)?.record;
    if (verdict === 'withdraw' && record)
      await this.store(ids, await this.post([JSON.stringify(withdrawalOf(record, failure))]));
    if (waitMs && !this.isStopped) await this.backoff.wait(waitMs);
  }

  private async store(ids: readonly string[], response: PushResponse): Promise<void> {
    const { settler, clock } = this.parts;
    this.error = undefined;
    clock.set(response.time);
    const { receipts, failed = [], deferred = [] } = response;
    for (const id of [...failed, ...deferred]) this.postpone(id, failed.includes(id));
    try {
      // Receipts are stored in order, so these wait for the earlier ones.
      if (this.unstored.size) throw new Error('Earlier receipts are not stored.');
      await settler.settle(receipts, response.time);
    } catch (error) {
      for (const receipt of receipts) this.unstored.set(receipt.id, receipt);
      throw error;
    }
    this.onAnswer(Boolean(response.replayed));
    if (![...receipts.map(({ id }) => id), ...failed, ...deferred].some((id) => ids.includes(id)))
      throw new Failure('offline');
  }

  private nextBatch(): Batch {
    const { outbox, settings } = this.parts;
    const { suspects } = this.isolation;
    const nowMs = settings.platform.elapsed();
    for (const known of [this.postponed, suspects])
      for (const id of known.keys()) if (!outbox.waiting.has(id)) known.delete(id);
    return nextBatch(outbox, settings.schema, this.pushChars, (id) => {
      const { untilMs = 0, failures } = this.postponed.get(id) ?? {};
      const suspect = suspects.get(id);
      const waitMs = Math.max(untilMs, suspect?.untilMs ?? 0) - nowMs;
      return {
        isSkipped: this.unstored.has(id),
        waitMs,
        isAlone: Boolean(suspect),
        hashesBase: suspect?.hashesBase,
        failures,
      };
    });
  }

  /** Tells the tabs what holds writes up, if that has changed. */
  private reportError(): void {
    const { waiting } = this.parts.outbox;
    if (!waiting.size) this.error = undefined;
    let pushError = this.error;
    for (const [id, { error }] of this.isolation.suspects) if (waiting.has(id)) pushError ??= error;
    if (pushError !== this.reported) this.parts.report({ pushError: (this.reported = pushError) });
  }

  private postpone(id: string, hasFailed: boolean): void {
    const { platform } = this.parts.settings;
    const { tries = 0, failures = 0 } = this.postponed.get(id) ?? {};
    this.postponed.set(id, {
      untilMs: platform.elapsed() + backoffMs(platform, tries + 2),
      tries: tries + 1,
      failures: failures + Number(hasFailed),
    });
  }
}
