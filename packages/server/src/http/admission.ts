import { LandfallError, parseEnvelope, type Envelope, type User } from '@landfall/shared';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { SyncServerOptions } from '../options';
import type { Caller, Service } from '../service';
import { parseBody } from './body';
import { HttpError } from './errors';
import { authenticate, callerFor, refuseCrossSite } from './identify';

/** Lets a push or a pull in, or throws its refusal. */
export type Admit = (request: FastifyRequest, reply: FastifyReply) => Promise<{ envelope: Envelope; caller: Caller }>;

/** The checks that a push and a pull share. The body is parsed only for a known user who is within their rate. */
export function admission(app: FastifyInstance, service: Service, options: SyncServerOptions): Admit {
  const { limits } = service;
  const users = new WeakMap<FastifyRequest, User>();
  const checkRate = app.createRateLimit({
    max: limits.requestsPerMinute,
    timeWindow: 60_000,
    keyGenerator: (request) => `landfall ${app.prefix} ${users.get(request)!.id}`,
    // Else it would inherit the exemptions from the app's own limit.
    allowList: [],
  });

  return async (request, reply) => {
    refuseCrossSite(request, reply);
    const user = await authenticate(options, request);
    users.set(request, user);
    const rate = await checkRate(request);
    if (!rate.isAllowed && rate.isExceeded) {
      reply.header('retry-after', rate.ttlInSeconds);
      const message = `Over ${limits.requestsPerMinute} requests in a minute. Wait, or raise limits.requestsPerMinute.`;
      throw new HttpError(429, 'too-large', message);
    }
    const envelope = parseEnvelope(parseBody(request.body, limits));
    if (envelope.version < (options.minVersion ?? 0)) {
      throw new LandfallError(
        'upgrade-required',
        `This app has schema version ${envelope.version}, but the server needs ${options.minVersion}. Update the app.`,
      );
    }
    return { envelope, caller: await callerFor(service, options, request, user, envelope) };
  };
}
