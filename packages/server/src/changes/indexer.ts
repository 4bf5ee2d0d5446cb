import type { Sequelize } from 'sequelize';
import { withConnection, withTransaction } from '../connections/connection';
import { isDatabaseDown, isLockFailure, type Db } from '../connections/db';
import type { Reporter } from '../runtime/reporter';
import type { Tables } from '../tables/tables';
import type { LogPosition } from './cursor';
import { unseenSql } from './log';
import {
  BASIS,
  cellIndexSql,
  readIndexedColumns,
  tableSlicesOf,
  topicSql,
  WHOLE_TABLE,
  type IndexedColumn,
} from './log-index';
import type { LogReader } from './reader';
import type { Slices } from './slice';
import { cutAt, distance, earliest } from './snapshot';

/** How often it looks for new entries, while this process has had a pull in the last hour and otherwise. */
const BUSY_MS = 1000;
const IDLE_MS = 60_000;
const BUSY_FOR_MS = 3_600_000;

/** Fewer entries or rows than this cost a pull too little to be worth a transaction. */
const LEAST_ROWS = 500;

/** About so many are listed in one transaction, so that it holds its connection only briefly. */
const STEP_ROWS = 5000;

/** A stretch with more is listed without a look at its rows, as if it concerned every tenant. */
const MAX_PARSED_ROWS = 1_000_000;

/** A cursor that is more transactions back is too old for a new column to start from. */
const MAX_BACKFILL = 10_000;

const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED;
  SET LOCAL statement_timeout = '60s'; SET LOCAL lock_timeout = '500ms'; SET LOCAL jit = off; SET LOCAL synchronous_commit = off;
  SELECT pg_current_snapshot() WHERE pg_try_advisory_xact_lock(hashtextextended('landfall.change_index', 0))`;

/** The entries between two snapshots. One large transaction among them makes it take several steps. */
interface Stretch {
  /** The indexed columns, as JSON, when it was begun. */
  readonly columns: string;
  readonly from: string;
  readonly through: string;
  readonly isLast: boolean;
  readonly isParsed: boolean;
  readonly steps: number;
  readonly stepsDone: number;
}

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
  private stretch?: Stretch;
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
    const since = cursor && distance(cursor, snapshot) < MAX_BACKFILL ? cursor : snapshot;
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
      const stretch = await withTransaction(this.sequelize, BEGIN, async (db, [now]) => now && this.step(db, now[0]!));
      if (!stretch) return;
      this.stretch = stretch.stepsDone < stretch.steps ? stretch : undefined;
      if (!this.stretch && stretch.isLast) return;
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
    // The index has been voided, so pulls must ask for their columns again.
    if (Number(columns) < this.known.size) [this.known, this.seen] = [new Set(), new WeakSet()];
    return isWritable === 't' && (this.wanted.size > 0 || Number(rows) >= leastRows);
  }

  /** Lists some of the entries that `now` shows, and says how far that has got; nothing if no column is indexed. */
  private async step(db: Db, now: string): Promise<Stretch | undefined> {
    const wanted = [...this.wanted.values()];
    if (wanted.length) await db.query(FORGET_VOIDED);
    for (const column of wanted) await db.query(ADD_COLUMN, column);
    const columns = await readIndexedColumns(db);
    this.known = new Set(columns.map(({ source, name }) => source + name));
    for (const [source, name] of wanted) this.wanted.delete(source + name);
    if (!columns.length) return undefined;
    // Another process may have finished the stretch, or added a column that its earlier steps have left out.
    const stretch =
      this.stretch?.columns === JSON.stringify(columns) ? this.stretch : await nextStretch(db, columns, now);
    const { from, through, isParsed, steps, stepsDone } = stretch;
    await db.query(ADD_ENTRIES, [from, through, isParsed, steps, stepsDone]);
    if (stepsDone + 1 === steps)
      await db.query('UPDATE landfall.indexed_columns SET through = $1::pg_snapshot', [through]);
    return { ...stretch, stepsDone: stepsDone + 1 };
  }
}

async function nextStretch(db: Db, columns: readonly IndexedColumn[], now: string): Promise<Stretch> {
  const from = columns.map(({ through }) => through).reduce(earliest);
  const [last] = await db.query(LAST_OF_STEP, [from]);
  const through = last ? cutAt(now, BigInt(last[0]!) + 1n) : now;
  const rows = Number((await db.query(ROWS_BETWEEN, [from, through]))[0]![0]);
  const isParsed = rows <= MAX_PARSED_ROWS;
  const steps = isParsed ? Math.max(1, Math.floor(rows / STEP_ROWS)) : 1;
  return { columns: JSON.stringify(columns), from, through, isLast: through === now, isParsed, steps, stepsDone: 0 };
}

const BACKLOG = `
  WITH valid AS (SELECT through FROM landfall.indexed_columns WHERE basis = ${BASIS})
  SELECT (SELECT count(*) FROM valid), (
    SELECT sum(greatest(size, 1)) FROM (${unseenSql('(SELECT through FROM valid LIMIT 1)', 'true')} LIMIT $1) unseen
  ), NOT current_setting('transaction_read_only')::boolean, pg_current_snapshot()`;

const FORGET_VOIDED = `
  DELETE FROM landfall.indexed_columns WHERE basis <> ${BASIS}`;

const ADD_COLUMN = `
  INSERT INTO landfall.indexed_columns (source, name, since, through, basis)
  SELECT $1, $2, $3::pg_snapshot, $3::pg_snapshot, ${BASIS}
  WHERE pg_snapshot_xmax($3::pg_snapshot) <= pg_snapshot_xmax(pg_current_snapshot()) ON CONFLICT DO NOTHING`;

const LAST_OF_STEP = `
  SELECT xid FROM (
    SELECT xid, sum(greatest(size, 1)) OVER (ORDER BY xid ROWS UNBOUNDED PRECEDING) AS rows FROM landfall.changes
    WHERE xid >= pg_snapshot_xmax($1::pg_snapshot) AND xid < pg_snapshot_xmax(pg_current_snapshot())
  ) counted WHERE rows >= ${STEP_ROWS} LIMIT 1`;

const BETWEEN = unseenSql('$1::pg_snapshot', 'pg_visible_in_snapshot(xid, $2::pg_snapshot)', '$2::pg_snapshot');

const ROWS_BETWEEN = `SELECT sum(greatest(size, 1)) FROM (${BETWEEN} LIMIT ${MAX_PARSED_ROWS + 1}) entries`;

// An entry is listed under each cell that its rows have in the column, or under null if it does not record them.
const ADD_ENTRIES = `
  WITH entries AS (
    SELECT xid, source, name, old_rows, new_rows,
      CASE WHEN $3 AND name <> '${WHOLE_TABLE}' AND coalesce(old_rows, new_rows) IS NOT NULL THEN ${cellIndexSql('name')} END AS index
    FROM (${BETWEEN}) unseen JOIN landfall.indexed_columns USING (source)
    WHERE (hashint8(id) & 2147483647) % $4::int = $5::int OFFSET 0
  )
  INSERT INTO landfall.change_index
  SELECT ${topicSql('source', 'name', 'cell')}, xid FROM (
    SELECT DISTINCT source, name, cell, xid FROM entries, LATERAL (
      SELECT json_array_elements(old_rows::json) ->> index WHERE index IS NOT NULL
      UNION ALL SELECT json_array_elements(new_rows::json) ->> index WHERE index IS NOT NULL
      UNION ALL SELECT NULL WHERE index IS NULL
    ) cells(cell) WHERE cell IS NOT NULL OR index IS NULL
  ) topics ON CONFLICT DO NOTHING`;
