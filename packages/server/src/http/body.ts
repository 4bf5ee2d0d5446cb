import { constants } from 'node:buffer';
import type { Readable } from 'node:stream';
import { DEFAULT_LIMITS, invalid, LandfallError, type Limits } from '@landfall/shared';
import type { Reservation } from '../memory/budget';
import { weighJson } from '../memory/weight';
import { andThen, type Awaitable } from '../runtime/awaitable';

/** Room for what surrounds the largest write. */
const ENVELOPE_BYTES = 1024 * 1024;

/** Room above the limits on nesting, so that a write or a query that is a little too deep is refused by itself. */
const SPARE_DEPTH = 256;

/** A body or a large answer that makes no progress for this long is given up, with the memory that it holds. */
export const STALL_MS = 30_000;

/** The largest body of a push. A write may carry the values that it started from beside its own. */
export function pushBytes({ writeBytes }: Limits): number {
  return Math.min(Math.ceil(2 * writeBytes) + ENVELOPE_BYTES, constants.MAX_STRING_LENGTH);
}

/** The largest body of a pull. Its size follows the device's queries, so a lower limit on writes does not lower it. */
export const PULL_BYTES: number = pushBytes(DEFAULT_LIMITS);

/** The refusal of a body that is over its route's limit. */
export function bodyTooLarge(): LandfallError {
  return new LandfallError('too-large', 'The request is too large. Send less, or raise limits.writeBytes.');
}

/** Reads a body of at most `mostBytes`, and takes memory for it as it arrives. What follows a refusal is discarded. */
export async function readText(stream: Readable, mostBytes: number, memory?: Reservation): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  const stall = setTimeout(() => stream.destroy(), STALL_MS).unref();
  try {
    for await (const chunk of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer | string>) {
      const buffer = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
      if ((bytes += buffer.length) > mostBytes) throw bodyTooLarge();
      await memory?.takeOrWait(buffer.length);
      chunks.push(buffer);
      stall.refresh();
    }
    return Buffer.concat(chunks, bytes).toString();
  } catch (error) {
    if (stream.destroyed && !(error instanceof LandfallError)) throw invalid('The body did not arrive whole.');
    stream.resume();
    throw error;
  } finally {
    clearTimeout(stall);
  }
}

/** {@link readText} for a request's own stream whose length is known to be small, at a fraction of the cost. */
export function readSmallText(stream: Readable): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    const stall = setTimeout(() => stream.destroy(), STALL_MS).unref();
    const add = (chunk: Buffer | string): void => {
      chunks.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
      stall.refresh();
    };
    const end = (): void => {
      clearTimeout(stall);
      stream.off('data', add).off('end', end).off('close', end);
      if (stream.readableEnded) resolve(Buffer.concat(chunks).toString());
      else reject(invalid('The body did not arrive whole.'));
    };
    if (stream.destroyed || stream.readableEnded) end();
    else stream.on('data', add).on('end', end).on('close', end).resume();
  });
}

/** Parses a request's text, once there is room for it. What it gives is shallow enough for any recursive function. */
export function parseBody(text: string, limits: Limits, memory: Reservation): Awaitable<unknown> {
  const { bytes, depth } = weighJson(text);
  const most = Math.min(limits.jsonDepth + 2 * (limits.filterDepth + limits.includeDepth) + SPARE_DEPTH, 2000);
  if (depth > most) throw new LandfallError('too-large', `The body is nested over ${most} deep. Flatten it.`);
  return andThen(memory.takeOrWait(bytes), () => {
    try {
      return JSON.parse(text) as unknown;
    } catch {
      throw invalid('The body is not valid JSON.');
    }
  });
}
