import type { ErrorData, LandfallError } from '@landfall/shared';
import type { SyncError } from './report';

/** Why a request has no answer. Only with `too-large` and `rejected` has anyone said that the request is at fault. */
export class Failure extends Error {
  constructor(
    readonly kind:
      'offline' | 'timeout' | 'aborted' | 'too-large' | 'rejected' | 'unauthenticated' | 'upgrade-required',
    /** The server has asked to be left alone for this long. */
    readonly retryAfterMs = 0,
    /** What to tell the app, if more is known than that the network is down. */
    readonly error?: SyncError,
    /** The sync server itself has answered, so nothing in between is to blame. */
    readonly isFromServer = false,
  ) {
    super(kind);
  }
}

/** How long to wait after being turned away before asking again unprompted. */
export const TURNED_AWAY_RETRY_MS = 30_000;

/** Whether the server has turned the user or the app away, so that a quick retry is of no use. */
export function isTurnedAway(kind: Failure['kind'] | undefined): kind is 'unauthenticated' | 'upgrade-required' {
  return kind === 'unauthenticated' || kind === 'upgrade-required';
}

/** What to tell the app of an error that holds sync up: a request's failure, or a full device. */
export function syncErrorOf(error: unknown): SyncError | undefined {
  const { code, message } = error as LandfallError;
  return code === 'storage-full' ? { code, message } : (error as Partial<Failure>).error;
}

/** An HTTP response as it arrived, before any interceptor. */
export interface Reply {
  readonly status: number;
  readonly headers?: Readonly<Record<string, unknown>>;
  readonly data: unknown;
}

/** What is known of a push that keeps failing with no reply, while other requests pass. */
export const UNANSWERED: ErrorData = {
  code: 'offline',
  message:
    'A write gets no answer, though other requests do. A firewall or proxy may refuse its size or content. Change it, or raise their limit.',
};

const MAX_RETRY_AFTER_MS = 600_000;

/** Sorts a reply that is not an answer in the protocol. */
export function toFailure(reply: Reply): Failure {
  const { status, data } = reply;
  // An answer that was cut short is the link's fault.
  if (status === 200 && /^(\{"protocol"|$)/.test(String(data))) return new Failure('offline');
  const fromServer = serverErrorOf(data);
  const [kind, error] = meaningOf(status);
  const { code, message } = fromServer ?? error;
  return new Failure(
    fromServer && kind === 'rejected' ? 'offline' : kind,
    retryAfterMsOf(reply),
    { code, message, httpStatus: status },
    Boolean(fromServer),
  );
}

/** What a status means when the sync server has not explained it. */
export function meaningOf(status: number): [Failure['kind'], ErrorData] {
  const as = (kind: Failure['kind'], code: ErrorData['code'], message: string): [Failure['kind'], ErrorData] => [
    kind,
    { code, message },
  ];
  if (status === 401)
    return as('unauthenticated', 'unauthenticated', 'The credentials are refused. Sign in again, then call resume().');
  if (status === 426) return as('upgrade-required', 'upgrade-required', 'This app is too old. Update it.');
  if (status === 413)
    return as(
      'too-large',
      'too-large',
      'The server or a proxy refuses a request this large. Make it smaller, or raise their limit.',
    );
  if (status >= 500 || status === 408 || status === 429)
    return as('offline', 'server-error', `A proxy answers ${status}. Check that the server is up, and their limits.`);
  if (status < 400 || status === 404 || status === 405)
    return as(
      'offline',
      'invalid',
      'What answers is not the sync server. Check `url`, and that no login page is in the way.',
    );
  return as(
    'rejected',
    'denied',
    `A firewall or proxy refuses the request with ${status}. Change its content, or exempt the sync routes.`,
  );
}

function serverErrorOf(data: unknown): ErrorData | undefined {
  try {
    const { protocol, error } = (typeof data === 'string' ? JSON.parse(data) : data) as {
      protocol?: number;
      error?: ErrorData;
    };
    return protocol && error?.code && error.message ? error : undefined;
  } catch {
    return undefined;
  }
}

function retryAfterMsOf({ headers }: Reply): number {
  const retryAfter = String(headers?.['retry-after']);
  // A date is judged by the server's own clock, since the device's may be years off.
  const delayMs = /^\d+$/.test(retryAfter)
    ? Number(retryAfter) * 1000
    : Date.parse(retryAfter) - Date.parse(String(headers?.date));
  return delayMs > 0 ? Math.min(delayMs, MAX_RETRY_AFTER_MS) : 0;
}
