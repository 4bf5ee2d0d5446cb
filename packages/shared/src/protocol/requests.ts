import { invalid, LandfallError } from '../error';
import { collectionNamed, type SchemaModel } from '../schema/model';
import { UUID, type ParseContext } from '../values/parse';
import type { Operation, RowOperation } from '../write/operation';
import { checkWriteSize, parseOperation } from '../write/parse-operation';
import { parseMutatorValue } from '../write/run-mutator';
import { assertShape, list, object, optional, satisfying, text, whole, type Check } from './checks';
import { DIGEST_MODULUS, MAX_BUCKETS } from './digest';
import {
  MAX_CHECKED,
  MAX_FETCH_ROWS,
  MAX_WRITES,
  PROTOCOL,
  type Envelope,
  type PullRequest,
  type PushRequest,
} from './messages';

// Built on first use, so that a browser bundle can drop this module whole.
let protocolShape: Check | undefined, envelopeShape: Check | undefined, pullShape: Check | undefined;

function uuid(): Check {
  return satisfying(
    'a UUID in lower case',
    (value) => typeof value === 'string' && UUID.test(value) && value === value.toLowerCase(),
  );
}

/** Checks what every request starts with. Throws `upgrade-required` for a protocol that this side does not speak. */
export function parseEnvelope(body: unknown): Envelope {
  assertShape((protocolShape ??= object({ protocol: whole() })), body, 'body');
  if ((body as Envelope).protocol !== PROTOCOL) {
    throw new LandfallError(
      'upgrade-required',
      `This server speaks protocol ${PROTOCOL}. Upgrade the side that is older.`,
    );
  }
  assertShape((envelopeShape ??= object({ version: whole(), user: text, device: uuid() })), body, 'body');
  return body as Envelope;
}

/** Checks a push down to its writes. Their operations are left to {@link parseOperations}, one write at a time. */
export function parsePushRequest(body: Envelope): PushRequest {
  const write = object({
    id: uuid(),
    operations: list(object()),
    after: optional(list(uuid())),
    seenAt: whole(),
    failures: optional(whole()),
  });
  assertShape(object({ writes: list(write, MAX_WRITES) }), body, 'body');
  return body as PushRequest;
}

/** Checks a pull down to its ranges. Their queries are checked one at a time, so that one cannot fail the others. */
export function parsePullRequest(body: Envelope): PullRequest {
  assertShape((pullShape ??= pull()), body, 'body');
  return body as PullRequest;
}

function pull(): Check {
  const held = object({
    cursor: optional(text),
    through: (value) => (value === null ? undefined : list(() => undefined)(value)),
    digests: list(list(whole(DIGEST_MODULUS), MAX_BUCKETS)),
    least: optional(whole(2 ** 31)),
    most: optional(whole(2 ** 31)),
  });
  const range = object({
    query: object({ collection: text }),
    held: optional(held),
    fetch: optional(whole(MAX_FETCH_ROWS)),
    total: optional(whole()),
  });
  return object({
    cursor: optional(text),
    waitMs: whole(),
    ranges: list(range),
    acknowledged: optional(list(uuid(), MAX_WRITES)),
    check: optional(object({ cursors: list(text, MAX_CHECKED), collections: list(text, MAX_CHECKED) })),
  });
}

function previewed(): Check {
  const isFingerprint = (value: unknown): boolean =>
    typeof value === 'string' || typeof value === 'number' || (Array.isArray(value) && !list(whole(), 16)(value));
  const row = satisfying(
    'a collection, an index, a key and fingerprints',
    (value) =>
      Array.isArray(value) &&
      !(text(value[0]) ?? whole()(value[1]) ?? object()(value[3])) &&
      ['string', 'number'].includes(typeof value[2]) &&
      Object.values(value[3] as object).every(isFingerprint),
  );
  return object({ rows: list(row), read: optional(whole()) });
}

/** Checks the operations of one pushed write against the schema and the limits. */
export function parseOperations(
  schema: SchemaModel,
  operations: readonly Operation[],
  context: ParseContext,
): Operation[] {
  const rowOperation = object({
    type: satisfying('create, set, merge, update, delete or mutate', (type) =>
      ['create', 'set', 'merge', 'update', 'delete'].includes(type as string),
    ),
    transforms: optional(object()),
    reset: optional(list(text)),
    baseWrites: optional(list(uuid())),
    unlinked: optional(list(text)),
  });
  const parsed = operations.map((operation): Operation => {
    if (operation.type === 'mutate') {
      assertShape(
        object({ name: text, seed: optional(uuid()), previewed: optional(previewed()) }),
        operation,
        'operation',
      );
      if (operations.length > 1) throw invalid('A mutator call must be the only operation of its write.');
      return { ...operation, args: parseMutatorValue(operation.args, 'The arguments', context) };
    }
    assertShape(rowOperation, operation, 'operation');
    const input: RowOperation = { ...operation, reset: operation.reset ?? [] };
    return parseOperation(collectionNamed(schema, operation.collection), input, context);
  });
  checkWriteSize(parsed, context.limits);
  return parsed;
}
