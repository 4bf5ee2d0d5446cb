import {
  checkSchemaInDevelopment,
  DEFAULT_LIMITS,
  invalid,
  modelOf,
  withDefaults,
  type Limits,
  type Operation,
  type Schema,
} from '@landfall/shared';
import type { AxiosInstance } from 'axios';
import type { Platform } from '../platform';
import type { Settings } from '../settings';
import type { TokenSource } from '../sync/credentials';

/** The options of `openClient`. */
export interface ClientOptions<S extends Schema = Schema, M = Record<never, never>> {
  readonly schema: S;
  /** Where the server's plugin is, such as `https://example.com/sync` or `/sync`. */
  readonly url: string;
  /** Whose data this is. `id` must be what the server's `authenticate` gives. Cookie sessions need no `token`. */
  readonly user: { readonly id: string | number; readonly token?: TokenSource };
  /** There is one IndexedDB database for each name and user. */
  readonly name?: string;
  readonly mutators?: M;
  /** The app's own axios instance. */
  readonly http?: AxiosInstance;
  /** Beyond `maxBytes`, 200 MB by default, old outcomes and the least recently used ranges are evicted. */
  readonly cache?: { readonly maxBytes?: number };
  readonly storage?: {
    /** With `strict`, a write survives a power cut too, and takes longer. */
    readonly durability?: 'relaxed' | 'strict';
    /** Asks the browser not to erase the data when space runs low. */
    readonly persist?: boolean;
    /** Without IndexedDB, runs in memory with `durable: false` instead of failing. */
    readonly memoryFallback?: boolean;
  };
  /** The same limits as the server's, where those are not the defaults. */
  readonly limits?: Partial<Limits>;
  /** Called when the browser, or another tab, has erased the database. The client carries on, empty, unless that tab signed out. */
  onReset?(): void;
  /** Rewrites an operation that an older version of the app queued. Returning nothing leaves it as it is. */
  migrateWrite?(operation: Operation, fromVersion: number): Operation | undefined;
}

/** Checks the options. */
export function toSettings(options: ClientOptions<Schema, object>, platform: Platform): Settings {
  const { schema, url, user, cache, limits, mutators, migrateWrite, storage } = options;
  if (typeof url !== 'string') throw invalid("openClient needs `url`, where the server's plugin is.");
  if (!['string', 'number'].includes(typeof user?.id) || user.id === '')
    throw invalid('openClient needs `user.id`, a string or a number.');
  if (user.token !== undefined && typeof user.token !== 'function')
    throw invalid('user.token must be a function that gives the token.');
  if (![undefined, 'relaxed', 'strict'].includes(storage?.durability))
    throw invalid("storage.durability must be 'relaxed' or 'strict'.");
  checkSchemaInDevelopment(schema);
  return {
    platform,
    schema: modelOf(schema),
    userId: user.id,
    limits: withDefaults('limits', DEFAULT_LIMITS, limits),
    maxCacheBytes: withDefaults('cache', { maxBytes: 200e6 }, cache).maxBytes,
    mutators,
    migrateWrite,
  };
}
