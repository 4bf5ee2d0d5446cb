import type { Sequelize } from 'sequelize';
import { withConnection, withTransaction } from '../connections/connection';
import { isDatabaseDown, isLockFailure, SQL_STATE, sqlStateOf, type Db } from '../connections/db';
import type { Reporter } from '../runtime/reporter';
import type { Tables } from '../tables/tables';
import type { LogPosition } from './cursor';
import { unseenSql } from './log';
import { cellIndexSql, readIndexedColumns, tableSlicesOf, topicSql, WHOLE_TABLE } from './log-index';
import type { LogReader } from './reader';
import type { Slices } from './slice';
import { cutAt, distance, earliest } from './snapshot';

/** How often it looks for new entries, while this process has had a pull in the last hour and otherwise. */
const BUSY_MS = 1000;
const IDLE_MS = 60_000;
const BUSY_FOR_MS = 3_600_000;

/** Fewer entries or rows than this cost a pull too little to be worth a transaction. */
const LEAST_ROWS = 500;

/** A step ends with the transaction in which it passes so many. */
const STEP_ROWS = 10_000;

const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED;
  SET LOCAL statement_timeout = '60s'; SET LOCAL lock_timeout = '500ms'; SET LOCAL jit = off; SET LOCAL synchronous_commit = off;
  SELECT pg_current_snapshot() WHERE pg_try_advisory_xact_lock(hashtextextended('landfall.change_index', 0))`;

/**
 * Keeps the index of the log, outside the app's transactions. It covers the columns that pulls have asked for, in any
 * process, and one process at a time works on it.
 */
export class LogIndexer {
  /** Columns that may not be covered yet, with the snapshot from which they should be. */
  private readonly wanted = new Map<string, readonly [source: string, name: string, since: string]>();
  private known = new Set<string>();
  private seen = new WeakSet<Slices>();
  private wantedAtMs = -Infinity;
  private lookedAtMs = performance.now();
  private running?: Promise<void>;
  private hasFailed = false;
  private isClosed = false;
  private readonly timer = setInterval(() => this.tick(), BUSY_MS).unref();

  constructor(
    private readonly sequelize: Sequelize,
    private readonly tables: Tables,
    private readonly log: Pick<LogReader, 'notice'>,
    private readonly reporter: Reporter,
  ) {}

  /** A device has asked for these slices at `position`, with a cursor of the snapshot `cursor` if that was valid. */
  want(slices: Slices, cursor: string | undefined, { snapshot }: LogPosition): void {
    this.wantedAtMs = performance.now();
    if (this.seen.has(slices)) return;
    this.seen.add(slices);
    // The device keeps its cursor if it goes away while its pull is held.
    const since = cursor && distance(cursor, snapshot) < STEP_ROWS ? cursor : snapshot;
    for (const { table, indexedBy } of tableSlicesOf(this.tables, slices)) {
      for (const name of indexedBy) {
        const key = table.name + name;
        if (!this.known.has(key) && !this.wanted.has(key)) this.wanted.set(key, [table.name, name, since]);
      }
    }
  }

  /** Indexes the new entries, unless they are fewer than `leastRows` or another process is at it. */
  async catchUp(leastRows = LEAST_ROWS): Promise<void> {
    while (!this.isClosed && (await this.isDue(leastRows))) {
      try {
        if (!(await withTransaction(this.sequelize, BEGIN, async (db, [now]) => now && this.step(db, now[0]!)))) return;
      } catch (error) {
        // One transaction has logged more than a step can take, so the index starts again behind it.
        if (sqlStateOf(error) !== SQL_STATE.queryCanceled) throw error;
        await withConnection(this.sequelize, (db) => db.query(START_AGAIN));
      }
    }
  }

  /** Stops, and waits for a step that is under way. */
  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.timer);
    await this.running;
  }

  private tick(): void {
    const nowMs = performance.now();
    if (this.running || (nowMs - this.wantedAtMs > BUSY_FOR_MS && nowMs - this.lookedAtMs < IDLE_MS)) return;
    this.lookedAtMs = nowMs;
    this.running = this.catchUp()
      .then(
        () => void (this.hasFailed = false),
        (error: unknown) => {
          if (this.hasFailed || isDatabaseDown(error) || isLockFailure(error)) return;
          this.hasFailed = true;
          this.reporter.failure('Indexing the change log failed', error);
        },
      )
      .finally(() => (this.running = undefined));
  }

  private async isDue(leastRows: number): Promise<boolean> {
    const [row] = await withConnection(this.sequelize, (db) => db.query(BACKLOG, [leastRows]));
    const [columns, rows, isWritable, snapshot] = row!;
    this.log.notice(snapshot!);
    // A restore has voided the index, so pulls must ask for their columns again.
    if (Number(columns) < this.known.size) [this.known, this.seen] = [new Set(), new WeakSet()];
    return isWritable === 't' && (this.wanted.size > 0 || Number(rows) >= leastRows);
  }

  /** Indexes some of the entries that `now` shows, and says whether more of them remain. */
  private async step(db: Db, now: string): Promise<boolean> {
    const wanted = [...this.wanted.values()];
    if (wanted.length) await db.query(FORGET_VOIDED);
    for (const column of wanted) await db.query(ADD_COLUMN, column);
    const columns = await readIndexedColumns(db);
    if (!columns.length) return false;
    const from = columns.map(({ through }) => through).reduce(earliest);
    const [last] = await db.query(LAST_OF_STEP, [from]);
    const through = last ? cutAt(now, BigInt(last[0]!) + 1n) : now;
    await db.query(ADD_ENTRIES, [from, through]);
    this.known = new Set(columns.map(({ source, name }) => source + name));
    for (const [source, name] of wanted) this.wanted.delete(source + name);
    return through !== now;
  }
}

const BACKLOG = `
  WITH valid AS (SELECT through FROM landfall.indexed_columns JOIN landfall.state USING (cursor_secret))
  SELECT (SELECT count(*) FROM valid), (
    SELECT sum(greatest(size, 1)) FROM (${unseenSql('(SELECT through FROM valid LIMIT 1)', 'true')} LIMIT $1) unseen
  ), NOT current_setting('transaction_read_only')::boolean, pg_current_snapshot()`;

const FORGET_VOIDED = `
  DELETE FROM landfall.indexed_columns WHERE cursor_secret <> (SELECT cursor_secret FROM landfall.state)`;

const ADD_COLUMN = `
  INSERT INTO landfall.indexed_columns (source, name, since, through, cursor_secret)
  SELECT $1, $2, $3::pg_snapshot, $3::pg_snapshot, cursor_secret FROM landfall.state
  WHERE pg_snapshot_xmax($3::pg_snapshot) <= pg_snapshot_xmax(pg_current_snapshot()) ON CONFLICT DO NOTHING`;

const START_AGAIN =
  'UPDATE landfall.indexed_columns SET since = pg_current_snapshot(), through = pg_current_snapshot()';

const LAST_OF_STEP = `
  SELECT xid FROM (
    SELECT xid, sum(greatest(size, 1)) OVER (ORDER BY xid ROWS UNBOUNDED PRECEDING) AS rows FROM landfall.changes
    WHERE xid >= pg_snapshot_xmax($1::pg_snapshot) AND xid < pg_snapshot_xmax(pg_current_snapshot())
  ) counted WHERE rows >= ${STEP_ROWS} LIMIT 1`;

// An entry is listed under each cell that its rows have in the column, or under null if it does not record them.
const ADD_ENTRIES = `
  WITH entries AS (
    SELECT xid, source, name, old_rows, new_rows,
      CASE WHEN name <> '${WHOLE_TABLE}' AND coalesce(old_rows, new_rows) IS NOT NULL THEN ${cellIndexSql('name')} END AS index
    FROM (${unseenSql('$1::pg_snapshot', 'pg_visible_in_snapshot(xid, $2::pg_snapshot)', '$2::pg_snapshot')}) unseen
      JOIN landfall.indexed_columns USING (source) OFFSET 0
  ), listed AS (
    INSERT INTO landfall.change_index
    SELECT ${topicSql('source', 'name', 'cell')}, xid FROM (
      SELECT DISTINCT source, name, cell, xid FROM entries, LATERAL (
        SELECT json_array_elements(old_rows::json) ->> index WHERE index IS NOT NULL
        UNION ALL SELECT json_array_elements(new_rows::json) ->> index WHERE index IS NOT NULL
        UNION ALL SELECT NULL WHERE index IS NULL
      ) cells(cell) WHERE cell IS NOT NULL OR index IS NULL
    ) topics ON CONFLICT DO NOTHING
  )
  UPDATE landfall.indexed_columns SET through = $2::pg_snapshot`;
