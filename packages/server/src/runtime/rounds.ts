import { setImmediate as endOfTick } from 'node:timers/promises';
import type { Pace } from './pace';

/** A round that takes longer than this no longer keeps the next from starting. */
const OVERTAKE_MS = 250;

/** Serves the items that `take` gives, and answers each in its place. It calls `take` once, as late as it can. */
export type Round<Item, Answer> = (take: () => readonly Item[]) => Promise<readonly (Answer | undefined)[]>;

/**
 * Gathers items and serves them together, one round at a time. A round is a short cut: if it fails, or has no answer
 * for an item, the caller gets nothing and goes the long way.
 */
export class Rounds<Item, Answer> {
  private readonly waiting: { readonly item: Item; resolve(answer: Answer | undefined): void }[] = [];
  private isRunning = false;

  /** With `pace`, rounds are spaced out under load. Without it, each follows the last at once. */
  constructor(
    private readonly round: Round<Item, Answer>,
    private readonly mostItems: number,
    private readonly pace?: Pace,
  ) {}

  /** The item's answer, from a round that takes it after this call. It never rejects. */
  join(item: Item): Promise<Answer | undefined> {
    if (!this.isRunning) void this.run();
    return new Promise((resolve) => this.waiting.push({ item, resolve }));
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    do {
      // Items that one event has set off find each other by the end of the event loop's turn.
      await endOfTick();
      if (this.waiting.length < this.mostItems) await this.pace?.wait();
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((next) => void this.serve(() => (timer = setTimeout(next, OVERTAKE_MS))).then(next));
      clearTimeout(timer);
    } while (this.waiting.length);
    this.isRunning = false;
  }

  private async serve(onTaken: () => void): Promise<void> {
    let taken: typeof this.waiting | undefined;
    const take = (): Item[] => {
      onTaken();
      return (taken = this.waiting.splice(0, this.mostItems)).map(({ item }) => item);
    };
    const answers = await (this.pace?.measure(() => this.round(take)) ?? this.round(take)).catch(() => []);
    for (const [i, waiter] of (taken ?? this.waiting.splice(0)).entries()) waiter.resolve(answers[i]);
  }
}
