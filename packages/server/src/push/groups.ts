import { temporaryKeysIn, type CollectionModel, type PushedWrite, type RowOperation } from '@landfall/shared';
import type { StoredReceipt } from '../receipts/store';
import { Rounds } from '../runtime/rounds';
import type { Table } from '../tables/tables';
import { commitGroup, type Member } from './group-commit';
import { consultsOwnTable } from './sets';
import type { PushState } from './state';

/** With so many writes to a collection at work, the next ones wait for each other. Until then, none waits. */
const MAX_ALONE = 2;

const MAX_MEMBERS = 100;

/** The writes to one collection that could share a transaction. */
interface Traffic {
  readonly rounds: Rounds<Member, StoredReceipt>;
  alone: number;
  grouped: number;
}

/** Decides which writes share a transaction with those of other pushes. */
export class WriteGroups {
  private readonly traffic = new Map<CollectionModel, Traffic>();

  /** The write's receipt from a group, or else what `alone` makes of it. A group only ever commits a write. */
  async settle<T>(state: PushState, write: PushedWrite, alone: () => Promise<T>): Promise<StoredReceipt | T> {
    const collection = await simpleTarget(state, write);
    if (!collection) return alone();
    const traffic = this.trafficOf(collection, state);
    if (traffic.grouped || traffic.alone >= MAX_ALONE) {
      traffic.grouped++;
      const receipt = await traffic.rounds.join({ state, write });
      traffic.grouped--;
      if (receipt) state.deps.counters.writes_grouped_total++;
      return receipt ?? alone();
    }
    traffic.alone++;
    return alone().finally(() => traffic.alone--);
  }

  private trafficOf(collection: CollectionModel, { deps }: PushState): Traffic {
    if (!this.traffic.has(collection)) {
      const rounds = new Rounds<Member, StoredReceipt>((take) => commitGroup(collection, deps, take), MAX_MEMBERS);
      this.traffic.set(collection, { rounds, alone: 0, grouped: 0 });
    }
    return this.traffic.get(collection)!;
  }
}

/**
 * The write's collection, if nothing could tell that it shared a transaction: it is one small operation on a table
 * where no row's fate depends on another's, and neither the app's code nor its settings have a part in it.
 */
async function simpleTarget(
  { deps, caller: { permissions }, memory }: PushState,
  { operations, failures }: PushedWrite,
): Promise<CollectionModel | undefined> {
  const operation = operations[0]!;
  if (operations.length !== 1 || operation.type === 'mutate' || failures) return undefined;
  if (deps.transactionSettings || memory.isLarge || temporaryKeysIn(JSON.stringify(operation.key)).length)
    return undefined;
  const collection = deps.schema.collections.get(operation.collection)!;
  const { insertsInSets, hasPolicies } = deps.tables.of(collection);
  if (!insertsInSets || hasPolicies || collection.validate || typeof collection.conflicts === 'function')
    return undefined;
  if (mayCascade(deps.tables.of(collection), operation)) return undefined;
  // The write meets a rule's failure again when it is tried alone.
  return (await consultsOwnTable(permissions, collection).catch(() => true)) ? undefined : collection;
}

/** A cascade may take long, and run the triggers of other tables, while the group holds every member's row. */
function mayCascade({ collection, columns, referencedColumns }: Table, { type }: RowOperation): boolean {
  const isKey = (name: string): boolean =>
    columns.some((each) => each.name === name && collection.key.includes(each.field));
  return type === 'delete' ? referencedColumns.length > 0 : type !== 'create' && !referencedColumns.every(isKey);
}
