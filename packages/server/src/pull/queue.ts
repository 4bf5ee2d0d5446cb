import type { Sequelize } from 'sequelize';
import { claimedSnapshot } from '../changes/cursor';
import type { Service } from '../service';
import { isDatabaseDown } from '../sql/connection';
import { answerPulls, type Answer, type Question } from './answer';

/** Sequelize's own default. */
const DEFAULT_POOL_SIZE = 5;

/** The share of the pool that pulls may take. The rest is for the tail, pushes and the app's own routes. */
const POOL_SHARE = 0.8;

interface Waiter {
  readonly question: Question;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
  /** Call it as the pull's turn begins. */
  begin(): void;
}

/**
 * Takes pulls to the database a few at a time, and together where they ask the same. A pull joins only a group that
 * has not begun, so no answer comes from a snapshot older than its request.
 */
export class PullQueue {
  /** In the order of their turns. */
  private readonly groups = new Map<string, Set<Waiter>>();
  private freeTurns: number;
  private isDue = false;

  constructor(sequelize: Sequelize) {
    this.freeTurns = Math.max(1, Math.floor(POOL_SHARE * (sequelize.config.pool?.max ?? DEFAULT_POOL_SIZE)));
  }

  /** Gives nothing if the device goes away while it waits for its turn. */
  answer(service: Service, question: Question, gone: AbortSignal): Promise<Answer | undefined> {
    const key = keyOf(question);
    const group = this.groups.get(key) ?? new Set();
    this.groups.set(key, group);
    this.startSoon(service);
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        group.delete(waiter);
        if (!group.size) this.groups.delete(key);
        resolve(undefined);
      };
      const waiter: Waiter = { question, resolve, reject, begin: () => gone.removeEventListener('abort', leave) };
      group.add(waiter);
      gone.addEventListener('abort', leave);
    });
  }

  /** It waits for the end of the event loop's turn, so that pulls which one change has woken find each other. */
  private startSoon(service: Service): void {
    if (this.isDue) return;
    this.isDue = true;
    setImmediate(() => {
      this.isDue = false;
      for (const [key, group] of this.groups) {
        if (!this.freeTurns) break;
        this.freeTurns--;
        this.groups.delete(key);
        for (const waiter of group) waiter.begin();
        void settle(service, [...group]).then(() => {
          this.freeTurns++;
          this.startSoon(service);
        });
      }
    });
  }
}

/** Equal for pulls that get the same rows, provided that their cursors turn out to be valid. */
function keyOf({ caller, request, plan }: Question): string {
  const { signature } = caller.permissions.read;
  return signature + JSON.stringify([claimedSnapshot(request.cursor), request.ranges, [...plan.realKeys]]);
}

async function settle(service: Service, waiters: readonly Waiter[]): Promise<void> {
  try {
    const answers = await answerPulls(
      service,
      waiters.map(({ question }) => question),
    );
    for (const [i, waiter] of waiters.entries()) waiter.resolve(answers[i]!);
  } catch (error) {
    if (waiters.length === 1 || isDatabaseDown(error)) return waiters.forEach((waiter) => waiter.reject(error));
    // The fault may lie with one device's receipts, which must not fail the others.
    const half = waiters.length >> 1;
    await settle(service, waiters.slice(0, half));
    await settle(service, waiters.slice(half));
  }
}
