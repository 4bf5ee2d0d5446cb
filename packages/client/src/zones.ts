import { Observable } from 'rxjs';

interface Zone {
  run<T>(work: () => T): T;
  wrap<F>(callback: F, source: string): F;
}

const scope = globalThis as { Zone?: { readonly root: Zone; readonly current: Zone } };

/** Runs `work` where zone.js does not track it. A timer or a held request in its zone keeps Angular from being stable. */
export function outsideZones<T>(work: () => T): T {
  return scope.Zone ? scope.Zone.root.run(work) : work();
}

/** Ties an app's callback to the current zone, so that Angular looks for changes after it. Promises do that by themselves. */
export function inThisZone<F>(callback: F): F {
  return (callback && scope.Zone?.current.wrap(callback, 'landfall')) ?? callback;
}

/** Tells each subscriber in the zone in which it subscribed. */
export function inSubscribersZone<T>(source: Observable<T>): Observable<T> {
  return new Observable((subscriber) =>
    source.subscribe({
      next: inThisZone((value) => subscriber.next(value)),
      error: inThisZone((error) => subscriber.error(error)),
      complete: inThisZone(() => subscriber.complete()),
    }),
  );
}
