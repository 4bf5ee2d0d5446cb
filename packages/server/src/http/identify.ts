import { LandfallError, type Envelope, type User, type CollectionModel } from '@landfall/shared';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Caller } from '../rules/caller';
import { permissionsOf } from '../rules/permissions';
import type { RuleCache } from '../rules/rule-cache';
import type { PlainRules } from '../rules/rules';
import type { AppCode } from '../runtime/app-code';
import { andThen, type Awaitable } from '../runtime/awaitable';
import { charsetOf, utf8Of } from '../tables/charset';
import type { Tables } from '../tables/tables';
import type { SyncServerOptions } from './options';
import { reporterFor } from './reporter';

/** What it takes to work out a user's permissions. */
export interface CallerDeps {
  readonly tables: Tables;
  readonly rules: ReadonlyMap<CollectionModel, PlainRules>;
  readonly ruleCache: RuleCache;
  readonly appCode: AppCode;
}

/**
 * Refuses a request that another site made with the user's cookies. A JSON body already needs a preflight, which
 * fails unless CORS allows the origin; this also holds where something has let that preflight through.
 */
export function refuseCrossSite({ headers }: FastifyRequest, reply: FastifyReply): void {
  if (headers['sec-fetch-site'] !== 'cross-site' || !headers.cookie || /^Bearer /i.test(headers.authorization ?? ''))
    return;
  const isListed = headers.origin !== undefined && reply.getHeader('access-control-allow-origin') === headers.origin;
  if (isListed && reply.getHeader('access-control-allow-credentials') === 'true') return;
  throw new LandfallError(
    'denied',
    'This origin may not use cookies here. List it in `cors`, with `credentials: true`.',
  );
}

/** Who sent the request. Throws `unauthenticated` if nobody did. */
export function authenticate(
  options: Pick<SyncServerOptions, 'authenticate'>,
  appCode: AppCode,
  request: FastifyRequest,
): Awaitable<User> {
  return andThen(
    appCode.call('authenticate', () => options.authenticate(request)),
    checkUser,
  );
}

function checkUser(user: User | null | undefined): User {
  if (!user) throw new LandfallError('unauthenticated', 'The request has no valid credentials. Sign in again.');
  const { id } = user;
  if (!(typeof id === 'string' ? id !== '' && !id.includes('\0') : typeof id === 'bigint' || Number.isFinite(id))) {
    throw new TypeError('authenticate must give null, or an object whose id is a string or a number.');
  }
  return user;
}

/** The user with their permissions. Throws if the device stores another user's data, whose queue this may be. */
export function callerFor(
  deps: CallerDeps,
  options: Pick<SyncServerOptions, 'onError'>,
  request: FastifyRequest,
  user: User,
  envelope: Envelope,
): Awaitable<Caller> {
  const userId = String(user.id);
  if (userId !== envelope.user) {
    throw new LandfallError(
      'unauthenticated',
      "The credentials are not those of this device's user. Open a client for each user.",
    );
  }
  const reporter = reporterFor(request.log, options.onError);
  const context = { user, reporter, appCode: deps.appCode, cache: deps.ruleCache };
  return andThen(permissionsOf(deps.rules, context), (permissions) => ({
    user,
    // A user whose id the database's encoding cannot hold must still have receipts.
    userId: charsetOf(deps.tables.encoding).lacks(userId) ? `\u0001${utf8Of(userId)}` : userId,
    device: envelope.device,
    reporter,
    permissions,
  }));
}
