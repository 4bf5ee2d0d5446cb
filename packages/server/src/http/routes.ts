import type { Readable } from 'node:stream';
import { LandfallError, parsePushRequest, type Envelope, type PushResponse } from '@landfall/shared';
import type { FastifyError, FastifyInstance, FastifyRequest } from 'fastify';
import type { Sequelize } from 'sequelize';
import { withConnection } from '../connections/connection';
import { OutOfMemory } from '../memory/budget';
import type { PullConnection } from '../pull/pull';
import type { IncomingPush } from '../push/push';
import type { Caller } from '../rules/caller';
import { andThen, type Awaitable } from '../runtime/awaitable';
import { toPrometheus, type Counters } from '../runtime/counters';
import { localSettings } from '../tables/settings';
import { admission, type AdmissionDeps } from './admission';
import { PULL_BYTES, pushBytes } from './body';
import { BodyReader } from './body-reader';
import { HttpError, toErrorReply } from './errors';
import { COMPRESSED, COMPRESSED_AT_ONCE } from './fastify-plugins';
import { authenticate, callerFor } from './identify';
import { describeRoutes } from './openapi';
import type { SyncServerOptions } from './options';
import { reporterFor } from './reporter';

/** What the routes need from the plugin. */
export interface RouteDeps extends AdmissionDeps {
  /** For the health check. */
  readonly sequelize: Sequelize;
  readonly counters: Counters;
  push(caller: Caller, incoming: IncomingPush): Promise<PushResponse>;
  /** Gives the response as JSON text. */
  pull(caller: Caller, body: Envelope, connection: PullConnection): Promise<string>;
  /** Ends the wait of every held pull, now and from now on, so that the server can close. */
  releaseHeldPulls(): Promise<void>;
}

/** Adds the routes, their body parser and their error handler to the plugin's own scope. */
export function addRoutes(app: FastifyInstance, deps: RouteDeps, options: SyncServerOptions): void {
  // Fastify's own parser refuses a `__proto__` key, which is ordinary data inside a JSON field.
  app.removeAllContentTypeParsers();
  const bodyReader = new BodyReader(deps.memory);
  app.addContentTypeParser('application/json', (request: FastifyRequest, payload: Readable) =>
    bodyReader.receive(request, payload),
  );

  app.setErrorHandler<FastifyError | undefined>((error, request, reply) => {
    // A device that hangs up on a compressed answer breaks its stream, which is no failure of the server's.
    if (error?.code === 'ERR_STREAM_PREMATURE_CLOSE' && request.socket.destroyed) return reply.send();
    const { status, body } = toErrorReply(error, reporterFor(request.log, options.onError));
    deps.counters.request_errors_total++;
    if (error instanceof OutOfMemory && !error.isPermanent) reply.header('retry-after', 1);
    return reply.status(status).send(body);
  });

  let isClosing = false;
  app.addHook('preClose', async () => {
    isClosing = true;
    await deps.releaseHeldPulls();
  });
  app.addHook('onSend', (request, reply, _payload, done) => {
    if (request.method !== 'OPTIONS') reply.header('cache-control', 'no-store');
    // A connection that is kept alive would make the server wait for it.
    if (isClosing && request.raw.httpVersionMajor === 1) reply.header('connection', 'close');
    done();
  });

  addSyncRoutes(app, deps, options, bodyReader);
  addOperatorRoutes(app, deps, options);
}

function addSyncRoutes(
  app: FastifyInstance,
  deps: RouteDeps,
  options: SyncServerOptions,
  bodyReader: BodyReader,
): void {
  const admit = admission(app, deps, options, bodyReader);

  app.post('/push', { ...COMPRESSED_AT_ONCE, bodyLimit: pushBytes(deps.limits) }, (request, reply) =>
    admit(request, reply, ({ envelope, caller, body, memory }) =>
      deps.push(caller, { request: parsePushRequest(envelope), body, memory }),
    ),
  );

  app.post('/pull', { ...COMPRESSED, bodyLimit: PULL_BYTES }, (request, reply) =>
    admit(request, reply, ({ envelope, caller, memory, departure }) => {
      const identify = (): Awaitable<Caller> =>
        andThen(authenticate(options, deps.appCode, request), (user) =>
          callerFor(deps, options, request, user, envelope),
        );
      return deps.pull(caller, envelope, { identify, departure, memory });
    }).then((text) => (reply.type('application/json'), text)),
  );
}

function addOperatorRoutes(app: FastifyInstance, deps: RouteDeps, { metrics }: SyncServerOptions): void {
  app.get('/health', async () => {
    const probe = `${localSettings(deps.tables, { statementMs: deps.limits.queryMs })}; SELECT FROM landfall.state`;
    await withConnection(deps.sequelize, (db) => db.query(probe)).catch((cause: unknown) => {
      throw new HttpError(503, 'server-error', "The database is not available, or lacks Landfall's tables.", cause);
    });
    return { status: 'ok' };
  });

  const description = describeRoutes(app.prefix, Boolean(metrics));
  app.get('/openapi.json', COMPRESSED, async () => description);

  if (!metrics) return;
  app.get('/metrics', async (request, reply) => {
    if (metrics !== true && !(await deps.appCode.run('The metrics function', () => metrics(request))))
      throw new LandfallError('denied', 'This request may not read the metrics.');
    return reply.type('text/plain; version=0.0.4').send(toPrometheus(deps.counters));
  });
}
