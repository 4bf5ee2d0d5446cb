import { keyId, type PullResponse, type Receipt, type SchemaModel } from '@landfall/shared';
import { readTouchedRows, underCurrentRules } from '../receipts/replay';
import { undeliveredReceipts } from '../receipts/store';
import type { Caller } from '../service';
import type { Db } from '../sql/connection';

/** A device's receipts, with the rows that they touched. */
export interface PulledReceipts {
  readonly receipts: readonly Receipt[];
  readonly touched: PullResponse['touched'];
}

/** The receipts that the snapshot `since` did not show, and those in `acknowledged`, which the device has already. */
export async function readReceipts(
  db: Db,
  schema: SchemaModel,
  caller: Caller,
  since: string | undefined,
  acknowledged: readonly string[],
): Promise<PulledReceipts> {
  const stored = await undeliveredReceipts(db, caller, since, acknowledged);
  const access = caller.permissions.read;
  const current = await readTouchedRows(db, schema, access, stored);
  const known = new Set(acknowledged);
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
