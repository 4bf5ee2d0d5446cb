import { isRecord, jsonEqual } from '@landfall/shared';
import axios, { type AxiosInstance } from 'axios';
import { ignore } from '../util';
import type { Reply } from './failure';

/** A body of more characters than this may take a while to upload. */
export const LARGE_BODY_CHARS = 16_000;

/** A POST of JSON text. */
export interface HttpRequest {
  readonly url: string;
  readonly body: string;
  readonly token: string | null | undefined;
  readonly signal: AbortSignal;
  readonly onProgress: () => void;
}

/**
 * Posts through the app's axios instance, and gives the last reply, or nothing if none came. The app's interceptors
 * run, so they can add credentials, sign and retry. But a body that they have garbled is put back, and the reply is taken
 * before them, so it does not matter how they reshape it, or what they return or throw.
 */
export async function postText(
  http: AxiosInstance,
  { url, body, token, signal, onProgress }: HttpRequest,
): Promise<Reply | undefined> {
  let reply: Reply | undefined;
  const result = (await http
    .post(url, body, {
      headers: { 'Content-Type': 'application/json', ...(token && { Authorization: `Bearer ${token}` }) },
      signal,
      // The app's instance may have defaults that do not suit a held request or JSON text.
      timeout: 0,
      responseType: 'text',
      transformRequest(data: unknown, headers) {
        reply = undefined;
        // An interceptor that compresses the body says so.
        const sent = data === body || headers['Content-Encoding'] ? data : (rewritten(body, data) ?? body);
        if (sent === body) headers['Content-Type'] = 'application/json';
        return sent;
      },
      transformResponse(data: unknown, headers, status) {
        if (status) reply = { status, headers, data };
        return data;
      },
      onDownloadProgress: onProgress,
      onUploadProgress: body.length > LARGE_BODY_CHARS && reportsUploads(http) ? onProgress : undefined,
    })
    .catch(ignore)) as Reply | undefined;
  // An interceptor may have retried with a request of its own making.
  return reply?.status !== 200 && result?.status === 200 && result.data ? result : reply;
}

/**
 * What the interceptors made of a body, if they may have meant it for this request: they have added to it, or wrapped
 * it for a gateway. Nothing if they took the text for an object, or changed what it says.
 */
function rewritten(body: string, data: unknown): unknown {
  const text = isRecord(data) && !(0 in data) ? JSON.stringify(data) : data;
  if (typeof text !== 'string') return ArrayBuffer.isView(data) || data instanceof ArrayBuffer ? data : undefined;
  try {
    const theirs = JSON.parse(text) as Record<string, unknown> | string;
    if (typeof theirs === 'string' || (theirs.protocol && !jsonEqual(theirs, { ...theirs, ...JSON.parse(body) })))
      return undefined;
  } catch {
    // It is wrapped in something other than JSON.
  }
  return text || undefined;
}

/** To report progress, the fetch adapter streams the body, which browsers refuse to do over HTTP/1.1. */
function reportsUploads({ defaults }: AxiosInstance): boolean {
  return /^(xhr|http)$/.test(axios.getAdapter(defaults.adapter).name);
}
