// Checks the answers that a device gets. Nobody reads what was wrong with one, so these checks only say yes or no, which
// keeps the wording of `checks.ts` out of the browser.
import { invalid } from '../error';
import { isRecord } from '../values/json';
import { PROTOCOL, type PullResponse, type PushResponse } from './messages';

/** A test; a list whose items have one shape; or an object with these properties, and any others for later versions. */
type Shape = ((value: unknown) => boolean) | readonly [Shape] | { readonly [name: string]: Shape };

function fits(shape: Shape, value: unknown): boolean {
  if (typeof shape === 'function') return shape(value);
  return Array.isArray(shape)
    ? Array.isArray(value) && value.every((item) => fits(shape[0] as Shape, item))
    : isRecord(value) && Object.entries(shape).every(([name, part]) => fits(part, value[name]));
}

const isPresent = (value: unknown): boolean => value !== undefined && value !== null;
const optional = (shape: Shape) => (value: unknown) => !isPresent(value) || fits(shape, value);
const text = (value: unknown): boolean => typeof value === 'string';
const whole = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const tuple =
  (...shapes: Shape[]) =>
  (value: unknown) =>
    Array.isArray(value) && shapes.every((shape, i) => fits(shape, value[i]));

const error = optional({ code: text, message: text });
const hashedRows = optional([tuple(Number.isInteger, isRecord)]);
const nodeUpdate = { put: hashedRows, left: hashedRows, gone: optional([isPresent]), replace: optional([whole]) };

const reply = {
  protocol: (value: unknown) => value === PROTOCOL,
  time: whole,
  receipts: [
    {
      id: text,
      rows: optional([tuple(text, isPresent, (row) => row === null || isRecord(row))]),
      startedFrom: optional([optional(whole)]),
      keys: optional([[text]]),
      error,
      conflict: optional({ operation: whole, theirs: optional(isRecord), fields: [text] }),
    },
  ],
} as const;

const pushResponse: Shape = { ...reply, failed: optional([text]), deferred: optional([text]) };

const pullResponse: Shape = {
  ...reply,
  cursor: text,
  epoch: text,
  ranges: [
    { index: whole, nodes: optional([nodeUpdate]), through: optional(Array.isArray), total: optional(whole), error },
  ],
  touched: [{ ...nodeUpdate, collection: text }],
  needBuckets: optional([whole]),
  rangesId: optional(text),
  changed: optional([text]),
};

function checked(shape: Shape, body: unknown): unknown {
  if (!fits(shape, body)) throw invalid('What answers is not the sync server.');
  return body;
}

/** Throws unless `body` is an answer to a push. */
export function parsePushResponse(body: unknown): PushResponse {
  return checked(pushResponse, body) as PushResponse;
}

/** Throws unless `body` is an answer to a pull. */
export function parsePullResponse(body: unknown): PullResponse {
  return checked(pullResponse, body) as PullResponse;
}
