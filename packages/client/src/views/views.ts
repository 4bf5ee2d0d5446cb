import { checkLimit, closedError, type LandfallError } from '@landfall/shared';
import { Subject } from 'rxjs';
import type { Replica } from '../replica/replica';
import type { Tabs } from '../tabs/tabs';
import { ignore } from '../util';
import { loadEvaluations } from './load';
import { View } from './view';

/** A hold on an open query. */
export interface ViewHandle {
  readonly view: View;
  release(): void;
}

/** The open queries of one tab. Equal ones share a view. */
export class Views {
  /** Fires after each pause, once the views have emitted, and completes when the client closes. */
  readonly updated = new Subject<void>();
  isClosed = false;
  readonly open = new Set<View>();
  private readonly shared = new Map<string, View>();
  private loading?: Promise<void>;

  constructor(
    private readonly replica: Replica,
    private readonly tabs: Tabs,
  ) {
    replica.paused.subscribe(({ rows, isReloaded }) => {
      const views = [...this.open];
      for (const view of views) view.absorb(rows, isReloaded);
      const unloaded = views.filter((view) => this.open.has(view) && !view.publish());
      if (unloaded.length) this.loading ??= this.load();
      this.updated.next();
    });
  }

  /** Opens the query whose JSON is `text`. Only an `isLive` hold asks the server. A pager's view is its own. */
  hold(text: string, isLive: boolean, pageSize?: number): ViewHandle {
    if (this.isClosed) throw closedError();
    const { replica, shared } = this;
    const { readers } = replica;
    let view = pageSize === undefined ? shared.get(text) : undefined;
    if (!view || view.error) {
      checkLimit(replica.settings.limits, 'openQueries', this.open.size + 1, 'The number of open queries');
      view = new View(replica, this.tabs, text, pageSize);
      this.open.add(view);
      readers.resolvers.add(view.resolver);
      if (pageSize === undefined) shared.set(text, view);
    }
    const held = view;
    const count = (step: number): void => {
      held.users += step;
      held.liveUsers += isLive ? step : 0;
    };
    count(1);
    replica.wake();
    let isReleased = false;
    const release = (): void => {
      if (isReleased) return;
      isReleased = true;
      count(-1);
      for (const id of held.resolver.rangesRead) readers.readAt.set(id, replica.state.cacheRevision + 0.5);
      held.updateDemand();
      if (held.users) return;
      this.open.delete(held);
      readers.resolvers.delete(held.resolver);
      if (shared.get(text) === held) shared.delete(text);
    };
    return { view, release };
  }

  /** Resolves with the first value that `check` gives after a pause, or rejects with what it throws. */
  until<T>(check: () => T | undefined): Promise<T> {
    return new Promise((resolve, reject) => {
      const subscription = this.updated.subscribe({
        next: () => {
          try {
            const value = check();
            if (value === undefined) return;
            resolve(value);
          } catch (error) {
            reject(error as Error);
          }
          subscription.unsubscribe();
        },
        complete: () => reject(closedError()),
      });
      this.replica.wake();
    });
  }

  /** Waits for the views that are loading rows, so that they show all that has happened so far. */
  async caughtUp(): Promise<void> {
    while (this.loading) await this.loading;
  }

  close(): void {
    this.isClosed = true;
    for (const view of this.open) view.snapshots.complete();
    this.open.clear();
    this.updated.complete();
  }

  private async load(): Promise<void> {
    const { replica } = this;
    const unloaded = (): View[] => [...this.open].filter(({ resolver, error }) => !resolver.evaluation && !error);
    const task = async (): Promise<void> => {
      const views = unloaded();
      for (const { resolver } of views) resolver.review(this.tabs.connection === 'online');
      const [evaluations, lost] = await replica.read([], async (tx) => {
        const fresh = views.map(({ resolver, reach }) => resolver.begin(reach));
        return [fresh, await loadEvaluations(tx, replica.ranges, fresh)] as const;
      });
      views.forEach(({ resolver }, i) => resolver.adopt(evaluations[i]!));
      const damaged = views.flatMap(({ resolver }) => resolver.damaged?.record.id ?? []);
      for (const { id, blocks } of lost.length ? replica.ranges.records : [])
        if (blocks.some(([, numbers]) => numbers.some((number) => lost.includes(number)))) damaged.push(id);
      if (damaged.length)
        await replica.commit([], (commit) => damaged.forEach((id) => commit.edit().distrust(id, lost))).catch(ignore);
      this.loading = undefined;
    };
    await replica.run(task).catch((error: unknown) => {
      this.loading = undefined;
      for (const view of unloaded()) view.fail(error as LandfallError);
      this.updated.next();
    });
  }
}
