import { fromErrorData, invalid, LandfallError, type PlainRow } from '@landfall/shared';
import { Observable } from 'rxjs';
import { meaningOf } from '../sync/failure';
import { inSubscribersZone } from '../zones';
import type { Snapshot } from '../views/snapshot';
import type { View } from '../views/view';
import type { Engine } from './engine';
import type { GetOptions } from './types';

/** How long `auto` waits for the server: longer if the cache has no whole answer, hardly at all if it seems to be gone. */
const TIMEOUT_MS = { offline: 300, cached: 1500, uncached: 3000 };

/** The snapshots of the query whose JSON is `text`. */
export function watch({ views }: Engine, text: string): Observable<Snapshot<PlainRow>> {
  return new Observable((subscriber) => {
    const { view, release } = views.hold(text, true);
    subscriber.add(release);
    return inSubscribersZone(view.snapshots).subscribe(subscriber);
  });
}

/** One snapshot of the query whose JSON is `text`. */
export async function get(
  engine: Engine,
  text: string,
  { source = 'auto' }: GetOptions = {},
): Promise<Snapshot<PlainRow>> {
  const { views, tabs, replica } = engine;
  const { platform } = engine.settings;
  if (!['auto', 'cache', 'server'].includes(source)) throw invalid("source must be 'auto', 'cache' or 'server'.");
  const { view, release } = views.hold(text, source !== 'cache');
  const startMs = platform.elapsed();
  const wasOffline = tabs.connection !== 'online' && tabs.connection !== 'connecting';
  const timers =
    source === 'auto'
      ? Object.values(TIMEOUT_MS).map((delayMs) => platform.after(delayMs + 1, () => replica.schedulePause()))
      : [];
  let stamp: number | undefined;
  try {
    return await views.until(() => {
      if (view.error) throw view.error;
      if (source !== 'cache') stamp ??= tabs.demands.renew();
      const { snapshot } = view;
      if (!view.isCurrent || stamp === undefined) return view.isCurrent ? snapshot : undefined;
      if (tabs.isAnswered(stamp) && view.isServed) return snapshot;
      const failure = failureOf(engine, view, stamp);
      if (failure && source === 'server') throw failure;
      const timeoutMs = TIMEOUT_MS[wasOffline ? 'offline' : snapshot!.complete ? 'cached' : 'uncached'];
      // Once the server has begun to answer, a result of many pages is worth waiting for.
      const isLate = source === 'auto' && !tabs.isAnswered(stamp) && platform.elapsed() - startMs >= timeoutMs;
      return (failure ?? isLate) ? snapshot : undefined;
    });
  } finally {
    for (const cancel of timers) cancel();
    release();
  }
}

/** Why the server has not served the view for this stamp, if it has been tried. */
export function failureOf({ tabs }: Engine, view: View, stamp: number): LandfallError | undefined {
  const refusal = tabs.isAnswered(stamp) && tabs.errorFor(view.cached.rangeKey);
  if (refusal) return fromErrorData(refusal);
  if (!tabs.hasFailed(stamp)) return undefined;
  if (tabs.connection === 'unauthenticated') return fromErrorData(meaningOf(401)[1]);
  if (tabs.connection === 'upgrade-required') return fromErrorData(meaningOf(426)[1]);
  return new LandfallError(
    'offline',
    `The server cannot be reached, and the cache does not hold these rows. ${
      tabs.error?.message ?? 'Try again when online, or check `url` and CORS.'
    }`,
  );
}
