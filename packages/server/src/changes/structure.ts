import { createHash } from 'node:crypto';
import type { Sequelize } from 'sequelize';
import { withConnection } from '../connections/connection';
import { isDatabaseDown, type Db } from '../connections/db';
import { describeAgain } from '../database/describe';
import { policyWarning } from '../database/policies';
import { humanOrderWarning, outsideParentWarning } from '../database/warnings';
import type { Reporter } from '../runtime/reporter';
import type { Tables } from '../tables/tables';
import { readCatalogState, type CatalogState } from './catalog-state';
import { Repairs } from './repairs';

const MAX_AGE_MS = 1000;

/** With no device connected it still checks this often, since the app's own writes may be waiting for a repair. */
const IDLE_CHECK_MS = 60_000;

/** While changes may go unlogged, devices reconcile this often. */
const UNLOGGED_PERIOD_MS = 10_000;

/** While row security hides rows, devices reconcile this often: a policy may consult any table, or the time. */
const POLICY_PERIOD_MS = 60_000;

/** What one check of the catalog found. */
export interface Reading extends Pick<CatalogState, 'members'> {
  readonly signature: string;
}

/**
 * Notices the changes that no trigger sees: a column replaced, a partition attached, a trigger off, a restore.
 * It repairs the triggers, and keeps `tables` in step with the catalog.
 */
export class Structure {
  /** Grows each time that the signature changes, even back to an earlier one. */
  generation = 0;
  private lastSignature?: string;
  private readonly fields: string;
  private readonly idleTimer: NodeJS.Timeout;
  private latest?: {
    readonly signature: Promise<string>;
    readonly reading: Promise<Reading>;
    readonly readAtMs: number;
  };
  private checksBegun = 0;
  /** The check that last described the tables, and the state that it had found. */
  private described = { check: 0, state: '' };
  private readonly repairs: Repairs;
  private readonly warnings = new Map<string, string | undefined>();

  constructor(
    private readonly sequelize: Sequelize,
    private readonly tables: Tables,
    private readonly reporter: Reporter,
  ) {
    // How a field merges changes nothing that a device holds, so it must not void cursors.
    this.fields = JSON.stringify(
      tables.all.map(({ name, collection, columns }) => [
        name,
        collection.name,
        columns.map(({ field }) => ({ ...field, merge: undefined })),
      ]),
    );
    this.repairs = new Repairs(sequelize, tables, reporter);
    this.warnOnce('policies', policyWarning(tables.all));
    this.warnOnce('order', humanOrderWarning(tables));
    this.idleTimer = setInterval(() => this.checkWhileIdle(), IDLE_CHECK_MS).unref();
  }

  /** Differs after any such change, or under another schema. It is at most a second old, and `tables` is no older. */
  signature(): Promise<string> {
    if (!this.latest || performance.now() - this.latest.readAtMs > MAX_AGE_MS) {
      const reading = withConnection(this.sequelize, (db) => this.read(db));
      const signature = reading.then((found) => found.signature);
      this.latest = { signature, reading, readAtMs: performance.now() };
      signature.catch(() => (this.latest = undefined));
    }
    return this.latest.signature;
  }

  /** The signature with what it covers. Call `expire` if that has proved to be out of date. */
  async reading(): Promise<Reading & { readonly expire: () => void }> {
    void this.signature();
    const latest = this.latest!;
    const expire = (): void => {
      if (this.latest === latest) this.latest = undefined;
    };
    return { ...(await latest.reading), expire };
  }

  /** Stops looking, and waits for a repair that is under way. */
  async close(): Promise<void> {
    clearInterval(this.idleTimer);
    await this.repairs.idle();
  }

  private checkWhileIdle(): void {
    if (this.latest && performance.now() - this.latest.readAtMs < IDLE_CHECK_MS / 2) return;
    this.signature().catch((error: unknown) => {
      if (!isDatabaseDown(error)) this.reporter.failure('Reading the catalog failed', error);
    });
  }

  private async read(db: Db): Promise<Reading> {
    const check = ++this.checksBegun;
    const state = await readCatalogState(db, this.tables);
    if (state.isRestored) await db.query(FORGET_HISTORY);
    if (state.hasRecovered && !state.isReadOnly)
      await db.query('INSERT INTO landfall.boot DEFAULT VALUES ON CONFLICT DO NOTHING');
    await this.refreshTables(db, check, state.layout + state.constraints);
    this.warnOnce('unlogged', unloggedWarning(state));
    this.warnOnce('parents', outsideParentWarning(state.outsideParents));
    const signature = createHash('sha256')
      .update(`${this.fields}${state.layout}/${periodOf(state)}`)
      .digest('base64url');
    if (signature !== this.lastSignature) this.generation++;
    this.lastSignature = signature;
    this.repairs.consider(state);
    return { signature, members: state.members };
  }

  private async refreshTables(db: Db, check: number, state: string): Promise<void> {
    if (this.described.state === state) return;
    const { tables, drift } = await describeAgain(db, this.tables);
    // A slow check must not undo a later one.
    if (check < this.described.check) return;
    this.described = { check, state };
    this.tables.replace(tables);
    this.warnOnce('policies', policyWarning(tables));
    this.warnOnce('drift', drift.length ? `The schema no longer matches the database. ${drift.join(' ')}` : undefined);
  }

  /** Warns when the message on a topic is new, and again if it comes back after it was gone. */
  private warnOnce(topic: string, message: string | undefined): void {
    if (message && this.warnings.get(topic) !== message) this.reporter.warn(message);
    this.warnings.set(topic, message);
  }
}

function periodOf({ unlogged, outsideParents, isStandby, hidesRows, timeMs }: CatalogState): number | '' {
  if (unlogged || outsideParents.length || isStandby) return Math.floor(timeMs / UNLOGGED_PERIOD_MS);
  return hidesRows ? Math.floor(timeMs / POLICY_PERIOD_MS) : '';
}

function unloggedWarning({ unlogged, isStandby }: CatalogState): string | undefined {
  const meanwhile = 'Devices reconcile regularly meanwhile.';
  if (isStandby) return `The database is a standby, so writes wait. ${meanwhile}`;
  return unlogged ? `Triggers are missing, barred from the log or disabled on ${unlogged}. ${meanwhile}` : undefined;
}

// A restored dump holds transaction ids of another history. A new secret makes every device reconcile.
const FORGET_HISTORY = `
  UPDATE landfall.state SET log_oid = 'landfall.changes'::regclass, pruned_xid = '0', cursor_secret = gen_random_uuid();
  DELETE FROM landfall.changes;
  DELETE FROM landfall.change_index;
  UPDATE landfall.receipts SET xid = pg_current_xact_id() WHERE confirmed_at IS NULL`;
