import axios, { AxiosError, type AxiosInstance } from 'axios';
import { BehaviorSubject } from 'rxjs';

/** An HTTP client that can lose an answer on request. */
export interface LossyNetwork {
  http: AxiosInstance;
  /** While true, the answer to the next write is thrown away after the server has committed it. */
  dropNext$: BehaviorSubject<boolean>;
  dropped$: BehaviorSubject<number>;
}

/** Makes the axios instance behind the "Drop the next response" switch. */
export function createLossyNetwork(): LossyNetwork {
  const http = axios.create();
  const dropNext$ = new BehaviorSubject(false);
  const dropped$ = new BehaviorSubject(0);

  http.interceptors.response.use((response) => {
    if (!dropNext$.value || !response.config.url?.endsWith('/push')) return response;
    dropNext$.next(false);
    dropped$.next(dropped$.value + 1);
    throw new AxiosError('The response was dropped on purpose', AxiosError.ERR_NETWORK, response.config);
  });

  return { http, dropNext$, dropped$ };
}
