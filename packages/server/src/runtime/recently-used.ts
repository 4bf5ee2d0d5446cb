/** Well over the time for which a pull is held, so that what a connected device uses stays. */
const GENERATION_MS = 120_000;

interface Entry<Value> {
  readonly key: string;
  readonly value: Value;
  readonly bytes: number;
}

/**
 * A cache of values by text, bounded by their weight and age. It keeps two generations, and drops the older one whole,
 * so that a hit costs one look-up.
 */
export class RecentlyUsed<Value> {
  private newer = new Map<string, Entry<Value>>();
  private older = new Map<string, Entry<Value>>();
  private newerBytes = 0;
  private begunAtMs = performance.now();
  private basis?: unknown;

  /** The values are dropped whenever `basisOf` gives another object: they were worked out from the last. */
  constructor(
    private readonly mostBytes: number,
    private readonly basisOf?: () => unknown,
  ) {}

  get(key: string): Value | undefined {
    const basis = this.basisOf?.();
    if (basis !== this.basis) [this.newer, this.older, this.newerBytes, this.basis] = [new Map(), new Map(), 0, basis];
    const entry = this.newer.get(key);
    if (entry) return entry.value;
    const old = this.older.get(key);
    return old && this.set(old.key, old.value, old.bytes);
  }

  /** Keeps the value, unless it alone would push out many others, and gives it. */
  set<Given extends Value>(key: string, value: Given, bytes: number): Given {
    if (bytes > this.mostBytes / 16) return value;
    if (this.newerBytes + bytes > this.mostBytes / 2 || performance.now() - this.begunAtMs > GENERATION_MS)
      [this.older, this.newer, this.newerBytes, this.begunAtMs] = [this.newer, new Map(), 0, performance.now()];
    this.newerBytes += bytes - (this.newer.get(key)?.bytes ?? 0);
    this.newer.set(key, { key, value, bytes });
    return value;
  }
}
