import type { Exists } from '@landfall/shared';
import type { Sequelize } from 'sequelize';
import { LOG_POSITION, toLogPosition, type LogPosition } from '../changes/cursor';
import type { Changes } from '../changes/log';
import { includes } from '../changes/snapshot';
import type { Structure } from '../changes/structure';
import { inTransaction, withConnection } from '../connections/connection';
import { SQL_STATE, sqlStateOf, type Db } from '../connections/db';
import type { ReadAccess } from '../rules/read-access';
import type { Awaitable } from '../runtime/awaitable';
import { RecentlyUsed } from '../runtime/recently-used';
import { Rounds } from '../runtime/rounds';
import { FilterSql } from '../sql/filter';
import { identifier } from '../sql/quote';
import { checkUnaltered } from '../tables/altered';
import { localSettings } from '../tables/settings';
import type { Tables } from '../tables/tables';
import { flatten, listableTests, nameOfLists, type Flattened } from './flatten';
import { Interest } from './plan';
import { MAX_TOPIC_VALUES } from './topics';

/** The part of `memoryBytes` that the flat rules may take, and estimates of their heap. */
const MEMORY_SHARE = 0.1;
const BYTES_FOR_A_CHARACTER = 20;
const BYTES_FOR_A_SOURCE = 1500;

/** Lists that take longer than this to read lack an index, and nobody's are read for a while. */
const TIMEOUTS = { statementMs: 1000, lockMs: 50 };
const PAUSE_MS = 30_000;

const READERS_IN_A_ROUND = 100;

/** One reader's rules without relations, which memory can judge. They are right at the snapshot `at`. */
export class FlatRules {
  readonly access: ReadAccess;
  /** The rows that they rest on. */
  readonly sources: Interest;
  at: string;
  /** Those rows have changed, or may have. */
  isVoid = false;

  constructor(
    { access, sources }: Flattened,
    private readonly origin: LogPosition,
    private readonly structure: string,
  ) {
    this.access = access;
    this.sources = new Interest(sources);
    this.at = origin.snapshot;
  }

  /** Whether the log can tell what has happened to their sources from when they were read to `position`. */
  continuesIn({ history, secret }: LogPosition, structure: string): boolean {
    return history === this.origin.history && secret === this.origin.secret && structure === this.structure;
  }

  /** Whether the lists may differ between the two ends of the changes. In between they may have, either way. */
  differAcross({ rows, invalidated }: Changes): boolean {
    return this.sources.readSets.some((source) => {
      if (invalidated.has(source.collection)) return true;
      for (const change of rows.get(source.collection)?.values() ?? [])
        if (change.images.some((image) => source.mayContain(image)) && !source.keepsMembership(change)) return true;
      return false;
    });
  }

  /** Whether they are right at `snapshot`, given the changes to it from one at which they were. It takes note. */
  follow(changes: Changes | undefined, snapshot: string): boolean {
    const areRight = changes !== undefined && !this.differAcross(changes);
    if (areRight) this.advance(snapshot);
    else this.isVoid = true;
    return areRight;
  }

  /** They are known to be right at `snapshot` too. */
  advance(snapshot: string): void {
    if (includes(snapshot, this.at)) this.at = snapshot;
  }
}

/** What reading flat rules needs from the plugin. */
export interface FlatRuleDeps {
  readonly sequelize: Sequelize;
  readonly tables: Tables;
  readonly structure: Pick<Structure, 'reading'>;
  readonly reporter: { warn(message: string): void };
}

/** The flat rules of recent readers. They only save work: a pull without them gets the same answer. */
export class FlatRuleCache {
  /** `null` for rules that have no test which a list can stand for. */
  private readonly cache: RecentlyUsed<FlatRules | null>;
  private readonly rounds = new Rounds<ReadAccess, FlatRules>((take) => this.read(take), READERS_IN_A_ROUND);
  private pausedUntilMs = 0;

  constructor(
    private readonly deps: FlatRuleDeps,
    memoryBytes: number,
  ) {
    this.cache = new RecentlyUsed(MEMORY_SHARE * memoryBytes, () => deps.tables.all);
  }

