import type { Sequelize } from 'sequelize';
import { withConnection } from '../connections/connection';
import { isDatabaseDown, sqlStateOf } from '../connections/db';
import type { Reporter } from '../runtime/reporter';
import { deviceKey, type ReceiptOwner } from './store';

const GATHER_MS = 100;

type Confirmation = readonly [userId: string, device: string, snapshot: string];

/**
 * Starts the retention period of the receipts that a device had stored when it reached a snapshot. A confirmation that
 * is lost does no harm: the receipts are kept for longer, until the device's next.
 */
export class Confirmations {
  private readonly gathered = new Map<string, Confirmation>();
  private timer?: NodeJS.Timeout;
  private storing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly sequelize: Sequelize,
    private readonly reporter: Reporter,
  ) {}

  /** Resolves when it is stored. A database that takes no writes still answers pulls, so that is no failure. */
  async now({ userId, device }: ReceiptOwner, snapshot: string): Promise<void> {
    await this.store([[userId, device, snapshot]], userId).catch((error: unknown) => {
      if (sqlStateOf(error) !== '25006') throw error;
    });
  }

  /** Stores it in a moment, in one statement with those of other devices. */
  soon(owner: ReceiptOwner, snapshot: string): void {
    this.gathered.set(deviceKey(owner), [owner.userId, owner.device, snapshot]);
    this.timer ??= setTimeout(() => void this.flush(), GATHER_MS).unref();
  }

  /** Stores all that it has gathered. It never rejects. */
  async flush(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    await (this.storing = this.storing.then(async () => {
      const confirmations = [...this.gathered.values()];
      this.gathered.clear();
      try {
        if (confirmations.length) await this.store(confirmations);
      } catch (error) {
        if (!isDatabaseDown(error)) this.reporter.failure('Confirming receipts failed', error);
      }
    }));
  }

  private async store(confirmations: readonly Confirmation[], owner?: string): Promise<void> {
    const columns = [0, 1, 2].map((i) => confirmations.map((each) => each[i]));
    await withConnection(this.sequelize, (db) => db.query(CONFIRM, columns), { purpose: 'brief', owner });
  }
}

const CONFIRM = `
  UPDATE landfall.receipts SET confirmed_at = now() WHERE ctid = ANY(ARRAY(
    SELECT own.ctid FROM unnest($1::text[], $2::uuid[], $3::pg_snapshot[]) given(user_id, device, snapshot), LATERAL (
      SELECT ctid FROM landfall.receipts r WHERE r.user_id = given.user_id AND r.device = given.device
        AND confirmed_at IS NULL AND pg_visible_in_snapshot(xid, snapshot) FOR UPDATE SKIP LOCKED
    ) own
  ))`;
