import type { ErrorData, PullRequest, RangeRequest } from '@landfall/shared';
import type { Platform } from '../platform';
import { Failure } from './failure';

/** The first bound is half of nginx's default limit. It is halved until a request passes. */
const FIRST_MAX_CHARS = 2 ** 19;
const LEAST_MAX_CHARS = 2 ** 11;

/** Gateways change. A range is left out for twice as long after each try, and a size is kept for the longest time. */
const FIRST_LIFETIME_MS = 60_000;
const MAX_LIFETIME_MS = 3_600_000;

/** How often a text must get no answer, while ever more empty trials in between get one. */
const TRIES = 3;

/** Whether something before the server may have turned this very request away. Without CORS, that gives no status. */
export function mayBeGateway(error: unknown): error is Failure {
  return (
    error instanceof Failure &&
    (error.kind === 'too-large' || error.kind === 'rejected' || (error.kind === 'offline' && !error.error?.httpStatus))
  );
}

/** Learns which pulls get through to the server: how long they may be, and which ranges they must not hold. */
export class GatewayLimits {
  maxChars = FIRST_MAX_CHARS;
  /** By range key, with the length from which other keys would fare no better. */
  private readonly refused = new Map<string, readonly [error: ErrorData, fromChars: number]>();
  private wanted = new Set<string>();
  private lifetimeMs = FIRST_LIFETIME_MS;
  private expiresAtMs = Infinity;
  private shrunkAtMs = 0;

  /** `sendTrial` sends its argument in a pull that asks for nothing, so that the answer cannot be what fails. */
  constructor(
    private readonly platform: Platform,
    private readonly sendTrial: (padding?: unknown) => Promise<unknown>,
  ) {}

  /** The errors of the ranges that are wanted. */
  get errors(): Record<string, ErrorData | undefined> {
    return Object.fromEntries(
      [...this.wanted].map((key) => [key, this.errorFor(key)] as const).filter(([, error]) => error),
    );
  }

  /** Why a range must stay out of pulls, if it must. */
  errorFor(key: string): ErrorData | undefined {
    for (const [other, [error, fromChars]] of this.refused) if (key === other || key.length >= fromChars) return error;
    return undefined;
  }

  /**
   * Takes the keys of the ranges that are wanted now. One that is opened anew gets a new try, as all do in time, and much
   * sooner if the app has asked for something.
   */
  review(wanted: readonly string[], isAsked: boolean): void {
    if (this.platform.elapsed() + (isAsked ? 0.99 * this.lifetimeMs : 0) > this.expiresAtMs) {
      this.refused.clear();
      this.expiresAtMs = Infinity;
      this.lifetimeMs = Math.min(2 * this.lifetimeMs, MAX_LIFETIME_MS);
    }
    if (this.platform.elapsed() - this.shrunkAtMs > MAX_LIFETIME_MS) this.maxChars = FIRST_MAX_CHARS;
    for (const key of wanted) if (!this.wanted.has(key)) this.refused.delete(key);
    this.wanted = new Set(wanted);
  }

  /** Looks for what made a pull fail. Gives whether it has learned something, so that the next pull will differ. */
  diagnose(request: PullRequest): Promise<boolean> {
    // It throws if an empty trial fails, since the link is then at fault.
    return this.learn(request).catch(() => false);
  }

  private async learn(request: PullRequest): Promise<boolean> {
    await this.sendTrial();
    let failure = request.ranges.length ? await this.confirmedFailure(request) : undefined;
    if (!failure) return false;
    // It has as many bytes, and nothing that a firewall minds.
    const filler = JSON.stringify(request).replace(/[ -~]/g, 'x');
    const isTooLong = filler.length > LEAST_MAX_CHARS / 2 && Boolean(await this.failure(filler));
    if (isTooLong) {
      let chars = this.maxChars;
      while (chars > LEAST_MAX_CHARS && (chars >= filler.length || (await this.failure(filler.slice(0, chars)))))
        chars /= 2;
      if (chars < this.maxChars) {
        this.maxChars = chars;
        this.shrunkAtMs = this.platform.elapsed();
        return true;
      }
    }
    let suspects: readonly RangeRequest[] = request.ranges;
    while (suspects.length > 1) {
      const half = suspects.slice(0, suspects.length / 2);
      suspects = (await this.failure(half)) ? half : suspects.slice(half.length);
    }
    if (suspects !== request.ranges) failure = await this.confirmedFailure({ ...request, ranges: suspects });
    if (!failure) return false;
    const key = JSON.stringify(suspects[0]!.query);
    // What makes a range long may also be the sort key at which it ends, which says nothing about other ranges.
    const isKeyTooLong = isTooLong && key.length > 0.9 * JSON.stringify(suspects).length;
    this.refused.set(key, [errorOf(failure, isTooLong), isKeyTooLong ? key.length : Infinity]);
    // A long request costs more to try again, so each of its characters adds a millisecond.
    this.expiresAtMs = this.platform.elapsed() + this.lifetimeMs + filler.length;
    return true;
  }

  /** The failure of a trial, if it is no accident of the link. */
  private async confirmedFailure(padding: unknown): Promise<Failure | undefined> {
    for (let tries = 1; ; tries++) {
      const failure = await this.failure(padding);
      if (!failure) return undefined;
      for (let i = 0; i < tries; i++) await this.sendTrial();
      if (failure.kind !== 'offline' || tries === TRIES) return failure;
    }
  }

  private failure(padding: unknown): Promise<Failure | undefined> {
    return this.sendTrial(padding).then(
      () => undefined,
      (error: Error) => (mayBeGateway(error) ? error : Promise.reject(error)),
    );
  }
}

/** Where no status came, a bad link cannot be ruled out. The code is then one that leaves a live query open. */
function errorOf({ kind }: Failure, isTooLong: boolean): ErrorData {
  return {
    code: kind === 'offline' ? 'server-error' : isTooLong ? 'too-large' : 'denied',
    message: isTooLong
      ? 'A query is too large for the server or a proxy. Make it smaller, or raise their limit.'
      : "A firewall or proxy refuses the query for its filter or a row's order. Change its content, or exempt the sync routes.",
  };
}
