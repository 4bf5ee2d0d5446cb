// `changes` owns the reading of the change log: cursors, the changes since one, and waking the pulls that are held.
// It may use `database`, to repair triggers, and the folders below it. It evaluates no rule and no query.
import type { Sequelize } from 'sequelize';
import { withConnection } from '../connections/connection';
import { Pace } from '../runtime/pace';
import type { Tables } from '../tables/tables';
import { LOG_POSITION, toLogPosition, type LogPosition } from './cursor';
import { sourcesOf, toChanges, toEntries, UNSEEN } from './log';
import type { LogReader } from './reader';
import { isLoggedSince } from './snapshot';
import type { Structure } from './structure';
import { Watchers, type ChangePredicate, type Topics, type Watcher } from './watchers';

/** How a wait has ended. */
export interface Ended {
  readonly isWoken: boolean;
  readonly unchangedUntil?: LogPosition;
}

/** One held pull's subscription to the change log. */
export interface Watch {
  /**
   * Call it once the pull has read its own snapshot. Resolves when a change concerns the pull, or on {@link end},
   * with the latest log position up to which nothing did, if one is known to be later than that snapshot.
   */
  wait(): Promise<Ended>;
  readonly end: () => void;
}

/** The database as one poll found it. */
export interface Poll {
  readonly position: LogPosition;
  readonly structure: string;
}

/** How far the tail has got. */
interface Progress {
  pollsBegun: number;
  /** The last poll whose changes every watcher has been asked about. */
  last?: Poll & { readonly number: number; readonly generation: number };
}

class TailWatch implements Watch, Watcher {
  private isWoken?: boolean;
  private lastAtEnd: Progress['last'];
  private pollsBeforeWait = 0;
  private resolve?: (ended: Ended) => void;

  constructor(
    private readonly progress: Progress,
    private readonly watchers: Watchers,
    readonly isRelevant: ChangePredicate,
    readonly topics: Topics | undefined,
  ) {}

  readonly end = (): void => this.finish(false);

  wait(): Promise<Ended> {
    this.pollsBeforeWait = this.progress.pollsBegun;
    return new Promise((resolve) => {
      this.resolve = resolve;
      if (this.isWoken !== undefined) this.notify();
    });
  }

  finish(isWoken: boolean): void {
    if (this.isWoken !== undefined) return;
    this.watchers.delete(this);
    this.isWoken = isWoken;
    this.lastAtEnd = this.progress.last;
    this.notify();
  }

  private notify(): void {
    const last = this.lastAtEnd;
    const unchangedUntil = last && last.number > this.pollsBeforeWait ? last.position : undefined;
    this.resolve?.({ isWoken: this.isWoken!, unchangedUntil });
  }
}

const BUSY_POLL_MS = 10;
const IDLE_POLL_MS = 100;

/** After a change, the next one is likely to be near; after the last watcher, so is the next watcher. */
const LINGER_MS = 2000;

const POLL = `SELECT log_position.*, (${UNSEEN}) FROM (${LOG_POSITION}) log_position`;

/** Follows the change log once for the whole process, and wakes the held pulls that a change may concern. */
export class Tail {
  private readonly watchers = new Watchers();
  private readonly progress: Progress = { pollsBegun: 0 };
  private readonly pace = new Pace();
  private running?: { readonly started: Promise<unknown>; readonly stopped: Promise<void> };
  private endSleep?: () => void;
  private isPollDue = false;
  private isClosed = false;

  constructor(
    private readonly sequelize: Sequelize,
    private readonly tables: Tables,
    private readonly structure: Pick<Structure, 'signature' | 'generation'>,
    private readonly log: Pick<LogReader, 'remember'>,
  ) {}

  /** The last poll, if the tail is running. */
  get latest(): Poll | undefined {
    return this.isClosed ? undefined : this.progress.last;
  }

  /**
   * Starts to watch. A snapshot read after this resolves misses no change that the watch does not see.
   * With `topics`, `isRelevant` is asked only about changes that touch one of them.
   */
  watch(isRelevant: ChangePredicate, topics?: Topics): Promise<Watch> {
    const watch = new TailWatch(this.progress, this.watchers, isRelevant, topics);
    if (this.isClosed) watch.end();
    else this.watchers.add(watch);
    if (this.isClosed || this.progress.last) return Promise.resolve(watch);
    return (this.running ??= this.start()).started.then(() => watch);
  }

  /** Polls the log without waiting for the next interval. Call it when this process has just committed. */
  pollNow(): void {
    this.isPollDue = true;
    this.endSleep?.();
  }

  /** Releases every held pull, and stops. */
  async close(): Promise<void> {
    this.isClosed = true;
    for (const watcher of this.watchers.all) watcher.finish(false);
    this.pollNow();
    await this.running?.stopped;
  }

  private start(): NonNullable<Tail['running']> {
    const started = this.poll();
    const follow = async (): Promise<void> => {
      let [changedAtMs, watchedAtMs] = [-Infinity, performance.now()];
      while (!this.isClosed && (this.watchers.size || performance.now() - watchedAtMs < LINGER_MS)) {
        if (this.watchers.size) watchedAtMs = performance.now();
        if (!this.isPollDue)
          await this.sleep(performance.now() - changedAtMs < LINGER_MS ? BUSY_POLL_MS : IDLE_POLL_MS);
        await this.pace.wait();
        if (!this.isClosed && (await this.pace.measure(() => this.poll()))) changedAtMs = performance.now();
      }
      this.running = this.progress.last = undefined;
    };
    const stopped = started.then(follow).catch(() => {
      // The woken pulls meet the same failure, and report it.
      this.wakeAll();
      this.running = this.progress.last = undefined;
    });
    return { started, stopped };
  }

  private async poll(): Promise<boolean> {
    const number = ++this.progress.pollsBegun;
    const { tables } = this;
    const { last } = this.progress;
    this.isPollDue = false;
    const structure = await this.structure.signature();
    // A pull may be held under a signature that came and went between two polls.
    const { generation } = this.structure;
    const [row] = await withConnection(this.sequelize, (db) =>
      last ? db.query(POLL, [last.position.snapshot, sourcesOf(tables.all)]) : db.query(LOG_POSITION),
    );
    const position = toLogPosition(row!);
    const entries = toEntries(row![5]);
    const follows =
      last?.structure === structure &&
      last.generation === generation &&
      last.position.history === position.history &&
      last.position.secret === position.secret &&
      isLoggedSince(last.position.snapshot, position);
    this.log.remember(follows ? last.position.snapshot : position.snapshot, position, follows ? entries : []);
    const hasChanges = entries?.length !== 0;
    if (last && !follows) this.wakeAll();
    else if (hasChanges)
      for (const watcher of this.watchers.affectedBy(toChanges(tables.all, entries))) watcher.finish(true);
    this.progress.last = { position, structure, generation, number };
    return hasChanges;
  }

  private wakeAll(): void {
    for (const watcher of this.watchers.all) watcher.finish(true);
  }

  private sleep(durationMs: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, durationMs);
      this.endSleep = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
