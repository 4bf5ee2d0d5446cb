import { fingerprintOf, keyId, type PlainRow, type Receipt } from '@landfall/shared';
import type { Replica } from '../replica/replica';
import type { Outcome } from '../storage/records';
import type { RowAddress } from './overlay';

/** One row of a receipt. `startedFrom` is the fingerprint of the version that the write changed. */
export interface ReceiptRow {
  readonly address: RowAddress;
  readonly row: PlainRow | null;
  readonly startedFrom?: number | null;
}

/** The rows of a receipt, in the collections that this version of the schema knows. */
export function rowsOf({ settings }: Replica, { rows = [], startedFrom }: Receipt): ReceiptRow[] {
  return rows.flatMap(([name, key, row], i) => {
    const collection = settings.schema.collections.get(name);
    return collection ? [{ address: [collection, keyId(collection, key)], row, startedFrom: startedFrom?.[i] }] : [];
  });
}

/**
 * Within a turn, gives a `preview` to each committed write that changed another version of a row than the device shows.
 * Its stored rows would show someone else's change ahead of the rest of their transaction, so it is still previewed.
 */
export async function withPreviews(replica: Replica, receipts: readonly Receipt[]): Promise<Outcome[]> {
  const { outbox, overlay } = replica;
  const rows = receipts.map((receipt) => rowsOf(replica, receipt));
  await outbox.load(rows.flat().map(({ address }) => address));
  /** What the receipts so far leave in a row; nothing where that is a preview. */
  const shown = new Map<string, PlainRow | null | undefined>();
  const nameOf = ([collection, id]: RowAddress): string => `${collection.name} ${id}`;
  const isAsShown = ({ address, startedFrom }: ReceiptRow): boolean => {
    if (startedFrom === null) return true;
    const row = shown.has(nameOf(address)) ? shown.get(nameOf(address)) : overlay.lastSent(...address);
    return Boolean(row) && fingerprintOf(row!) === startedFrom;
  };

  return receipts.map((receipt, i) => {
    const record = outbox.waiting.get(receipt.id)?.record;
    if (!record || receipt.error) return receipt;
    if (rows[i]!.every(isAsShown)) {
      for (const { address, row } of rows[i]!) shown.set(nameOf(address), row);
      return receipt;
    }
    for (const address of overlay.addressesOf(record.id)) shown.set(nameOf(address), undefined);
    return { ...receipt, preview: record };
  });
}
