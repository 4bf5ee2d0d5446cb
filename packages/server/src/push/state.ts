import { withConnection } from '../connections/connection';
import type { Lease } from '../connections/lease';
import type { Reservation } from '../memory/budget';
import type { Horizon, StoredReceipt } from '../receipts/store';
import type { Caller } from '../rules/caller';
import type { PushDeps } from './deps';
import type { SettingList } from './transaction/app-settings';
import type { LockWaitBudget } from './transaction/locks';

/** What the transactions of one push share. They never run at the same time. */
export interface PushState {
  readonly deps: PushDeps;
  readonly caller: Caller;
  /** What the request holds in memory, and how much of that it held before its first write. */
  readonly memory: Reservation;
  startBytes: number;
  /** The receipts of this push's writes, and of the earlier writes that they name. */
  readonly receipts: Map<string, StoredReceipt>;
  readonly realKeys: Map<string, string>;
  /** Keys that a mutator's preview showed, and that no row has. It holds at least those that this push names. */
  readonly unmadeKeys: Set<string>;
  /** Nothing until it has been read, which for a lone write its own transaction does. */
  horizon?: Horizon;
  /** What `transactionSettings` gives for the user, once it has been asked. */
  settings?: Promise<SettingList>;
  readonly locks: LockWaitBudget;
  /** It has no memory left for a further write. */
  isFull?: boolean;
}

/** Lends a connection for a few short statements, out of this user's share of the pool. */
export function withBriefLease<T>({ deps, caller }: PushState, work: (lease: Lease) => Promise<T>): Promise<T> {
  return withConnection(deps.sequelize, work, { purpose: 'brief', owner: caller.userId });
}

/** Takes note of receipts, and of the real keys in them. */
export function remember({ receipts, realKeys }: PushState, found: readonly StoredReceipt[]): void {
  for (const receipt of found) {
    receipts.set(receipt.id, receipt);
    for (const [temporary, real] of [...(receipt.keys ?? []), ...(receipt.hiddenKeys ?? [])])
      realKeys.set(temporary, real);
  }
}
