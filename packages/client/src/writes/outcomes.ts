import type { Cache } from '../cache/cache';
import { storedBytes } from '../replica/evict';
import type { Replica } from '../replica/replica';
import { sizeOf, type HistorySize, type Outcome, type OutcomesRecord, type StateRecord } from '../storage/records';

/** How long `db.write(id)` can tell how a write ended. */
export const OUTCOME_LIFETIME_MS = 7 * 24 * 3600_000;

/** However low the limit, the latest outcomes stay: another tab may still be waiting for them. */
const MIN_OUTCOME_BYTES = 64_000;

const BATCH = 20;

/** The records before this key hold what forms have saved. */
const FIRST_KEY = '0';

/** What the upkeep of stored outcomes needs. */
export interface OutcomeParts {
  readonly cache: Pick<Cache, 'state' | 'ranges' | 'read'>;
  readonly replica: Pick<Replica, 'commit'>;
}

/** An outcome cut down to how the write ended. Whoever asks for its row gets the cached one. */
function withoutRows({ conflict, rows, startedFrom, preview, ...rest }: Outcome): Outcome {
  return { ...rest, rows: rows?.filter(([, , row]) => !row) };
}

function trimmed(record: OutcomesRecord): OutcomesRecord {
  return { ...record, outcomes: record.outcomes.map(withoutRows) };
}

/** Within a turn, deletes the stored outcomes that are too old to be asked for. */
export async function pruneOutcomes(parts: OutcomeParts): Promise<void> {
  const { state } = parts.cache;
  const isExpired = ({ settledAt }: OutcomesRecord): boolean => settledAt < state.serverTime - OUTCOME_LIFETIME_MS;
  const oldest = await parts.cache.read(['outcomes'], (tx) => tx.getAll<OutcomesRecord>('outcomes', FIRST_KEY, BATCH));
  if (!oldest.some((record) => isExpired(record) && !isNeeded(state, record))) return;
  await rewrite(parts, (record) => (isExpired(record) ? undefined : record), true);
}

/** Within a turn, takes the rows out of the stored outcomes, since the user may have lost access to them. */
export function forgetOutcomeRows(parts: OutcomeParts): Promise<void> {
  return rewrite(parts, (record) => (record.saves ? undefined : trimmed(record)));
}

/**
 * Within a turn, makes the outcomes of a database that is over `maxBytes` give way: their rows once those take a tenth
 * of the limit, and the oldest altogether once the rest takes half of it.
 */
export async function shrinkOutcomes(parts: OutcomeParts, maxBytes: number): Promise<void> {
  const { cache } = parts;
  if (!cache.state.history) await rewrite(parts, (record) => record);
  if (storedBytes(cache.state, cache.ranges.records) <= maxBytes) return;
  const { outcomeBytes, trimmedBytes } = cache.state.history!;
  const most = Math.max(maxBytes / 2, MIN_OUTCOME_BYTES);
  if (outcomeBytes - trimmedBytes > most / 5) await trim(parts, Infinity);
  if (cache.state.history!.trimmedBytes > most) await trim(parts, 0.8 * most);
}

/** Takes the rows out of all outcomes, and deletes the oldest until the others take no more than `bytes`. */
function trim(parts: OutcomeParts, bytes: number): Promise<void> {
  let excess = (parts.cache.state.history?.trimmedBytes ?? 0) - bytes;
  return rewrite(parts, (record) => {
    if (excess <= 0) return trimmed(record);
    excess -= sizeOf(record);
    return undefined;
  });
}

/**
 * Replaces or deletes each record, oldest first, but for those whose writes are still shown from them. It measures them
 * anew, unless `stopsEarly` ends it at the first batch that stays as it is.
 */
async function rewrite(
  { replica }: OutcomeParts,
  change: (record: OutcomesRecord) => OutcomesRecord | undefined,
  stopsEarly = false,
): Promise<void> {
  await replica.commit(['outcomes', 'keys'], async ({ tx, state }) => {
    const size = { outcomeBytes: 0, trimmedBytes: 0, keyBytes: sizeOf(await tx.getAll('keys')) };
    let freed = 0;
    for (let from: string | undefined = ''; from !== undefined;) {
      const records: OutcomesRecord[] = await tx.getAll('outcomes', from, BATCH + 1);
      const freedBefore = freed;
      from = records.splice(BATCH)[0]?.key;
      for (const record of records) {
        const next = isNeeded(state, record) ? record : change(record);
        const [before, after] = [sizeOf(record), next ? sizeOf(next) : 0];
        if (!next) tx.delete('outcomes', record.key);
        else if (after !== before) tx.put('outcomes', record.key, next);
        freed += before - after;
        size.outcomeBytes += after;
        if (next !== record) size.trimmedBytes += after;
      }
      if (stopsEarly && freed === freedBefore && !records[0]?.saves) break;
    }
    state.history = stopsEarly ? state.history && lessBy(state.history, freed) : size;
  });
}

function lessBy({ outcomeBytes, trimmedBytes, keyBytes }: HistorySize, freed: number): HistorySize {
  return { outcomeBytes: Math.max(outcomeBytes - freed, 0), trimmedBytes: Math.max(trimmedBytes - freed, 0), keyBytes };
}

function isNeeded({ acknowledged }: Readonly<StateRecord>, { key }: OutcomesRecord): boolean {
  return acknowledged.some(([needed]) => needed === key);
}
