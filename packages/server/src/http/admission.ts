import { LandfallError, parseEnvelope, type Envelope, type User } from '@landfall/shared';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { MemoryBudget, Reservation } from '../memory/budget';
import type { Caller } from '../rules/caller';
import { andThen } from '../runtime/awaitable';
import { Departure } from '../runtime/departure';
import { parseBody, STALL_MS } from './body';
import type { BodyReader } from './body-reader';
import { HttpError } from './errors';
import { authenticate, callerFor, refuseCrossSite, type CallerDeps } from './identify';
import type { ServerLimits, SyncServerOptions } from './options';

/** What it takes to let a request in. */
export interface AdmissionDeps extends CallerDeps {
  readonly limits: ServerLimits;
  readonly memory: MemoryBudget;
}

/** A push or a pull that has been let in. */
export interface Admitted {
  readonly envelope: Envelope;
  /** The request's text. */
  readonly body: string;
  readonly caller: Caller;
  /** What it holds in memory. That is given back once it has been handled and its answer is sent. */
  readonly memory: Reservation;
  /** Comes when the answer has been sent, or the device has gone away. */
  readonly departure: Departure;
}

/** Hands a push or a pull to `handle`, or throws its refusal. */
export type Admit = <T>(
  request: FastifyRequest,
  reply: FastifyReply,
  handle: (admitted: Admitted) => Promise<T>,
) => Promise<T>;

/** What any request holds, whatever its body. */
const REQUEST_BYTES = 16 * 1024;

/** The checks that a push and a pull share. The body is read only for a known user who is within their rate. */
export function admission(
  app: FastifyInstance,
  deps: AdmissionDeps,
  options: Pick<SyncServerOptions, 'authenticate' | 'minVersion' | 'onError'>,
  bodyReader: BodyReader,
): Admit {
  const { limits, appCode } = deps;
  const users = new WeakMap<FastifyRequest, User>();
  const checkRate = app.createRateLimit({
    max: limits.requestsPerMinute,
    timeWindow: 60_000,
    keyGenerator: (request) => `landfall ${app.prefix} ${users.get(request)!.id}`,
    // Else it would inherit the exemptions from the app's own limit.
    allowList: [],
  });

  return async (request, reply, handle) => {
    const departure = departureOf(request, reply);
    refuseCrossSite(request, reply);
    const user = await bodyReader.beforeBody(request, () => authenticate(options, appCode, request));
    users.set(request, user);
    const rate = await checkRate(request);
    if (!rate.isAllowed && rate.isExceeded) {
      reply.header('retry-after', rate.ttlInSeconds);
      const message = `Over ${limits.requestsPerMinute} requests in a minute. Wait, or raise limits.requestsPerMinute.`;
      throw new HttpError(429, 'too-large', message);
    }
    const memory = deps.memory.reserve(String(user.id));
    if (!departure.isGone) memory.retain();
    departure.on(() => memory.release());
    try {
      const body = await andThen(memory.takeOrWait(REQUEST_BYTES), () => bodyReader.read(request, memory));
      const envelope = parseEnvelope(await parseBody(body, limits, memory));
      checkVersion(envelope, options.minVersion ?? 0);
      const caller = await callerFor(deps, options, request, user, envelope);
      const answer = await handle({ envelope, body, caller, memory, departure });
      if (memory.isLarge) reply.raw.setTimeout(STALL_MS, () => reply.raw.destroy());
      return answer;
    } finally {
      memory.release();
    }
  };
}

function departureOf(request: FastifyRequest, reply: FastifyReply): Departure {
  const departure = new Departure();
  // The device may have left while the app's own hooks ran.
  if (request.socket.destroyed || reply.raw.destroyed) departure.announce();
  else reply.raw.on('close', () => departure.announce());
  return departure;
}

function checkVersion({ version }: Envelope, minVersion: number): void {
  if (version >= minVersion) return;
  const message = `This app has schema version ${version}, but the server needs ${minVersion}. Update the app.`;
  throw new LandfallError('upgrade-required', message);
}
