interface Event {
  atMs: number;
  run(): unknown;
}

/** Virtual time. Timers and messages are events, which run one at a time, in order of time and then of creation. */
export class Clock {
  nowMs = 0;
  private readonly events: Event[] = [];

  /** `settle` waits until the devices have done all that they can do without time passing. */
  constructor(private readonly settle: () => Promise<void>) {}

  /** Returns a function that cancels the event. */
  after(delayMs: number, run: () => unknown) {
    const event = { atMs: this.nowMs + Math.max(delayMs, 0), run };
    this.events.splice(this.events.findLastIndex(({ atMs }) => atMs <= event.atMs) + 1, 0, event);
    return () => {
      const at = this.events.indexOf(event);
      if (at >= 0) this.events.splice(at, 1);
    };
  }

  async advance(durationMs: number) {
    const endMs = this.nowMs + durationMs;
    await this.settle();
    for (let count = 0; this.events[0] && this.events[0].atMs <= endMs; count++) {
      if (count > 3000 + durationMs / 10) throw new Error(`A busy loop: ${count} events within ${durationMs} ms`);
      const event = this.events.shift()!;
      this.nowMs = Math.max(this.nowMs, event.atMs);
      await event.run();
      await this.settle();
    }
    this.nowMs = endMs;
  }

  /** As when every machine sleeps: what falls due meanwhile runs late, and once. */
  jump(durationMs: number) {
    this.nowMs += durationMs;
  }
}
