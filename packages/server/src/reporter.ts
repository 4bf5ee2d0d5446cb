import type { FastifyBaseLogger } from 'fastify';
import { DatabaseDown, sqlStateOf } from './sql/connection';

/** Where the server says what went wrong. */
export interface Reporter {
  /** `message` must hold no row data. `cause` may, and goes to `onError` alone. */
  warn(message: string, cause?: unknown): void;
  failure(what: string, error: unknown): void;
}

/** Reports to Fastify's logger. An error's message may quote rows or tokens, so only `onError` gets to see it. */
export function reporterFor(log: FastifyBaseLogger, onError?: (error: unknown) => unknown): Reporter {
  const handOver = (error: unknown): void => {
    new Promise((resolve) => resolve(onError?.(error))).catch(() => log.error('onError threw'));
  };
  return {
    warn(message, cause) {
      log.warn(message);
      if (cause !== undefined) handOver(cause);
    },
    failure(what, error) {
      const source = error instanceof DatabaseDown ? error.cause : error;
      const {
        name,
        message = '',
        stack = '',
        code,
      } = (source instanceof Error ? source : {}) as Partial<NodeJS.ErrnoException>;
      const frames = stack
        .replace(message, '')
        .split('\n')
        .filter((line) => /^\s+at /.test(line));
      log.error({ type: name, code: sqlStateOf(source) ?? code, frames: frames.map((line) => line.trim()) }, what);
      handOver(error);
    },
  };
}
