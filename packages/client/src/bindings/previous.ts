import { Observable } from 'rxjs';
import { internalsOf } from '../api/internals';
import type { Feed, Previous, QueryResult } from './feeds';

/** What a list shows while its query changes. */
export interface PreviousOptions {
  /** Keeps the rows of the query before, with `isPrevious`, until the new one answers. */
  readonly keepPrevious?: boolean;
}

/** Gives the feed to follow in the place of `next`, when a hook leaves `earlier`, whose last value was `shown`. */
export type Handover<T> = (next: Feed<T>, earlier: Feed<T>, shown: T) => Feed<T>;

/** As long as `get()` waits for rows that the cache lacks. */
const WAIT_MS = 3000;

/**
 * Shows the earlier rows until `next` has a whole answer, or the server cannot be expected to give one. Rows of another
 * client or collection are never kept: they are another user's, or have another type.
 */
export function keepingPrevious<T extends QueryResult<unknown> & Previous>(
  next: Feed<T>,
  earlier: Feed<T>,
  shown: T,
): Feed<T> {
  const [to, from] = [internalsOf(next.query), internalsOf(earlier.query)];
  const hasAnswered = shown.isPrevious || (shown !== earlier.initial && !shown.error);
  if (!to || to.engine !== from?.engine || to.plan!.collection !== from.plan!.collection || !hasAnswered) return next;
  const { tabs, views, settings } = to.engine;
  const values = new Observable<T>((subscriber) => {
    let held: T | undefined;
    let isWaiting = true;
    const release = (): void => {
      isWaiting = false;
      if (held) subscriber.next(held);
      held = undefined;
    };
    const review = (): void => {
      const isReachable = tabs.connection === 'online' || tabs.connection === 'connecting';
      if (held && (!isWaiting || !isReachable || held.complete || !held.fromCache || held.error)) release();
    };
    subscriber.add(settings.platform.after(WAIT_MS, release));
    subscriber.add(views.updated.subscribe({ next: review, complete: release }));
    return next.values.subscribe((value) => {
      held = value;
      review();
    });
  });
  const initial = Object.freeze({ ...shown, complete: false, fromCache: true, isPrevious: true }) as T;
  return { ...next, initial, values };
}
