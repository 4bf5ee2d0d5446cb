import {
  keyFields,
  keyId,
  keysIn,
  tupleId,
  type CollectionModel,
  type Json,
  type PreviewedCall,
} from '@landfall/shared';
import type { RowAddress } from '../cache/entry';
import type { OutboxEntry } from '../outbox/entry';
import type { Outbox } from '../outbox/outbox';
import type { LocalRows } from '../overlay/local-rows';
import { isKeyOf } from '../query/scope';
import type { Settings } from '../settings';

/** What {@link dependenciesOfWrite} needs. */
export interface DependencyParts {
  readonly settings: Pick<Settings, 'schema'>;
  readonly rows: Pick<LocalRows, 'overlay' | 'load' | 'cascades'>;
  readonly outbox: Pick<Outbox, 'waiting' | 'problems' | 'mutators'>;
}

/**
 * Within a turn, the writes that a new one depends on. For each row that it touches or refers to, that is the last
 * waiting write to it, or else the problem that failed to create it. It also depends on the mutator that made the key.
 */
export async function dependenciesOfWrite(
  { settings, rows, outbox }: DependencyParts,
  { record, reads = [] }: OutboxEntry,
): Promise<string[]> {
  const { overlay } = rows;
  if (!outbox.waiting.size && !outbox.problems.size) return [];
  const collections = [...settings.schema.collections.values()];
  const touched = overlay.addressesOf(record.id);
  const addresses: RowAddress[] = [...touched, ...reads];
  const mention = (value: Json | undefined): void => {
    for (const id of keysIn(JSON.stringify(value ?? null))) {
      for (const collection of collections) addresses.push([collection, id]);
    }
  };
  for (const [collection, id] of touched) {
    const effects = overlay.effects(collection, id).filter(({ cause }) => !cause);
    for (let i = effects.length - 1; effects[i]?.writeId === record.id; i--) {
      const { key, data, type } = effects[i]!.operation!;
      const values = type === 'update' || type === 'delete' ? data : { ...data, ...keyFields(collection, key) };
      mention(Object.values(values).filter((value) => typeof value !== 'string' || value.length <= 36));
      addresses.push(...referencedRows(collections, collection, values));
    }
  }
  const [first] = record.operations;
  if (first?.type === 'mutate') mention(first.args);

  addresses.push(...rows.cascades.rowsMovedFrom(record.id));

  const ids = new Set<string>();
  const unmade = unmadeRows(outbox.problems, collections);
  for (const address of addresses) {
    // Whether a foreign key clears a field or not, a later write to the row can go ahead.
    const effects = overlay
      .effects(...address)
      .filter(({ cause, operation }) => !cause || (cause !== record.id && operation!.type === 'delete'));
    // Tabs that write at the same moment do not know of each other, so the last write may not follow all before it.
    const unfollowed = new Set<string>();
    for (const { writeId } of effects) {
      const after = outbox.waiting.get(writeId)?.record.after;
      if (!after || writeId === record.id) continue;
      for (const id of after) unfollowed.delete(id);
      unfollowed.add(writeId);
    }
    for (const id of unfollowed) ids.add(id);
    let last = effects.length - 1;
    while (effects[last]?.writeId === record.id) last--;
    const problem = unmade.get(`${address[0].name} ${address[1]}`);
    if (effects[last]?.operation) ids.add(effects[last]!.cause ?? effects[last]!.writeId);
    else if (problem) {
      await rows.load([address]);
      // This write or another may have made the row since.
      const { row, confirmed } = overlay.item(...address);
      if (!(row ?? confirmed ?? effects[last]?.stored)) ids.add(problem);
    }
  }
  // A later preview may have dropped the row, and the server may make it all the same.
  const named = new Set(keysIn(addresses.map(([, id]) => id).join(' ')));
  for (const { id, operations } of [...[...outbox.mutators].map((call) => call.record), ...outbox.problems.values()]) {
    if ((operations[0] as PreviewedCall | undefined)?.previewed?.rows.some(([, , key]) => named.has(`${key}`)))
      ids.add(id);
  }
  return [...ids];
}

const unmadeByProblems = new WeakMap<Outbox['problems'], Map<string, string>>();

/** For each row that a problem was to create, as `collection id`, the id of that problem. */
function unmadeRows(problems: Outbox['problems'], collections: readonly CollectionModel[]): Map<string, string> {
  let unmade = unmadeByProblems.get(problems);
  if (unmade) return unmade;
  unmadeByProblems.set(problems, (unmade = new Map()));
  for (const { id, operations, error } of problems.values()) {
    for (const operation of operations) {
      if (operation.type === 'mutate') continue;
      const collection = collections.find(({ name }) => name === operation.collection);
      const { type, isNew, key } = operation;
      const creates = isNew
        ? type !== 'update' && type !== 'delete'
        : type === 'create' && error.code !== 'already-exists';
      if (collection && creates) unmade.set(`${collection.name} ${keyId(collection, key)}`, id);
    }
  }
  return unmade;
}

/** The rows whose keys `values` hold, by a relation declared at either end. */
function referencedRows(
  collections: readonly CollectionModel[],
  collection: CollectionModel,
  values: Record<string, Json>,
): RowAddress[] {
  const addresses: RowAddress[] = [];
  for (const { source, target, links } of collections.flatMap(({ relations }) => [...relations.values()])) {
    for (const { from, to } of links) {
      for (const [mine, own, other, theirs] of [
        [source, from, target, to],
        [target, to, source, from],
      ] as const) {
        const id = mine === collection && isKeyOf(other, theirs) ? tupleId(own, values) : undefined;
        if (id !== undefined) addresses.push([other, id]);
      }
    }
  }
  return addresses;
}
