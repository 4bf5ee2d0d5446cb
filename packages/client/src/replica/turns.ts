const MAX_BURST = 1000;

interface Turn {
  /** Runs the task, and gives the function that settles its promise. */
  run(): Promise<() => void>;
  readonly isBrief: boolean;
}

/** Runs tasks one at a time, in order. A task that fails does not stop the next. */
export class Turns {
  private readonly waiting: Turn[] = [];
  private isRunning = false;

  /** `onPause` is called between tasks, but not before a brief one, so that a burst of those is seen as a whole. */
  constructor(private readonly onPause: () => void) {}

  /** Settles after the pause that follows the task. */
  take<T>(task: () => Promise<T> | T, isBrief = false): Promise<T> {
    return new Promise((resolve, reject) => {
      const run = async (): Promise<() => void> => {
        try {
          const result = await task();
          return () => resolve(result);
        } catch (error) {
          return () => reject(error as Error);
        }
      };
      this.waiting.push({ run, isBrief });
      if (!this.isRunning) void this.drain();
    });
  }

  private async drain(): Promise<void> {
    const { waiting } = this;
    const settlers: (() => void)[] = [];
    this.isRunning = true;
    // Calls made in the same tick get to join the line first.
    await undefined;
    do settlers.push(await waiting[settlers.length]!.run());
    while (waiting[settlers.length]?.isBrief && settlers.length < MAX_BURST);
    waiting.splice(0, settlers.length);
    try {
      this.onPause();
    } finally {
      for (const settle of settlers) settle();
      this.isRunning = false;
      if (waiting.length) void this.drain();
    }
  }
}
