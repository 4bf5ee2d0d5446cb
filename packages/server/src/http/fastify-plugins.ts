import compress, { type FastifyCompressRouteOptions } from '@fastify/compress';
import cors from '@fastify/cors';
import rateLimit from '@fastify/rate-limit';
import { invalid } from '@landfall/shared';
import type { FastifyInstance } from 'fastify';
import type { SyncServerOptions } from './options';

/** Each chunk of a stream costs a trip to the thread pool, and each answer allocates one, however small it is. */
const GZIP = { encodings: ['gzip' as const], zlibOptions: { level: 1, chunkSize: 32 * 1024 } };

/** The route option that compresses an answer, whatever the app's own @fastify/compress does by default. */
export const COMPRESSED: FastifyCompressRouteOptions = { compress: GZIP };

/** The same for a push's answer. As a stream, it would wait behind the pulls that the push has woken. */
export const COMPRESSED_AT_ONCE: FastifyCompressRouteOptions = { compress: { ...GZIP, syncThreshold: 1024 * 1024 } };

/** Throws if the `cors` option would open the user's cookies to every site, or could have no effect. */
export function checkCors(app: FastifyInstance, options: SyncServerOptions['cors']): void {
  if (!options) return;
  if (app.hasRequestDecorator('corsPreflightEnabled'))
    throw invalid('The app registers @fastify/cors itself. Set the origins there, and leave `cors` out.');
  // Any site can take the origin `null`, from a sandboxed frame.
  const isAnyone = (origin: unknown): boolean => origin === true || origin === '*' || origin === 'null';
  if (options.credentials && [options.origin ?? '*'].flat(Infinity as 1).some(isAnyone))
    throw invalid("With cors.credentials, list the origins: any site could otherwise act with the user's cookies.");
}

/** Registers the Fastify plugins that the routes rely on, in their own scope, unless the app has done so already. */
export async function registerPlugins(app: FastifyInstance, corsOptions: SyncServerOptions['cors']): Promise<void> {
  if (!app.hasDecorator('createRateLimit')) await app.register(rateLimit, { global: false });
  if (!app.hasReplyDecorator('compress')) await app.register(compress, { global: false });
  if (corsOptions)
    await app.register(cors, { ...corsOptions, methods: ['POST'], exposedHeaders: ['Retry-After'], maxAge: 7200 });
}
