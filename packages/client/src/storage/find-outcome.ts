import type { Outcome, OutcomesRecord } from './records';
import type { StoreTransaction } from './store';

/** The outcome of a write, with the record that holds it. */
export async function findOutcome(
  tx: StoreTransaction,
  id: string,
): Promise<{ outcome: Outcome; settledAt: number } | undefined> {
  for (let from = id, count = 2; ; count *= 4) {
    const records = await tx.getAll<OutcomesRecord>('outcomes', from, count);
    for (const { key, outcomes, settledAt } of records) {
      const outcome = outcomes.find((each) => each.id === id);
      if (outcome) return { outcome, settledAt };
      from = key;
    }
    if (records.length < count) return undefined;
  }
}
