import { deepFreeze, fromErrorData, type LandfallError } from '@landfall/shared';
import { toRow } from '../cache/entry';
import type { Replica } from '../replica/replica';
import type { Outcome, OutcomesRecord } from '../storage/records';
import { defer, obtain, type Deferred } from '../util';

/** How long `db.write(id)` can tell how a write ended. */
export const OUTCOME_LIFETIME_MS = 7 * 24 * 3600_000;

const PRUNE_BATCH = 200;

/** The `server` promises of this tab's writes. */
export class Outcomes {
  private readonly awaited = new Map<string, Deferred<unknown>>();
  private readonly ready: (() => void)[] = [];

  constructor(private readonly replica: Replica) {}

  get awaitedIds(): string[] {
    return [...this.awaited.keys()];
  }

  promiseFor(id: string): Promise<unknown> {
    return obtain(this.awaited, id, defer).promise;
  }

  settle({ id, error, ref, rows, result }: Outcome): void {
    const deferred = this.awaited.get(id);
    if (!deferred) return;
    if (error) return this.fail(id, fromErrorData(error));
    const collection = ref && this.replica.settings.schema.collections.get(ref[0]);
    const row = rows?.[0]?.[2];
    this.awaited.delete(id);
    const value = collection ? (row ? toRow(collection, row) : null) : deepFreeze(result);
    this.ready.push(() => deferred.resolve(value));
  }

  fail(id: string, error: LandfallError): void {
    const deferred = this.awaited.get(id);
    this.awaited.delete(id);
    if (deferred) this.ready.push(() => deferred.reject(error));
  }

  /** Within a turn, deletes some of the stored outcomes that are too old to be asked for. */
  async prune(): Promise<void> {
    const { replica } = this;
    const { serverTime, acknowledged } = replica.state;
    const oldest = await replica.read(['outcomes'], (tx) =>
      tx.getAll<OutcomesRecord>('outcomes', undefined, PRUNE_BATCH),
    );
    const expired = oldest.filter(
      ({ key, settledAt }) =>
        settledAt < serverTime - OUTCOME_LIFETIME_MS && !acknowledged.some(([needed]) => needed === key),
    );
    if (expired.length)
      await replica.store.transact(['outcomes'], 'readwrite', (tx) =>
        expired.forEach(({ key }) => tx.delete('outcomes', key)),
      );
  }

  /** Within a turn, takes the rows out of the stored outcomes, since the user may have lost access to them. */
  async forgetRows(): Promise<void> {
    const { store, state } = this.replica;
    await store.transact(['outcomes'], 'readwrite', async (tx) => {
      for (const record of await tx.getAll<OutcomesRecord>('outcomes')) {
        if (state.acknowledged.some(([needed]) => needed === record.key)) continue;
        const outcomes = record.outcomes.map(({ conflict, rows, startedFrom, preview, ...rest }) => ({
          ...rest,
          rows: rows?.filter(([, , row]) => !row),
        }));
        tx.put('outcomes', record.key, { ...record, outcomes });
      }
    });
  }

  /** Settles the promises whose outcomes have come in. Call it once the views show them. */
  release(): void {
    for (const settle of this.ready.splice(0)) settle();
  }
}
