/** A seeded source of choices (mulberry32). */
export class Random {
  constructor(private state: number) {}

  uint32() {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return (mixed ^ (mixed >>> 14)) >>> 0;
  }

  /** From `least` to `most`, both included. */
  between(least: number, most: number) {
    return least + Math.floor((this.uint32() / 2 ** 32) * (most - least + 1));
  }

  chance(probability: number) {
    return this.uint32() / 2 ** 32 < probability;
  }

  /** Gives `undefined` for an empty list. */
  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)]!;
  }

  uuid() {
    const hex = Array.from({ length: 4 }, () => this.uint32().toString(16).padStart(8, '0')).join('');
    return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  }

  /** An independent source, so that one party's draws do not shift another's. */
  fork() {
    return new Random(this.uint32());
  }
}
