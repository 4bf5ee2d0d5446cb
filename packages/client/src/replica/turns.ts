const MAX_BURST = 1000;

/** Runs tasks one at a time, in order. A task that fails does not stop the next. */
export class Turns {
  private readonly waiting: { readonly run: () => Promise<void>; readonly isBrief: boolean }[] = [];
  private isRunning = false;

  /** `onPause` is called between tasks, but not before a brief one, so that a burst of those is seen as a whole. */
  constructor(private readonly onPause: () => void) {}

  take<T>(task: () => Promise<T> | T, isBrief = false): Promise<T> {
    return new Promise((resolve, reject) => {
      const run = async (): Promise<void> => {
        try {
          resolve(await task());
        } catch (error) {
          reject(error as Error);
        }
      };
      this.waiting.push({ run, isBrief });
      if (!this.isRunning) void this.drain();
    });
  }

  private async drain(): Promise<void> {
    this.isRunning = true;
    const { waiting } = this;
    try {
      // Calls made in the same tick get to join the line first.
      await undefined;
      while (waiting.length) {
        let done = 0;
        do await waiting[done++]!.run();
        while (waiting[done]?.isBrief && done < MAX_BURST);
        waiting.splice(0, done);
        this.onPause();
      }
    } finally {
      this.isRunning = false;
      if (waiting.length) void this.drain();
    }
  }
}
