import type { Engine } from '../api/engine';
import { Failure } from '../sync/failure';
import type { Transport } from '../sync/transport';

/** One request to the server. Its bodies and credentials are not kept. */
export interface Request {
  readonly route: 'push' | 'pull';
  /** The server may hold it until something changes. */
  readonly isHeld: boolean;
  readonly startedAt: number;
  readonly sentChars: number;
  /** Absent while it is under way. */
  outcome?: 'ok' | 'dropped' | Failure['kind'];
  durationMs?: number;
  receivedChars?: number;
}

const MAX_REQUESTS = 30;

/** Stands between a client and its transport. The app's axios instance, which other code may use, is left alone. */
export class Traffic {
  /** The latest first. */
  readonly requests: Request[] = [];
  /** The answer to the next push is thrown away once the server has given it. */
  dropsNext = false;
  dropped = 0;
  /** Stops watching and dropping. */
  readonly stop: () => void;

  constructor({ transport }: Pick<Engine, 'transport'>) {
    const original = transport.post;
    let isStopped = false;
    const post: Transport['post'] = (route, body, parse, waitMs) => {
      const exchange = (original<ReturnType<typeof parse>>).call(transport, route, body, parse, waitMs);
      if (isStopped) return exchange;
      const request: Request = { route, isHeld: Boolean(waitMs), startedAt: Date.now(), sentChars: body.length };
      return { ...exchange, answer: this.follow(request, exchange.answer) };
    };
    transport.post = post;
    this.stop = () => {
      isStopped = true;
      this.dropsNext = false;
      // A later panel may have put its own function over this one.
      if (transport.post === post) transport.post = original;
    };
  }

  private async follow<T extends { readonly chars: number }>(request: Request, answer: Promise<T>): Promise<T> {
    const startMs = performance.now();
    this.requests.unshift(request);
    this.requests.splice(MAX_REQUESTS);
    try {
      const answered = await answer;
      request.receivedChars = answered.chars;
      request.outcome = request.route === 'push' && this.dropsNext ? 'dropped' : 'ok';
      if (request.outcome === 'ok') return answered;
      this.dropsNext = false;
      this.dropped++;
      throw new Failure('offline');
    } catch (error) {
      request.outcome ??= (error as Failure).kind;
      throw error;
    } finally {
      request.durationMs = performance.now() - startMs;
    }
  }
}
