import { BLOCKED, type LandfallError, type Receipt } from '@landfall/shared';
import type { Cache, Commit } from '../cache/cache';
import type { Outbox } from '../outbox/outbox';
import type { WritePromises } from '../outbox/promises';
import type { Replica } from '../replica/replica';
import {
  sizeOf,
  soleRowOf,
  type Outcome,
  type OutcomesRecord,
  type ProblemRecord,
  type WriteRecord,
} from '../storage/records';
import type { Store, StoreName } from '../storage/store';
import { withPreviews, type AcknowledgementParts } from './acknowledged';
import { joined } from './coalesce';
import { storeSavedValues } from './saved-values';

/** What a settler needs. */
export interface SettlerParts extends AcknowledgementParts {
  readonly cache: Pick<Cache, 'context' | 'learnKeys'>;
  readonly outbox: Outbox;
  readonly promises: Pick<WritePromises, 'settle'>;
  readonly replica: Pick<Replica, 'run' | 'commit'>;
  readonly store: Pick<Store, 'transact'>;
  /** Frees what storage it can, after `first`. */
  makeRoom(first?: () => Promise<void>): Promise<void>;
}

/** The stores that {@link Settler.store} writes to. */
export const SETTLE_STORES: readonly StoreName[] = ['outbox', 'outcomes', 'problems', 'keys'];

/** What {@link Settler.store} has stored, for {@link Settler.apply}. */
export interface Settlement {
  readonly outcomes: readonly Outcome[];
  readonly problems: readonly ProblemRecord[];
  /** Committed writes that stay in the overlay until a pull brings their rows. */
  readonly acknowledged: readonly Outcome[];
  /** Writes that leave the overlay. */
  readonly confirmed: readonly string[];
}

/** Ends writes by their receipts. */
export class Settler {
  constructor(private readonly parts: SettlerParts) {}

  /** Takes a turn to store receipts that no pull brought. With none, it just turns blocked writes into problems. */
  settle(receipts: readonly Receipt[] = [], serverTime?: number): Promise<void> {
    const { replica, outbox } = this.parts;
    return replica.run(async () => {
      // The held pull often brings the receipts first.
      if (serverTime && !receipts.some(({ id }) => outbox.waiting.has(id))) return;
      const outcomes = await withPreviews(this.parts, receipts);
      await replica.commit(
        SETTLE_STORES,
        (commit) => {
          commit.state.serverTime = serverTime ?? commit.state.serverTime;
          return this.store(commit, outcomes);
        },
        (settlement) => this.apply(settlement),
      );
    });
  }

  /**
   * {@link settle}, also where the outbox has filled the device. That allows a transaction which only deletes, so the
   * committed writes go first, and their outcomes follow without their rows.
   */
  async settleEvenIfFull(receipts: readonly Receipt[]): Promise<void> {
    const { store, outbox } = this.parts;
    try {
      await this.settle(receipts);
    } catch (error) {
      const ranks = receipts.flatMap(({ id, rows }) => (rows && outbox.waiting.get(id)?.record.rank) ?? []);
      if ((error as LandfallError).code !== 'storage-full' || !ranks.length) throw error;
      await this.parts.makeRoom(() =>
        store.transact(['outbox'], 'readwrite', (tx) => ranks.forEach((rank) => tx.delete('outbox', rank))),
      );
      await this.settle(receipts.map((receipt) => ({ ...receipt, rows: receipt.rows && [] })));
    }
  }

  /**
   * Takes answered writes out of the outbox, and keeps refused ones as problems together with those that depend on them.
   * `confirmed` is given with a pull: the writes whose rows, if they have any, are in the cache as of this commit.
   */
  async store({ tx, state }: Commit, receipts: readonly Receipt[], confirmed?: readonly string[]): Promise<Settlement> {
    const { settings, cache, outbox } = this.parts;
    const byId = new Map(receipts.filter(({ rows, error }) => rows ?? error).map((receipt) => [receipt.id, receipt]));
    const refused = new Set(outbox.problems.keys());
    const outcomes: Outcome[] = [];
    const committed: WriteRecord[] = [];
    /** Coalescing writes to one row share a problem, which then holds the last values. */
    const problemsById = new Map<string, ProblemRecord>();
    const problemIds = new Map<string, string>();
    const ranks: string[] = [];
    for (const { record, isStored } of byId.size || refused.size ? outbox.waiting.values() : []) {
      const { id, after, rank } = record;
      const receipt =
        byId.get(id) ?? (isStored && after.some((other) => refused.has(other)) ? { id, error: BLOCKED } : undefined);
      if (!receipt) continue;
      let { error } = receipt;
      if (error) {
        const own = {
          ...record,
          after: after.map((other) => problemIds.get(other) ?? other),
          error,
          conflict: receipt.conflict,
        };
        const blockers = error.code === 'blocked' ? own.after.flatMap((other) => problemsById.get(other) ?? []) : [];
        const problem = blockers.map((blocker) => joined(this.parts, blocker, own)).find(Boolean) ?? own;
        refused.add(id);
        problemIds.set(id, problem.id);
        problemsById.set(problem.id, problem);
        error = problem.error;
      } else committed.push(record);
      const ref = soleRowOf(record);
      outcomes.push({ ...receipt, ...(error && { error }), ...(ref && { ref }) });
      ranks.push(rank);
    }
    const problems = [...problemsById.values()];

    await tx.deleteAll('outbox', ranks);
    for (const problem of problems) tx.put('problems', problem.id, problem);
    const keys = outcomes.flatMap((outcome) => outcome.keys ?? []);
    const key = outcomes.reduce((greatest, { id }) => (id > greatest ? id : greatest), '');
    if (key) {
      const record: OutcomesRecord = { key, settledAt: state.serverTime, outcomes };
      tx.put('outcomes', key, record);
      if (keys.length) tx.put('keys', key, keys);
      const realKeys = (): Map<string, string> => new Map([...(cache.context.realKeys ?? []), ...keys]);
      const savedBytes = await storeSavedValues(tx, settings.schema, realKeys, committed, state.serverTime);
      state.history &&= {
        ...state.history,
        outcomeBytes: state.history.outcomeBytes + sizeOf(record) + savedBytes,
        keyBytes: state.history.keyBytes + (keys.length && sizeOf(keys)),
      };
    }

    const acknowledged = confirmed ? [] : outcomes.filter(({ error }) => !error);
    const gone = new Set(confirmed);
    state.acknowledged = [...state.acknowledged, [key, acknowledged.map(({ id }) => id)] as const]
      .map(([record, ids]) => [record, ids.filter((id) => !gone.has(id))] as const)
      .filter(([, ids]) => ids.length);
    return { outcomes, problems, acknowledged, confirmed: [...gone].filter((id) => outbox.acknowledged.has(id)) };
  }

  /** Brings memory in line with a settlement that has been committed. */
  async apply({ outcomes, problems, acknowledged, confirmed }: Settlement): Promise<void> {
    const { cache, outbox, promises } = this.parts;
    const { context } = cache;
    outbox.remove([...outcomes.map(({ id }) => id), ...confirmed]);
    if (problems.length) outbox.setProblems([...outbox.problems.values(), ...problems]);
    cache.learnKeys(outcomes.flatMap(({ keys = [] }) => keys));
    for (const outcome of outcomes) promises.settle(outcome);
    await outbox.acknowledge(acknowledged);
    if (cache.context !== context) await outbox.followKeys();
  }
}
