import { BLOCKED, type Receipt } from '@landfall/shared';
import type { Commit, Replica } from '../replica/replica';
import { soleRowOf, type Outcome, type OutcomesRecord, type ProblemRecord } from '../storage/records';
import type { StoreName } from '../storage/store';
import { withPreviews } from './acknowledged';

/** The stores that {@link storeReceipts} writes to. */
export const SETTLE_STORES: readonly StoreName[] = ['outbox', 'outcomes', 'problems', 'keys'];

/** What {@link storeReceipts} has stored, for {@link applySettlement}. */
export interface Settlement {
  readonly outcomes: readonly Outcome[];
  readonly problems: readonly ProblemRecord[];
  /** Committed writes that stay in the overlay until a pull brings their rows. */
  readonly acknowledged: readonly Outcome[];
  /** Writes that leave the overlay. */
  readonly confirmed: readonly string[];
}

/**
 * Takes answered writes out of the outbox, and keeps refused ones as problems together with those that depend on them.
 * `confirmed` is given with a pull: the writes whose rows, if they have any, are in the cache as of this commit.
 */
export async function storeReceipts(
  { outbox }: Replica,
  { tx, state }: Commit,
  receipts: readonly Receipt[],
  confirmed?: readonly string[],
): Promise<Settlement> {
  const byId = new Map(receipts.filter(({ rows, error }) => rows ?? error).map((receipt) => [receipt.id, receipt]));
  const refused = new Set(outbox.problems.keys());
  const outcomes: Outcome[] = [];
  const problems: ProblemRecord[] = [];
  const ranks: string[] = [];
  for (const { record, isStored } of byId.size || refused.size ? outbox.waiting.values() : []) {
    const { id, after, rank } = record;
    const receipt =
      byId.get(id) ?? (isStored && after.some((other) => refused.has(other)) ? { id, error: BLOCKED } : undefined);
    if (!receipt) continue;
    const ref = soleRowOf(record);
    outcomes.push(ref ? { ...receipt, ref } : receipt);
    ranks.push(rank);
    if (!receipt.error) continue;
    refused.add(id);
    problems.push({ ...record, error: receipt.error, conflict: receipt.conflict });
  }

  await tx.deleteAll('outbox', ranks);
  for (const problem of problems) tx.put('problems', problem.id, problem);
  const keys = outcomes.flatMap((outcome) => outcome.keys ?? []);
  if (keys[0]) tx.put('keys', keys[0][0], keys);
  const key = outcomes.reduce((greatest, { id }) => (id > greatest ? id : greatest), '');
  if (key) tx.put('outcomes', key, { key, settledAt: state.serverTime, outcomes } satisfies OutcomesRecord);

  const acknowledged = confirmed ? [] : outcomes.filter(({ error }) => !error);
  const gone = new Set(confirmed);
  state.acknowledged = [...state.acknowledged, [key, acknowledged.map(({ id }) => id)] as const]
    .map(([record, ids]) => [record, ids.filter((id) => !gone.has(id))] as const)
    .filter(([, ids]) => ids.length);
  return { outcomes, problems, acknowledged, confirmed: [...gone].filter((id) => outbox.acknowledged.has(id)) };
}

/** Takes a turn to store receipts that no pull brought. With none, it just turns blocked writes into problems. */
export function settle(replica: Replica, receipts: readonly Receipt[] = [], serverTime?: number): Promise<void> {
  return replica.run(async () => {
    // The held pull often brings the receipts first.
    if (serverTime && !receipts.some(({ id }) => replica.outbox.waiting.has(id))) return;
    const outcomes = await withPreviews(replica, receipts);
    await replica.commit(
      SETTLE_STORES,
      (commit) => {
        commit.state.serverTime = serverTime ?? commit.state.serverTime;
        return storeReceipts(replica, commit, outcomes);
      },
      (settlement) => applySettlement(replica, settlement),
    );
  });
}

/** Brings memory in line with a settlement that has been committed. */
export async function applySettlement(
  replica: Replica,
  { outcomes, problems, acknowledged, confirmed }: Settlement,
): Promise<void> {
  const { outbox, context } = replica;
  outbox.remove([...outcomes.map(({ id }) => id), ...confirmed]);
  if (problems.length) outbox.setProblems([...outbox.problems.values(), ...problems]);
  replica.learnKeys(outcomes.flatMap(({ keys = [] }) => keys));
  for (const outcome of outcomes) outbox.outcomes.settle(outcome);
  await outbox.acknowledge(acknowledged);
  if (replica.context !== context) await outbox.followKeys();
}
