import { BehaviorSubject, Observable, of, switchMap } from 'rxjs';
import { messageOf } from '../format';
import { storedFlag } from './flag';
import type { Database } from './stockroom';

/** How much of the catalogue is on this device. */
export type OfflineCopyState =
  | { phase: 'off' | 'ready' }
  | { phase: 'downloading'; loaded: number; total?: number }
  | { phase: 'failed'; message: string };

/** The whole catalogue, kept on this device for as long as the user wants it. */
export interface OfflineCopy {
  state(): OfflineCopyState;
  /** Reports each change of state, until the function that it returns is called. */
  subscribe(onChange: () => void): () => void;
  keep(): void;
  release(): Promise<void>;
}

/** Takes up an earlier download where it stopped, if the user had asked for one. */
export function manageOfflineCopy(db: Database): OfflineCopy {
  const catalogue = db.collection('products').query({ include: { stocks: true } });
  const warehouses = db.collection('warehouses').query({});
  const wanted$ = storedFlag('keep-catalogue');

  const download$ = new Observable<OfflineCopyState>((subscriber) => {
    let done = false;
    subscriber.next({ phase: 'downloading', loaded: 0 });
    Promise.all([
      db.keep(warehouses),
      db.keep(catalogue, { onProgress: (progress) => done || subscriber.next({ phase: 'downloading', ...progress }) }),
    ])
      .finally(() => (done = true))
      .then(
        () => subscriber.next({ phase: 'ready' }),
        (error: unknown) => subscriber.next({ phase: 'failed', message: messageOf(error) }),
      );
  });

  const state$ = new BehaviorSubject<OfflineCopyState>({ phase: 'off' });
  wanted$.pipe(switchMap((wanted) => (wanted ? download$ : of({ phase: 'off' } as const)))).subscribe(state$);

  return {
    state: () => state$.value,
    subscribe(onChange) {
      const subscription = state$.subscribe(onChange);
      return () => subscription.unsubscribe();
    },
    keep: () => wanted$.next(true),
    async release() {
      wanted$.next(false);
      await Promise.all([db.release(catalogue), db.release(warehouses)]);
    },
  };
}
