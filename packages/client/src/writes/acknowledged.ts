import { fingerprintOf, type PlainRow, type Receipt } from '@landfall/shared';
import type { RowAddress } from '../cache/entry';
import type { Outbox } from '../outbox/outbox';
import { rowsOf, type ReceiptRow } from '../outbox/receipt-rows';
import type { LocalRows } from '../overlay/local-rows';
import type { Settings } from '../settings';
import type { Outcome } from '../storage/records';

/** What {@link withPreviews} needs. */
export interface AcknowledgementParts {
  readonly settings: Pick<Settings, 'schema'>;
  readonly rows: Pick<LocalRows, 'overlay' | 'load' | 'cascades'>;
  readonly outbox: Pick<Outbox, 'waiting'>;
}

/**
 * Within a turn, gives a `preview` to each committed write that changed another version of a row than the device shows.
 * Its stored rows would show someone else's change ahead of the rest of their transaction, so it is still previewed.
 * So is a delete on which foreign keys act, since the receipt does not list what they did.
 */
export async function withPreviews(parts: AcknowledgementParts, receipts: readonly Receipt[]): Promise<Outcome[]> {
  const { settings, outbox } = parts;
  const { overlay } = parts.rows;
  const rows = receipts.map((receipt) => rowsOf(settings.schema, receipt));
  await parts.rows.load(rows.flat().map(({ address }) => address));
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
    const cascades = rows[i]!.some(({ row }) => !row) && parts.rows.cascades.follows(record.id);
    if (!cascades && rows[i]!.every(isAsShown)) {
      for (const { address, row } of rows[i]!) shown.set(nameOf(address), row);
      return receipt;
    }
    for (const address of overlay.addressesOf(record.id)) shown.set(nameOf(address), undefined);
    return { ...receipt, preview: record };
  });
}
