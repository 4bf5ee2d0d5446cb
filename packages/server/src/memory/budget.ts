// `memory` owns the count of what requests hold in memory, and the estimates that go into it.
// It imports no other folder: callers say what they are about to hold.

/** A request needs more memory than there is room for. */
export class OutOfMemory extends Error {
  /** With `isPermanent`, it would not fit even if it were the only request. */
  constructor(readonly isPermanent: boolean) {
    super(
      isPermanent
        ? 'This needs more memory than the server gives to one request. Make it smaller, or raise limits.memoryBytes.'
        : 'The server is short of memory just now. Try again soon.',
    );
  }
}

/** A request that holds more than this is large. */
const SMALL_BYTES = 256 * 1024;

// One large request at a time may outgrow what the others share. It can therefore always finish, where many that
// each held a part of what they need would keep each other from it. The last tenth is for small requests.
const LARGE_SHARE = 0.2;
const OVERSIZE_SHARE = 0.7;
const OWNER_SHARE = 0.9;

const MAX_WAIT_MS = 5000;

/** Bytes in all, and by owner. */
class Ledger {
  private totalBytes = 0;
  private readonly byOwner = new Map<string, number>();

  constructor(
    private readonly mostBytes: number,
    private readonly mostForOwnerBytes: number,
  ) {}

  fits(owner: string, bytes: number): boolean {
    return (
      this.totalBytes + bytes <= this.mostBytes && (this.byOwner.get(owner) ?? 0) + bytes <= this.mostForOwnerBytes
    );
  }

  add(owner: string, bytes: number): void {
    const ownedBytes = (this.byOwner.get(owner) ?? 0) + bytes;
    if (ownedBytes) this.byOwner.set(owner, ownedBytes);
    else this.byOwner.delete(owner);
    this.totalBytes += bytes;
  }
}

/** One request, as the budget knows it. */
interface Account {
  readonly owner: string;
  bytes: number;
}

/** The memory that all requests together may hold. */
export class MemoryBudget {
  private readonly all: Ledger;
  private readonly large: Ledger;
  private oversize?: Account;
  private readonly waiters = new Set<() => void>();

  constructor(private readonly totalBytes: number) {
    this.all = new Ledger(totalBytes, OWNER_SHARE * totalBytes);
    this.large = new Ledger(LARGE_SHARE * totalBytes, (LARGE_SHARE * totalBytes) / 2);
  }

  /** An empty reservation for one request of `owner`. */
  reserve(owner: string): Reservation {
    return new Reservation(this, { owner, bytes: 0 });
  }

  /** Sets what a request holds, or gives the reason why it cannot hold so much. Holding less always succeeds. */
  resize(account: Account, bytes: number): OutOfMemory | undefined {
    const { owner } = account;
    const addedBytes = bytes - account.bytes;
    const sharedBefore = account === this.oversize || account.bytes <= SMALL_BYTES ? 0 : account.bytes;
    const sharedAfter = bytes <= SMALL_BYTES ? 0 : bytes;
    const isShared = sharedAfter <= sharedBefore || this.large.fits(owner, sharedAfter - sharedBefore);
    if (addedBytes > 0 && bytes > OVERSIZE_SHARE * this.totalBytes) return new OutOfMemory(true);
    if (addedBytes > 0 && !(this.all.fits(owner, addedBytes) && (isShared || (this.oversize ?? account) === account)))
      return new OutOfMemory(false);
    if (!isShared || account === this.oversize) this.oversize = isShared ? undefined : account;
    this.large.add(owner, (isShared ? sharedAfter : 0) - sharedBefore);
    this.all.add(owner, addedBytes);
    account.bytes = bytes;
    if (addedBytes < 0) for (const retry of this.waiters) retry();
    return undefined;
  }

  /** Calls `attempt` whenever memory is freed, until it gives true or some seconds have passed. */
  whenFreed(attempt: () => boolean): Promise<boolean> {
    return new Promise((resolve) => {
      const retry = (): void => void (attempt() && end(true));
      const end = (hasSucceeded: boolean): void => {
        this.waiters.delete(retry);
        clearTimeout(timer);
        resolve(hasSucceeded);
      };
      const timer = setTimeout(end, MAX_WAIT_MS, false);
      this.waiters.add(retry);
    });
  }
}

const budgets = new Map<number, MemoryBudget>();

/** The process's budget of this size. Plugins that are registered side by side have one heap between them. */
export function budgetOf(totalBytes: number): MemoryBudget {
  if (!budgets.has(totalBytes)) budgets.set(totalBytes, new MemoryBudget(totalBytes));
  return budgets.get(totalBytes)!;
}

/** What one request holds of the budget. */
export class Reservation {
  private holders = 1;

  constructor(
    private readonly budget: MemoryBudget,
    private readonly account: Account,
  ) {}

  get bytes(): number {
    return this.account.bytes;
  }

  /** Whether it holds some of the part that large requests compete for. */
  get isLarge(): boolean {
    return this.bytes > SMALL_BYTES;
  }

  /** Takes `bytes` more, or throws {@link OutOfMemory}. */
  take(bytes: number): void {
    const obstacle = this.tryTake(bytes);
    if (obstacle) throw obstacle;
  }

  /** As {@link take}, but waits a few seconds for other requests to make room. It gives no promise if there is room. */
  takeOrWait(bytes: number): Promise<void> | undefined {
    const obstacle = this.tryTake(bytes);
    return obstacle && this.waitForRoom(bytes, obstacle);
  }

  /** Gives back all that was taken since it held `bytes`. */
  shrinkTo(bytes: number): void {
    if (bytes < this.bytes) this.budget.resize(this.account, bytes);
  }

  /** Keeps it for work that may outlast the request. Each call needs a {@link release} of its own. */
  retain(): void {
    this.holders++;
  }

  release(): void {
    if (--this.holders === 0) this.shrinkTo(0);
  }

  private async waitForRoom(bytes: number, obstacle: OutOfMemory): Promise<void> {
    if (obstacle.isPermanent || !(await this.budget.whenFreed(() => !this.tryTake(bytes)))) throw obstacle;
  }

  private tryTake(bytes: number): OutOfMemory | undefined {
    // What is taken after the last release would never be given back.
    return this.holders && bytes ? this.budget.resize(this.account, this.bytes + bytes) : undefined;
  }
}
