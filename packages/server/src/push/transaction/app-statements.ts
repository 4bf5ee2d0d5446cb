import { SQL_STATE, sqlStateOf } from '../../connections/db';
import type { Lease } from '../../connections/lease';
import { literal } from '../../sql/quote';
import { timeoutSettings } from '../../tables/settings';
import type { Table } from '../../tables/tables';
import type { LockWaitBudget } from './locks';

/** A statement was cut short because its push had no time left to wait for locks. */
export class LockWaitsUsedUp extends Error {}

/** The role that `transactionSettings` names, and the server's own. */
export interface Roles {
  readonly app: string;
  readonly own: string;
}

/**
 * Runs the statements that change the app's tables, under the app's role and with the time that its hooks and triggers
 * need. Rules are evaluated outside them: a role to which a policy hides rows would pass a rule with `none`.
 */
export class AppStatements {
  /** Whether the transaction stands within such statements, or failed there. */
  isInside = false;

  constructor(
    private readonly lease: Lease,
    private readonly locks: LockWaitBudget,
    readonly roles?: Roles,
  ) {}

  /** If `write` throws, the caller must roll back, which also restores the settings. */
  async run<T>(table: Table, write: () => Promise<T>): Promise<T> {
    const { lease, locks, roles } = this;
    if (table.insertsInSets && !roles) return write();
    const { forApp } = locks;
    const enter = (settings: string, role?: string): Promise<unknown> =>
      lease.query(role === undefined ? settings : `${settings}; SELECT set_config('role', ${literal(role)}, true)`);
    const checkTimeout = (): void => {
      if (forApp.failsFast && sqlStateOf(lease.lastInterruption) === SQL_STATE.queryCanceled)
        throw new LockWaitsUsedUp();
    };
    await enter(timeoutSettings(forApp), roles?.app);
    this.isInside = true;
    const result = await write().finally(checkTimeout);
    await enter(timeoutSettings(locks.own), roles?.own);
    this.isInside = false;
    return result;
  }
}
