/** A cache of values by text, bounded by their weight. The value that was used longest ago gives way. */
export class RecentlyUsed<Value> {
  /** In the order of their last use. */
  private readonly entries = new Map<string, { readonly key: string; readonly value: Value; readonly bytes: number }>();
  private bytes = 0;

  constructor(private readonly mostBytes: number) {}

  get(key: string): Value | undefined {
    const entry = this.entries.get(key);
    if (!entry) return undefined;
    this.entries.delete(key);
    this.entries.set(entry.key, entry);
    return entry.value;
  }

  /** Keeps the value, unless it alone would push out many others. */
  set(key: string, value: Value, bytes: number): Value {
    this.delete(key);
    if (bytes > this.mostBytes / 16) return value;
    this.entries.set(key, { key, value, bytes });
    this.bytes += bytes;
    if (this.bytes > this.mostBytes)
      for (const oldest of this.entries.keys()) if (this.bytes > 0.9 * this.mostBytes) this.delete(oldest);
    return value;
  }

  delete(key: string): void {
    this.bytes -= this.entries.get(key)?.bytes ?? 0;
    this.entries.delete(key);
  }

  clear(): void {
    this.entries.clear();
    this.bytes = 0;
  }
}
