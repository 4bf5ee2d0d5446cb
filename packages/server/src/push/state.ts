import type { StoredReceipt } from '../receipts/store';
import type { Caller, Service } from '../service';

/** What the transactions of one push share. */
export interface PushState {
  readonly service: Service;
  readonly caller: Caller;
  /** The receipts of this push's writes, and of the earlier writes that they name. */
  readonly receipts: Map<string, StoredReceipt>;
  readonly realKeys: Map<string, string>;
}

/** Takes note of receipts, and of the real keys in them. */
export function remember({ receipts, realKeys }: PushState, found: readonly StoredReceipt[]): void {
  for (const receipt of found) {
    receipts.set(receipt.id, receipt);
    for (const [temporary, real] of [...(receipt.keys ?? []), ...(receipt.hiddenKeys ?? [])])
      realKeys.set(temporary, real);
  }
}
