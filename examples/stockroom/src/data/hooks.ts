import type { Pager, Query, Snapshot } from 'landfall/client';
import { useEffect, useMemo, useState } from 'react';
import type { Observable } from 'rxjs';

/** What an observable said last. Both are absent until it first speaks. */
export interface Latest<T> {
  value?: T;
  error?: unknown;
}

/** Follows an observable. When it is replaced, the old value stays until the new one has its first. */
export function useObservable<T>(source$: Observable<T> | undefined): Latest<T> {
  const [latest, setLatest] = useState<Latest<T>>({});
  useEffect(() => {
    const subscription = source$?.subscribe({
      next: (value) => setLatest({ value }),
      error: (error: unknown) => setLatest({ error }),
    });
    return () => subscription?.unsubscribe();
  }, [source$]);
  return latest;
}

/** Pages through a query, which must keep its identity between renders. */
export function usePager<T>(query: Query<T>, pageSize: number): Latest<Snapshot<T>> & Pick<Pager<T>, 'loadMore'> {
  const [pager, setPager] = useState<Pager<T>>();
  useEffect(() => {
    const opened = query.paginate({ pageSize });
    setPager(opened);
    return () => opened.close();
  }, [query, pageSize]);
  const loadMore = useMemo(() => async () => pager?.loadMore(), [pager]);
  return { ...useObservable(pager?.snapshot$), loadMore };
}
