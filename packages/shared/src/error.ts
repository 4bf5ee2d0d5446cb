/** Every code that a {@link LandfallError} can carry. */
export const ERROR_CODES = [
  'invalid',
  'denied',
  'conflict',
  'not-found',
  'already-exists',
  'blocked',
  'too-large',
  'offline',
  'unauthenticated',
  'upgrade-required',
  'storage-full',
  'storage-unavailable',
  'server-error',
  'closed',
] as const;

/** What kind of failure a {@link LandfallError} reports. */
export type ErrorCode = (typeof ERROR_CODES)[number];

/** A {@link LandfallError} as JSON, for the wire and for storage. */
export interface ErrorData {
  readonly code: ErrorCode;
  readonly message: string;
  readonly fields?: Readonly<Record<string, string>>;
}

/**
 * The one error class of Landfall. Branch on `code`; show `message` and `fields`.
 *
 * @example
 * throw new LandfallError('invalid', 'Not enough stock', { fields: { count: 'At most 3 are left' } });
 */
export class LandfallError extends Error {
  override readonly name = 'LandfallError';
  readonly code: ErrorCode;
  /** A message for each field at fault, where the failure concerns fields. */
  readonly fields?: Readonly<Record<string, string>>;
  /** The underlying failure, if any. It never crosses the network. */
  declare readonly cause?: unknown;

  constructor(
    code: ErrorCode,
    message: string,
    details: { fields?: Readonly<Record<string, string>>; cause?: unknown } = {},
  ) {
    super(message);
    this.code = code;
    this.fields = details.fields;
    if (details.cause !== undefined) Object.defineProperty(this, 'cause', { value: details.cause });
  }
}

/** The refusal of a write that waits on a refused one. The device and the server both give it. */
export const BLOCKED: ErrorData = {
  code: 'blocked',
  message: 'This write depends on one that was refused. It follows when that one is retried.',
};

/** The error for anything asked of a closed client. */
export function closedError(): LandfallError {
  return new LandfallError('closed', 'The client is closed. Open a new one.');
}

/** The JSON form of an error. */
export function toErrorData({ code, message, fields }: ErrorData): ErrorData {
  return fields ? { code, message, fields } : { code, message };
}

/** The error that a JSON form stands for. */
export function fromErrorData({ code, message, fields }: ErrorData): LandfallError {
  return new LandfallError(code, message, { fields });
}

/** An `invalid` error with no field to blame. */
export function invalid(message: string): LandfallError {
  return new LandfallError('invalid', message);
}

/** An `invalid` error that names each field of `collection` at fault. */
export function invalidFields(collection: string, faults: readonly (readonly [string, string])[]): LandfallError {
  const message = faults.map(([name, fault]) => `${collection}.${name}: ${fault}`).join('; ');
  return new LandfallError('invalid', message, { fields: Object.fromEntries(faults) });
}

/** A name from outside, made short and inert for a message. */
export function quote(name: unknown): string {
  if (typeof name === 'string') return JSON.stringify(name.slice(0, 80)).replace(/\\u/g, ' u+');
  return name === undefined || name === null ? String(name) : `of type ${typeof name}`;
}
