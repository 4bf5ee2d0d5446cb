import { LandfallError, parsePullRequest, parsePushRequest } from '@landfall/shared';
import type { FastifyError, FastifyInstance } from 'fastify';
import { toPrometheus } from '../counters';
import type { SyncServerOptions } from '../options';
import { pull } from '../pull/pull';
import { push } from '../push/push';
import { reporterFor } from '../reporter';
import type { Caller, Service } from '../service';
import { localSettings, withConnection } from '../sql/connection';
import { admission } from './admission';
import { PULL_BYTES, pushBytes } from './body';
import { COMPRESSED, COMPRESSED_AT_ONCE } from './companions';
import { HttpError, toErrorReply } from './errors';
import { authenticate, callerFor } from './identify';
import { describeRoutes } from './openapi';

/** Adds the routes, their body parser and their error handler to the plugin's own scope. */
export function addRoutes(app: FastifyInstance, service: Service, options: SyncServerOptions): void {
  // Fastify's own parser refuses a `__proto__` key, which is ordinary data inside a JSON field.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'string' }, (_request, body, done) => done(null, body));

  app.setErrorHandler<FastifyError | undefined>((error, request, reply) => {
    // A device that hangs up on a compressed answer breaks its stream, which is no failure of the server's.
    if (error?.code === 'ERR_STREAM_PREMATURE_CLOSE' && request.socket.destroyed) return reply.send();
    const { status, body } = toErrorReply(error, reporterFor(request.log, options.onError));
    service.counters.request_errors_total++;
    return reply.status(status).send(body);
  });

  let isClosing = false;
  app.addHook('preClose', async () => {
    isClosing = true;
    await service.tail.close();
  });
  app.addHook('onSend', (request, reply, _payload, done) => {
    if (request.method !== 'OPTIONS') reply.header('cache-control', 'no-store');
    // A connection that is kept alive would make the server wait for it.
    if (isClosing && request.raw.httpVersionMajor === 1) reply.header('connection', 'close');
    done();
  });

  addSyncRoutes(app, service, options);
  addOperatorRoutes(app, service, options);
}

function addSyncRoutes(app: FastifyInstance, service: Service, options: SyncServerOptions): void {
  const admit = admission(app, service, options);

  app.post('/push', { ...COMPRESSED_AT_ONCE, bodyLimit: pushBytes(service.limits) }, async (request, reply) => {
    const { envelope, caller } = await admit(request, reply);
    return push(service, caller, parsePushRequest(envelope), request.body as string);
  });

  app.post('/pull', { ...COMPRESSED, bodyLimit: PULL_BYTES }, async (request, reply) => {
    const gone = new AbortController();
    reply.raw.once('close', () => gone.abort(null));
    const { envelope, caller } = await admit(request, reply);
    const identify = async (): Promise<Caller> =>
      callerFor(service, options, request, await authenticate(options, request), envelope);
    const text = await pull(service, caller, parsePullRequest(envelope), { identify, signal: gone.signal });
    return reply.type('application/json').send(text);
  });
}

function addOperatorRoutes(app: FastifyInstance, service: Service, { metrics }: SyncServerOptions): void {
  app.get('/health', async () => {
    const probe = `${localSettings(service.limits.queryMs)}; SELECT FROM landfall.state`;
    await withConnection(service.sequelize, (db) => db.query(probe)).catch((cause: unknown) => {
      throw new HttpError(503, 'server-error', "The database is not available, or lacks Landfall's tables.", cause);
    });
    return { status: 'ok' };
  });

  const description = describeRoutes(app.prefix, Boolean(metrics));
  app.get('/openapi.json', COMPRESSED, async () => description);

  if (!metrics) return;
  app.get('/metrics', async (request, reply) => {
    if (metrics !== true && !(await metrics(request)))
      throw new LandfallError('denied', 'This request may not read the metrics.');
    return reply.type('text/plain; version=0.0.4').send(toPrometheus(service.counters));
  });
}
