import {
  DIGEST_MODULUS,
  ERROR_CODES,
  MAX_BUCKETS,
  MAX_CHECKED,
  MAX_FETCH_ROWS,
  MAX_WRITES,
  PROTOCOL,
} from '@landfall/shared';

type Properties = Record<string, object>;

/** A reference to one of {@link MESSAGE_SCHEMAS}. */
export function ref(name: string): object {
  return { $ref: `#/components/schemas/${name}` };
}

const text = { type: 'string' };
const flag = { type: 'boolean' };
const uuid = { type: 'string', pattern: '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$' };
const whole = (maximum?: number): object => ({ type: 'integer', minimum: 0, maximum });
const list = (items: object, maxItems?: number): object => ({ type: 'array', items, maxItems });
const tuple = (...prefixItems: object[]): object => ({ type: 'array', prefixItems, minItems: prefixItems.length });
const orNull = (schema: object): object => ({ anyOf: [schema, { type: 'null' }] });
const noted = (description: string, schema: object = {}): object => ({ ...schema, description });
const record = (required: Properties, optional: Properties = {}): object => ({
  type: 'object',
  required: Object.keys(required),
  properties: { ...required, ...optional },
});

const protocol = { const: PROTOCOL };
const envelope = {
  protocol,
  version: noted("The version of the app's schema.", whole()),
  user: noted('The user whose data the device stores.', text),
  device: uuid,
};
const reply = {
  protocol,
  time: noted("The database's clock, in milliseconds.", whole()),
  receipts: list(ref('Receipt')),
};
const sortKey = noted('The last sort key held; null at the end of the results.', orNull(list({})));
const nodeUpdate = {
  put: noted('Rows that belong to the node.', list(ref('HashedRow'))),
  left: noted('Rows that no longer belong to it.', list(ref('HashedRow'))),
  gone: noted('Keys of rows that are deleted or hidden.', list(ref('Key'))),
  replace: noted('Buckets of which `put` holds every row.', list(whole())),
};

const query = noted('The options of a query.', { ...record({ collection: text }), additionalProperties: true });
const rangeState = {
  held: ref('HeldRange'),
  fetch: noted('Extend the range by this many results.', whole(MAX_FETCH_ROWS)),
  total: noted('Asks for the count, and says which one the device has.', orNull(whole())),
};

/** The protocol's messages as JSON Schema. Later versions may add properties, so none forbids others. */
export const MESSAGE_SCHEMAS: Properties = {
  Key: noted('A value, or an array in key order.', { type: ['string', 'number', 'boolean', 'array'] }),
  Row: noted('Values by field name. A hidden field is absent.', { type: 'object', additionalProperties: true }),
  HashedRow: tuple(whole(), ref('Row')),
  Error: record(
    { code: { enum: ERROR_CODES }, message: text },
    { fields: { type: 'object', additionalProperties: text } },
  ),
  Failure: record({ protocol, error: ref('Error') }),

  RowOperation: record(
    { type: { enum: ['create', 'set', 'merge', 'update', 'delete'] }, collection: text, key: ref('Key') },
    {
      data: ref('Row'),
      transforms: noted('By field name, changes that never conflict.', { type: 'object' }),
      reset: noted('The fields that a `set` returns to their defaults.', list(text)),
      base: noted('The values that the edit started from.', ref('Row')),
      baseWrites: noted("This device's earlier writes to the row.", list(uuid)),
      ifAbsent: noted('A `create` that does nothing if the key exists.', { type: 'boolean' }),
      isWhole: noted('The app saved a whole row, so computed columns in it are ignored.', { type: 'boolean' }),
      unlinked: noted('Fields that refer to a row which this device has deleted.', list(text)),
    },
  ),
  MutatorCall: record(
    { type: { const: 'mutate' }, name: text },
    {
      args: {},
      seed: uuid,
      previewed: noted('The keys and fingerprints of the rows that its preview made.', { type: 'object' }),
    },
  ),
  Write: record(
    {
      id: uuid,
      operations: list({ anyOf: [ref('RowOperation'), ref('MutatorCall')] }),
      seenAt: noted('The last server time that the device had seen.', whole()),
    },
    { after: noted('Writes that this one depends on.', list(uuid)), failures: whole() },
  ),
  Receipt: record(
    { id: uuid },
    {
      rows: list(tuple(text, ref('Key'), orNull(ref('Row')))),
      startedFrom: noted('For each of `rows`, a fingerprint of the version that was changed.', list(orNull(whole()))),
      keys: noted('Temporary keys with their real ones.', list(tuple(text, text))),
      result: noted('What the mutator returned.'),
      error: ref('Error'),
      conflict: record({ operation: whole(), theirs: orNull(ref('Row')), fields: list(text) }),
    },
  ),
  PushRequest: record({ ...envelope, writes: list(ref('Write'), MAX_WRITES) }),
  PushResponse: record(reply, {
    failed: noted('Writes at which the server failed. Send them again later.', list(uuid)),
    deferred: noted('Writes that cannot be applied just now. Send them again later.', list(uuid)),
    replayed: noted('Some receipts are from an earlier request.', flag),
  }),

  HeldRange: record(
    {
      through: sortKey,
      digests: noted(
        'For each node, one digest or one for each bucket.',
        list(list(whole(DIGEST_MODULUS), MAX_BUCKETS)),
      ),
    },
    {
      cursor: noted("If it is not the request's; null asks to reconcile.", orNull(text)),
      least: whole(),
      most: whole(),
    },
  ),
  RangeRequest: record({ query }, rangeState),
  RangeReference: {
    anyOf: [
      noted('A run of remembered ranges: the position of the first, and how many.', tuple(whole(), whole())),
      record({ query: { anyOf: [query, noted('The position of a remembered query.', whole())] } }, rangeState),
    ],
  },
  RangeUpdate: record(
    { index: whole() },
    { nodes: list(record({}, nodeUpdate)), through: sortKey, total: whole(), partial: flag, error: ref('Error') },
  ),
  PullRequest: {
    ...record(
      { ...envelope, waitMs: whole() },
      {
        ranges: list(ref('RangeRequest')),
        remember: noted('Asks for a `rangesId`.', flag),
        rangesId: noted('In place of `ranges`: the id that an answer gave to an earlier list of them.', text),
        references: noted('With `rangesId`: the ranges, in terms of that list.', list(ref('RangeReference'))),
        check: noted(
          'Asks which of these collections have changed for the user since the oldest of these cursors.',
          record({ cursors: list(text, MAX_CHECKED), collections: list(text, MAX_CHECKED) }),
        ),
        cursor: text,
        acknowledged: noted('Writes whose receipts came by push.', list(uuid, MAX_WRITES)),
        confirm: noted('The device has stored every receipt up to `cursor`.', flag),
      },
    ),
    anyOf: [{ required: ['ranges'] }, { required: ['rangesId', 'references'] }],
  },
  PullResponse: record(
    {
      ...reply,
      cursor: text,
      epoch: noted('When it changes, every cached range must catch up.', text),
      ranges: list(ref('RangeUpdate')),
      touched: list(record({ collection: text }, nodeUpdate)),
    },
    {
      accessChanged: flag,
      needBuckets: noted('Ask again, with a digest for each bucket of these ranges.', list(whole())),
      needRanges: noted('The `rangesId` is not known here. Ignore all else, and ask again with `ranges`.', flag),
      rangesId: noted("The id under which the request's ranges are remembered.", text),
      changed: noted('The collections of `check` that may have changed.', list(text)),
    },
  ),
};
