import type { AxiosInstance } from 'axios';
import type { Platform } from '../platform';
import { CorsCheck } from './cors-check';
import { Credentials, type TokenSource } from './credentials';
import { Failure, toFailure, type Reply } from './failure';
import { LARGE_BODY_CHARS, postText, type HttpRequest } from './http';
import { explainWithdrawals } from './withdrawal';

/** One request, which can be given up. */
export interface Exchange<T> {
  /** Rejects with a {@link Failure}, and with nothing else. */
  readonly answer: Promise<{ readonly body: T; readonly chars: number }>;
  abort(): void;
}

/** A request is given up after this long without progress. Each time-out doubles it, for links that are merely slow. */
const FIRST_TIMEOUT_MS = 10_000;
/** A large body gets a millisecond more for each character, since not every adapter reports an upload's progress. */
const MAX_TIMEOUT_MS = 120_000;

/** Sends requests with the user's credentials, and gives up those that stall. */
export class Transport {
  private readonly credentials: Credentials;
  private readonly cors: CorsCheck;
  /** By route and size, so that small requests that pass do not take away the time that a large one needs. */
  private readonly timeoutsMs: Record<string, number> = {};

  constructor(
    private readonly platform: Platform,
    private readonly http: AxiosInstance,
    readonly url: string,
    token: TokenSource | undefined,
  ) {
    this.credentials = new Credentials(token);
    this.cors = new CorsCheck(() => http.getUri({ url: `${url}/health` }));
  }

  /** Posts JSON text. The server may stay silent for `waitMs`. `parse` throws on what is not the protocol. */
  post<T>(route: 'push' | 'pull', body: string, parse: (body: unknown) => T, waitMs = 0): Exchange<T> {
    const controller = new AbortController();
    const isLarge = body.length > LARGE_BODY_CHARS;
    const sort = `${route} ${isLarge}`;
    const timeoutMs = Math.min(this.timeoutsMs[sort] ?? FIRST_TIMEOUT_MS, MAX_TIMEOUT_MS + (isLarge ? body.length : 0));
    let fail!: (failure: Failure) => void;
    let cancelTimer: (() => void) | undefined;
    let isOver = false;
    const restartTimer = (): void => {
      cancelTimer?.();
      if (isOver) return;
      cancelTimer = this.platform.after(waitMs + timeoutMs, () => {
        this.timeoutsMs[sort] = 2 * timeoutMs;
        this.credentials.abandon();
        fail(new Failure('timeout'));
      });
    };
    const answer = new Promise<{ body: T; chars: number }>((resolve, reject) => {
      fail = (failure) => {
        reject(failure);
        if (!isOver) controller.abort();
      };
      restartTimer();
      this.exchange({ url: `${this.url}/${route}`, body, signal: controller.signal, onProgress: restartTimer })
        .then((reply) => {
          if (isOver) return;
          // A large body may be refused for its size, by a proxy that sends no CORS headers.
          if (!reply) throw new Failure('offline', 0, isLarge ? undefined : this.cors.noteNoReply());
          this.cors.noteReply();
          resolve(read(reply, parse));
          this.timeoutsMs[sort] = Math.max(timeoutMs / 2, FIRST_TIMEOUT_MS);
        })
        .catch((error: unknown) => reject(error instanceof Failure ? error : new Failure('offline')));
    }).finally(() => {
      isOver = true;
      cancelTimer?.();
    });
    return { answer, abort: () => fail(new Failure('aborted')) };
  }

  private async exchange(request: Omit<HttpRequest, 'token'>): Promise<Reply | undefined> {
    for (let isRepeat = false; ; isRepeat = true) {
      const credential = await this.credentials.current();
      const reply = await postText(this.http, { ...request, token: credential.token });
      if (reply?.status !== 401 || isRepeat || !(await this.credentials.refresh(credential))) return reply;
    }
  }
}

/** The answer in a reply. Throws a {@link Failure} if it holds none. */
function read<T>(reply: Reply, parse: (body: unknown) => T): { body: T; chars: number } {
  const { status, data } = reply;
  if (status !== 200) throw toFailure(reply);
  const isText = typeof data === 'string';
  try {
    return { body: explainWithdrawals(parse(isText ? JSON.parse(data) : data)), chars: isText ? data.length : 0 };
  } catch {
    throw toFailure(reply);
  }
}
