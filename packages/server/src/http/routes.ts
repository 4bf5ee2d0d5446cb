import {
  invalid,
  LandfallError,
  parseEnvelope,
  parsePullRequest,
  parsePushRequest,
  type Envelope,
  type User,
} from '@landfall/shared';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { toPrometheus } from '../counters';
import type { SyncServerOptions } from '../options';
import { pull } from '../pull/pull';
import { push } from '../push/push';
import { reporterFor } from '../reporter';
import type { Caller, Service } from '../service';
import { withConnection } from '../sql/connection';
import { HttpError, toErrorReply } from './errors';
import { authenticate, callerFor, refuseCrossSite } from './identify';

/** Room for what surrounds the largest write. */
const ENVELOPE_BYTES = 1024 * 1024;

/** Adds the routes, their body parser and their error handler to the plugin's own scope. */
export function addRoutes(
  app: FastifyInstance,
  service: Service,
  options: SyncServerOptions,
  requestsPerMinute: number,
): void {
  const users = new WeakMap<FastifyRequest, User>();
  const checkRate = app.createRateLimit({
    max: requestsPerMinute,
    timeWindow: 60_000,
    keyGenerator: (request) => `landfall ${users.get(request)!.id}`,
  });
  let isClosing = false;

  // Fastify's own parser refuses a `__proto__` key, which is ordinary data inside a JSON field.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'string' }, (_request, body, done) => done(null, body));

  app.setErrorHandler((error, request, reply) => {
    const { status, body } = toErrorReply(error, reporterFor(request.log, options.onError));
    service.counters.request_errors_total++;
    return reply.status(status).send(body);
  });

  app.addHook('preClose', async () => {
    isClosing = true;
    await service.tail.close();
  });

  const admit = async (
    request: FastifyRequest,
    reply: FastifyReply,
  ): Promise<{ envelope: Envelope; caller: Caller }> => {
    refuseCrossSite(request, reply);
    reply.header('cache-control', 'no-store');
    const user = await authenticate(options, request);
    users.set(request, user);
    const rate = await checkRate(request);
    if (!rate.isAllowed && rate.isExceeded) {
      reply.header('retry-after', rate.ttlInSeconds);
      throw new HttpError(
        429,
        'too-large',
        `Over ${requestsPerMinute} requests in a minute. Wait, or raise limits.requestsPerMinute.`,
      );
    }
    const envelope = parseEnvelope(parseJson(request.body));
    if (envelope.version < (options.minVersion ?? 0)) {
      throw new LandfallError(
        'upgrade-required',
        `This app has schema version ${envelope.version}, but the server needs ${options.minVersion}. Update the app.`,
      );
    }
    return { envelope, caller: await callerFor(service, options, request, user, envelope) };
  };

  // A write may carry the values that it started from beside its own.
  const bodyLimit = 2 * service.limits.writeBytes + ENVELOPE_BYTES;

  app.post('/push', { bodyLimit }, async (request, reply) => {
    const { envelope, caller } = await admit(request, reply);
    return push(service, caller, parsePushRequest(envelope), request.body as string);
  });

  app.post('/pull', { bodyLimit }, async (request, reply) => {
    const gone = new AbortController();
    reply.raw.once('close', () => gone.abort(null));
    const { envelope, caller } = await admit(request, reply);
    const identify = async (): Promise<Caller> =>
      callerFor(service, options, request, await authenticate(options, request), envelope);
    const text = await pull(service, caller, parsePullRequest(envelope), { identify, signal: gone.signal });
    // A connection that is kept alive would make the server wait for it.
    if (isClosing && request.raw.httpVersionMajor === 1) reply.header('connection', 'close');
    return reply.type('application/json').send(text);
  });

  app.get('/health', async (_request, reply) => {
    await withConnection(service.sequelize, (db) => db.query('SELECT FROM landfall.state'));
    return reply.header('cache-control', 'no-store').send({ status: 'ok' });
  });

  const { metrics } = options;
  if (metrics) {
    app.get('/metrics', async (request, reply) => {
      if (metrics !== true && !(await metrics(request)))
        throw new LandfallError('denied', 'This request may not read the metrics.');
      return reply.type('text/plain; version=0.0.4').send(toPrometheus(service.counters));
    });
  }
}

function parseJson(body: unknown): unknown {
  try {
    return JSON.parse(body as string);
  } catch {
    throw invalid('The body is not valid JSON.');
  }
}
