/** A `pg_snapshot`, taken apart. */
export interface Snapshot {
  readonly xmin: bigint;
  readonly xmax: bigint;
  /** The transactions below `xmax` that were still open, in order. */
  readonly open: readonly bigint[];
}

/** Thousands of pulls name the same few snapshots. */
const parsed = new Map<string, Snapshot>();
const MAX_PARSED = 2000;

/** Reads a `pg_snapshot` as PostgreSQL prints it. */
export function parseSnapshot(text: string): Snapshot {
  let snapshot = parsed.get(text);
  if (!snapshot) {
    const [xmin, xmax, open] = text.split(':');
    snapshot = { xmin: BigInt(xmin!), xmax: BigInt(xmax!), open: open ? open.split(',').map(BigInt) : [] };
    if (parsed.size >= MAX_PARSED) parsed.clear();
    parsed.set(text, snapshot);
  }
  return snapshot;
}

/** Whether the snapshot shows what a transaction has committed. */
export function shows({ xmax, open }: Snapshot, xid: bigint): boolean {
  return xid < xmax && !open.includes(xid);
}

/** Whether the snapshot `later` shows every transaction that `earlier` does. */
export function includes(later: string, earlier: string): boolean {
  if (later === earlier) return true;
  const [a, b] = [parseSnapshot(later), parseSnapshot(earlier)];
  return a.xmax >= b.xmax && a.open.every((xid) => !shows(b, xid));
}

/** The snapshot that shows only what both do. */
export function earliest(a: string, b: string): string {
  if (includes(b, a)) return a;
  if (includes(a, b)) return b;
  const [x, y] = [parseSnapshot(a), parseSnapshot(b)];
  return print(x.xmax < y.xmax ? x.xmax : y.xmax, [...new Set([...x.open, ...y.open])]);
}

/** The snapshot without the transactions from `xid` on. */
export function cutAt(snapshot: string, xid: bigint): string {
  const { xmax, open } = parseSnapshot(snapshot);
  return xid < xmax ? print(xid, open) : snapshot;
}

/** Roughly how many transactions of the cluster have written between two snapshots. */
export function distance(earlier: string, later: string): number {
  return Number(parseSnapshot(later).xmax - parseSnapshot(earlier).xmax);
}

/**
 * Whether the log, as the snapshot `now` shows it, still holds every entry that `since` did not show. Pruning may pass
 * a transaction that is open, but cannot delete its entries before it has ended.
 */
export function isLoggedSince(since: string, now: { readonly snapshot: string; readonly prunedXid: bigint }): boolean {
  const { xmin, xmax, open } = parseSnapshot(since);
  if (xmin > now.prunedXid) return true;
  const stillOpen = parseSnapshot(now.snapshot).open;
  return xmax > now.prunedXid && [xmin, ...open].every((xid) => xid > now.prunedXid || stillOpen.includes(xid));
}

function print(xmax: bigint, open: readonly bigint[]): string {
  const below = open.filter((xid) => xid < xmax).sort((a, b) => Number(a - b));
  return `${below[0] ?? xmax}:${xmax}:${below.join()}`;
}
