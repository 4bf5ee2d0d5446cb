import { constants } from 'node:buffer';
import { DEFAULT_LIMITS, invalid, LandfallError, type Limits } from '@landfall/shared';

/** Room for what surrounds the largest write. */
const ENVELOPE_BYTES = 1024 * 1024;

/** Room above the limits on nesting, so that a write or a query that is a little too deep is refused by itself. */
const SPARE_DEPTH = 256;

/** The largest body of a push. A write may carry the values that it started from beside its own. */
export function pushBytes({ writeBytes }: Limits): number {
  return Math.min(Math.ceil(2 * writeBytes) + ENVELOPE_BYTES, constants.MAX_STRING_LENGTH);
}

/** The largest body of a pull. Its size follows the device's queries, so a lower limit on writes does not lower it. */
export const PULL_BYTES: number = pushBytes(DEFAULT_LIMITS);

/** Parses a request's text. What it gives is shallow enough for any recursive function to walk. */
export function parseBody(text: unknown, { jsonDepth, filterDepth, includeDepth }: Limits): unknown {
  let body: unknown;
  try {
    body = JSON.parse(text as string);
  } catch {
    throw invalid('The body is not valid JSON.');
  }
  const most = Math.min(jsonDepth + 2 * (filterDepth + includeDepth) + SPARE_DEPTH, 2000);
  if (isDeeper(body, most)) throw new LandfallError('too-large', `The body is nested over ${most} deep. Flatten it.`);
  return body;
}

function isDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels < 1 || (Array.isArray(value) ? value : Object.values(value)).some((item) => isDeeper(item, levels - 1));
}
