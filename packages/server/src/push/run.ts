import { BLOCKED, fromErrorData, LandfallError, type PushedWrite, type RowOperation } from '@landfall/shared';
import type { StoredReceipt } from '../receipts/store';
import type { Countdown } from '../runtime/countdown';
import type { WriteGroups } from './groups';
import { firstPreviewKeysOf, unmadeRowRefusal } from './preview-keys';
import type { Postponement } from './running';
import { groupLength, SET_TIMEOUT_MS } from './sets';
import { adoptReceipts, refuse, settleAlone, settleTogether, type Outcome } from './settle';
import { remember, type PushState } from './state';

/** A push stops taking up further writes after this long, beside its waits for locks; the device sends the rest again. */
const TIME_BUDGET_MS = 4000;

/** Works through the writes of one push. */
export class PushRun {
  /** The writes that got their receipts in this request. */
  readonly fresh = new Set<string>();
  readonly postponed = new Map<string, Postponement>();
  /** A write of this push goes on by itself, and still uses the state. */
  private hasLeftRunning = false;

  constructor(
    private readonly state: PushState,
    private readonly groups: Pick<WriteGroups, 'settle'>,
    private readonly isFromNewerApp: boolean,
  ) {}

  /** `checked` holds each of `writes` with its operations parsed, or why they are not valid. */
  async settleAll(writes: readonly PushedWrite[], checked: readonly (PushedWrite | LandfallError)[]): Promise<void> {
    const startMs = performance.now();
    const singles = checked.map((write) => {
      const [operation, ...others] = write instanceof LandfallError ? [] : write.operations;
      return others.length || operation?.type === 'mutate' ? undefined : operation;
    });
    // A set that fails is halved until the write at fault stands alone, and the sets after it grow again.
    let mostInSet = writes.length;
    // It always gets as far as the first write, or a device could send the same push for ever.
    for (let start = 0; start < writes.length && (start === 0 || this.mayGoOn(startMs));) {
      const length = mostInSet && (await this.groupLength(singles.slice(start, start + mostInSet)));
      if (length === undefined) mostInSet = 0;
      const set = checked.slice(start, start + (length ?? 0)) as PushedWrite[];
      const firstBlocked = set.findIndex((write) => length === 1 || !this.isFree(write));
      if (firstBlocked >= 0) set.length = firstBlocked;
      if (set.length < 2) {
        await this.settle(writes[start]!, checked[start++]!);
        mostInSet = Math.min(2 * mostInSet, writes.length);
        continue;
      }
      const receipts = await settleTogether(this.state, set);
      if (!Array.isArray(receipts)) mostInSet = receipts === 'slow' ? 0 : set.length >> 1;
      else {
        this.record(receipts);
        start += receipts.length;
        mostInSet = Math.min(2 * mostInSet, writes.length);
      }
    }
  }

  private get prunedThroughMs(): number {
    return this.state.horizon?.prunedThroughMs ?? -1;
  }

  private mayGoOn(startMs: number): boolean {
    return (
      !this.hasLeftRunning &&
      !this.state.isFull &&
      performance.now() - startMs < TIME_BUDGET_MS + this.state.locks.waitedMs
    );
  }

  /** Nothing if the write rules, which decide it, fail or are slow. */
  private groupLength(operations: readonly (RowOperation | undefined)[]): Promise<number | undefined> {
    const { state } = this;
    if (!operations[0] || !operations[1]) return Promise.resolve(1);
    return state.deps.appCode
      .run('A write rule', () => groupLength(state, operations), SET_TIMEOUT_MS)
      .catch(() => undefined);
  }

  private isFree(write: PushedWrite): boolean {
    const { receipts, deps } = this.state;
    return !receipts.has(write.id) && !deps.running.has(this.keyOf(write)) && !this.blockerOf(write);
  }

  private async settle(write: PushedWrite, checked: PushedWrite | LandfallError): Promise<void> {
    const { state } = this;
    if (state.receipts.has(write.id)) return;
    // During a rolling deploy, a newer app's write may be valid for the next process that it reaches.
    const invalidity =
      checked instanceof LandfallError && this.isFromNewerApp && checked.code === 'invalid' ? 'deferred' : checked;
    const next = this.blockerOf(write) ?? invalidity;
    if (next === 'deferred') return void this.postponed.set(write.id, next);

    const isOwn = !state.deps.running.has(this.keyOf(write));
    const start = async (clock: Countdown): Promise<Postponement | undefined> => {
      state.memory.retain();
      try {
        const outcome: Outcome = await (next instanceof LandfallError
          ? refuse(state, write, next, { unmadeKeys: this.unmadeIfRefused(write, checked) })
          : this.groups.settle(state, next, () => settleAlone(state, next, clock)));
        return typeof outcome === 'object' ? void this.record([outcome]) : outcome;
      } finally {
        state.memory.release();
      }
    };
    const outcome = await state.deps.running.join(this.keyOf(write), start, Boolean(write.failures));
    this.hasLeftRunning = isOwn && outcome === 'slow';
    if (outcome) this.postponed.set(write.id, outcome === 'slow' ? 'deferred' : outcome);
    else if (!isOwn && !(await adoptReceipts(state, [write]))) this.postponed.set(write.id, 'deferred');
  }

  /** A write that is too old to be recognised may have made its rows. */
  private unmadeIfRefused({ seenAt }: PushedWrite, checked: PushedWrite | LandfallError): string[] {
    return checked instanceof LandfallError || seenAt < this.prunedThroughMs ? [] : firstPreviewKeysOf(checked);
  }

  private keyOf({ id }: PushedWrite): string {
    return `${id} ${this.state.caller.userId}`;
  }

  private blockerOf(write: PushedWrite): LandfallError | 'deferred' | undefined {
    const { after, seenAt } = write;
    if (after?.some((id) => this.state.receipts.get(id)?.error)) return fromErrorData(BLOCKED);
    if (after?.some((id) => this.postponed.has(id))) return 'deferred';
    if (seenAt >= this.prunedThroughMs) return unmadeRowRefusal(this.state, write);
    return new LandfallError(
      'invalid',
      'This write is older than the receipts that the server keeps, so it may have been applied already. Check the data, then retry or dismiss it.',
    );
  }

  private record(receipts: readonly StoredReceipt[]): void {
    const { counters, tail } = this.state.deps;
    remember(this.state, receipts);
    for (const { id, error } of receipts) {
      this.fresh.add(id);
      counters[error ? 'writes_refused_total' : 'writes_committed_total']++;
    }
    tail.pollNow();
  }
}
