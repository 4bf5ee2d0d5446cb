import { createHash } from 'node:crypto';
import type { Sequelize } from 'sequelize';
import { repairTriggers } from '../database/install';
import { FAMILY, TRIGGER_NAMES } from '../database/triggers';
import type { Reporter } from '../reporter';
import { withConnection, type Db } from '../sql/connection';
import type { Tables } from '../sql/tables';

const MAX_AGE_MS = 1000;

/** While a table lacks its triggers, devices reconcile this often. */
const UNLOGGED_PERIOD_MS = 10_000;

/** Notices the changes that no trigger sees: a partition attached, a table rewritten, a trigger off, a restore. */
export class Structure {
  private readonly fields: string;
  private latest?: { readonly signature: Promise<string>; readonly readAtMs: number };
  private repair?: Promise<void>;
  /** The signature at the last repair. While triggers are missing it changes with time, which brings another try. */
  private repaired?: string;
  private warnedOf?: string;

  constructor(
    private readonly sequelize: Sequelize,
    private readonly tables: Tables,
    private readonly reporter: Reporter,
  ) {
    this.fields = JSON.stringify(
      tables.all.map(({ name, collection, columns }) => [name, collection.name, columns.map(({ field }) => field)]),
    );
  }

  /** Differs after any such change, or under another schema. It is at most a second old. */
  signature(): Promise<string> {
    if (!this.latest || performance.now() - this.latest.readAtMs > MAX_AGE_MS) {
      const signature = withConnection(this.sequelize, (db) => this.read(db));
      this.latest = { signature, readAtMs: performance.now() };
      signature.catch(() => (this.latest = undefined));
    }
    return this.latest.signature;
  }

  /** Waits for a repair that is under way. */
  async close(): Promise<void> {
    await this.repair;
  }

  private async read(db: Db): Promise<string> {
    const [[layout, unlogged, isRestored, timeMs]] = (await db.query(STRUCTURE, [
      this.tables.all.map(({ name }) => name),
      TRIGGER_NAMES,
    ])) as [[string, string | null, string, string]];
    if (isRestored === 't') await db.query(FORGET_HISTORY);
    const period = unlogged ? Math.floor(Number(timeMs) / UNLOGGED_PERIOD_MS) : '';
    const signature = createHash('sha256').update(`${this.fields}${layout}/${period}`).digest('base64url');
    if (unlogged && this.warnedOf !== layout) {
      this.warnedOf = layout;
      this.reporter.warn(`Triggers are missing or disabled on ${unlogged}. Devices reconcile regularly meanwhile.`);
    }
    if (this.repaired !== signature && !this.repair) {
      this.repaired = signature;
      this.repair = repairTriggers(this.sequelize, this.tables)
        .catch((error: unknown) => this.reporter.failure('Repairing triggers failed', error))
        .finally(() => (this.repair = undefined));
    }
    return signature;
  }
}

// A trigger's xmin changes when it is disabled and enabled again, and a table's file when it is rewritten.
const STRUCTURE = `${FAMILY}
  SELECT string_agg(concat_ws(':', family.oid, c.relfilenode, triggers.versions), ',' ORDER BY family.oid),
    string_agg(DISTINCT family.root, ', ') FILTER (WHERE triggers.working < cardinality($2::text[])),
    (SELECT log_oid <> 'landfall.changes'::regclass::oid OR pruned_xid >= pg_snapshot_xmax(pg_current_snapshot())
       OR EXISTS (SELECT FROM landfall.changes WHERE xid >= (SELECT pg_snapshot_xmax(pg_current_snapshot()))) FROM landfall.state),
    extract(epoch FROM clock_timestamp()) * 1000
  FROM family LEFT JOIN pg_class c USING (oid), LATERAL (
    SELECT string_agg(xmin::text, '+' ORDER BY tgname) AS versions, count(*) FILTER (WHERE tgenabled IN ('A', 'O')) AS working
    FROM pg_trigger WHERE tgrelid = family.oid AND tgname = ANY($2::text[])
  ) triggers`;

// A restored dump holds transaction ids of another history. A new secret makes every device reconcile.
const FORGET_HISTORY = `
  UPDATE landfall.state SET log_oid = 'landfall.changes'::regclass, pruned_xid = '0', cursor_secret = gen_random_uuid();
  DELETE FROM landfall.changes;
  UPDATE landfall.receipts SET xid = pg_current_xact_id() WHERE confirmed_at IS NULL`;