  /** Flat rules that were right when last checked, or else new ones; nothing if there are none to be had. */
  of(access: ReadAccess): Awaitable<FlatRules | undefined> {
    const { cache } = this;
    const { signature } = access;
    const known = cache.get(signature);
    if (known === null || (known && !known.isVoid)) return known ?? undefined;
    if (!listableTests(access).length) return void cache.set(signature, null, BYTES_FOR_A_CHARACTER * signature.length);
    if (performance.now() < this.pausedUntilMs) return undefined;
    return this.rounds.join(access).then((rules) => {
      if (!rules) return undefined;
      const chars = signature.length + rules.access.signature.length;
      const bytes = BYTES_FOR_A_CHARACTER * chars + BYTES_FOR_A_SOURCE * rules.sources.readSets.length;
      return cache.set(signature, rules, bytes);
    });
  }

  private async read(take: () => readonly ReadAccess[]): Promise<FlatRules[]> {
    const { sequelize, tables, structure, reporter } = this.deps;
    const { signature, members } = await structure.reading();
    const begin = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${localSettings(tables, TIMEOUTS)}; ${LOG_POSITION}`;
    const work = async (db: Db, readers: readonly ReadAccess[], position: LogPosition): Promise<FlatRules[]> => {
      const tests = new Map(readers.flatMap(listableTests).map((test) => [nameOfLists(test), test]));
      const lists = await readLists(db, readers[0]!, [...tests.values()]);
      const consulted = new Set([...tests.values()].map(({ relation }) => tables.of(relation.target)));
      await checkUnaltered(db, [...consulted], members);
      const listsOf = (test: Exists): string[][] => lists.get(nameOfLists(test))!;
      return readers.map((access) => new FlatRules(flatten(access, listsOf), position, signature));
    };
    try {
      return await withConnection(
        sequelize,
        (lease) => {
          const readers = take();
          return inTransaction(lease, begin, ([first]) => work(lease, readers, toLogPosition(first!)));
        },
        { purpose: 'pull' },
      );
    } catch (error) {
      if (sqlStateOf(error) !== SQL_STATE.queryCanceled) throw error;
      if (!this.pausedUntilMs) reporter.warn(SLOW_LISTS);
      this.pausedUntilMs = performance.now() + PAUSE_MS;
      return [];
    }
  }
}

const SLOW_LISTS =
  'Finding the rows that give a user access was slow, so writes wake more devices than they concern. ' +
  "Index the columns that the read rules compare with the user's values, such as a membership's user.";

/** So many lists share a statement, whose time limit is for all of them. */
const LISTS_IN_A_STATEMENT = 20;

/** By {@link nameOfLists}. A list that is too long to use is cut short, one value beyond that. */
async function readLists(db: Db, access: ReadAccess, tests: readonly Exists[]): Promise<Map<string, string[][]>> {
  const lists = new Map<string, string[][]>();
  for (let start = 0; start < tests.length; start += LISTS_IN_A_STATEMENT) {
    const some = tests.slice(start, start + LISTS_IN_A_STATEMENT);
    const sql = new FilterSql(access).forRules;
    const cells = some.map(({ relation: { target, links }, where }) => {
      const rows = `FROM ${sql.tables.of(target).name} r WHERE ${sql.selects(target, where, 'r')}`;
      const arrays = links.map(({ to }) => {
        const column = `r.${identifier(sql.tables.column(to[0]!).name)}`;
        // The limit stands outside, or the planner would count on finding its rows early in a scan of the table.
        const values = `WITH found AS MATERIALIZED (SELECT ${column}::text ${rows} AND ${column} IS NOT NULL)`;
        return `ARRAY(${values} SELECT * FROM found LIMIT ${MAX_TOPIC_VALUES + 1})`;
      });
      return `json_build_array(${arrays.join()})`;
    });
    const [row] = await sql.statement.run(db, `SELECT ${cells.join()}`);
    for (const [i, test] of some.entries()) lists.set(nameOfLists(test), JSON.parse(row![i]!) as string[][]);
  }
  return lists;
}
