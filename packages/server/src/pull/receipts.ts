import { keyId, type PullResponse, type Receipt, type SchemaModel } from '@landfall/shared';
import type { Lease } from '../connections/lease';
import { readTouchedRows, selectorOn, underCurrentRules, type TouchedRows } from '../receipts/replay';
import { namedReceipts, undeliveredReceipts, type StoredReceipt } from '../receipts/store';
import type { Caller } from '../rules/caller';

/** A device's receipts, with the rows that they touched. */
export interface PulledReceipts {
  readonly receipts: readonly Receipt[];
  readonly touched: PullResponse['touched'];
}

/** What a device gets that has written nothing. */
export const NO_RECEIPTS: PulledReceipts = { receipts: [], touched: [] };

/** Which of a device's receipts a pull is after. */
export interface WantedReceipts {
  /** Those that this snapshot did not show; without it, all that are not confirmed. */
  readonly since: string | undefined;
  /** And these, which the device has already. */
  readonly acknowledged: readonly string[];
  /** Beyond so much text, the device gets new receipts only by repeating their writes. */
  readonly mostBytes: number;
}

/** Reads receipts, with the rows that they touched. */
export async function readReceipts(
  db: Lease,
  schema: SchemaModel,
  caller: Caller,
  { since, acknowledged, mostBytes }: WantedReceipts,
): Promise<PulledReceipts> {
  const known = new Set(acknowledged);
  const stored: StoredReceipt[] = [];
  const { meter } = db;
  // Of a receipt that the device has, only the keys are kept, so there may be any number of them.
  db.meter = undefined;
  try {
    let part = await undeliveredReceipts(db, caller, since, acknowledged, mostBytes);
    for (;;) {
      for (const receipt of part.receipts) stored.push(known.has(receipt.id) ? keysOf(receipt) : receipt);
      const rest = part.leftOut.filter((id) => known.has(id));
      if (!rest.length) break;
      part = await namedReceipts(db, caller, rest, mostBytes);
    }
  } finally {
    db.meter = meter;
  }
  const current = await readTouchedRows(selectorOn(db), schema, caller.permissions.read, stored);
  return toPulledReceipts(schema, caller, stored, known, current);
}

/** Receipts as the user may see them now. Those that the device has, which are `known`, carry only their id. */
export function toPulledReceipts(
  schema: SchemaModel,
  { permissions: { read: access } }: Caller,
  stored: readonly StoredReceipt[],
  known: ReadonlySet<string>,
  current: TouchedRows,
): PulledReceipts {
  return {
    receipts: stored.map((receipt) =>
      known.has(receipt.id) ? { id: receipt.id } : underCurrentRules(receipt, schema, access, current),
    ),
    touched: [...current].map(([collection, { keys, rows }]) => ({
      collection: collection.name,
      put: [...rows.values()],
      gone: keys.filter((key) => !rows.has(keyId(collection, key))),
    })),
  };
}

function keysOf({ id, rows, conflictRow }: StoredReceipt): StoredReceipt {
  return { id, conflictRow, rows: rows?.map(([collection, key]) => [collection, key, null]) };
}
