// `push` owns the applying of a device's writes: their order, their transactions, retries, and one receipt for each.
// It may use its subfolders, `receipts` and the folders below it, and what `PushDeps` lists. It never uses `pull`.
import {
  isProvisionalKey,
  isTemporaryKey,
  keysIn,
  LandfallError,
  parseOperations,
  PROTOCOL,
  temporaryKeysIn,
  type PushedWrite,
  type PushRequest,
  type PushResponse,
  type Receipt,
  type RowOperation,
} from '@landfall/shared';
import { inTransaction, shareOf } from '../connections/connection';
import { isDatabaseDown } from '../connections/db';
import type { Reservation } from '../memory/budget';
import { weighJson } from '../memory/weight';
import { readRealKeys } from '../receipts/real-keys';
import { readTouchedRows, selectorOn, underCurrentRules } from '../receipts/replay';
import { findReceipts, readHorizon, toReceipt, type StoredReceipt } from '../receipts/store';
import type { Caller } from '../rules/caller';
import { localSettings } from '../tables/settings';
import { HistoryNeeded } from './commit';
import type { PushDeps } from './deps';
import type { WriteGroups } from './groups';
import { loadUnmadeKeys } from './preview-keys';
import { PushRun } from './run';
import type { Postponement } from './running';
import { remember, withBriefLease, type PushState } from './state';
import { LockWaitBudget } from './transaction/locks';

/** The rows of a repeated write are read after a wait of at most this long for their table. */
const REPLAY_LOCK_MS = 750;

/** A push as it arrived. */
export interface IncomingPush {
  readonly request: PushRequest;
  /** The request's text. */
  readonly body: string;
  readonly memory: Reservation;
}

/** Applies a device's writes in order, each exactly once. */
export async function push(
  deps: PushDeps,
  groups: Pick<WriteGroups, 'settle'>,
  caller: Caller,
  { request, body, memory }: IncomingPush,
): Promise<PushResponse> {
  const { schema, counters } = deps;
  counters.pushes_total++;
  const state: PushState = {
    deps,
    caller,
    memory,
    startBytes: 0,
    receipts: new Map(),
    realKeys: new Map(),
    unmadeKeys: new Set(),
    locks: new LockWaitBudget(shareOf(deps.sequelize), deps.limits.queryMs),
  };
  const writes = [...new Map(request.writes.map((write) => [write.id, write])).values()];
  const checked = writes.map((write) => check(deps, write));
  // It brings the description of the tables up to date, in a process that no device pulls from.
  await deps.structure.signature();
  const run = new PushRun(state, groups, request.version > schema.version);
  for (let needsHistory = !standsAlone(checked, body); ; needsHistory = true) {
    if (needsHistory) state.horizon = await readHistory(state, writes, checked, body);
    state.startBytes = memory.bytes;
    try {
      await run.settleAll(writes, checked);
      break;
    } catch (error) {
      // It may also come from a repeat of this request, whose run this one has joined.
      if (!(error instanceof HistoryNeeded)) throw error;
    }
  }
  const horizon = state.horizon ?? (await withBriefLease(state, (db) => readHorizon(db, caller)));

  const answered = writes.flatMap(({ id }) => (run.postponed.has(id) ? [] : (state.receipts.get(id) ?? [])));
  const repeats = answered.filter(({ id }) => !run.fresh.has(id));
  const fresh = new Map(
    answered.flatMap((stored) => (run.fresh.has(stored.id) ? [[stored.id, toReceipt(stored)]] : [])),
  );
  const replays = await replay(state, repeats);
  for (const { id } of repeats) if (!replays.has(id)) run.postponed.set(id, 'deferred');
  counters.writes_replayed_total += replays.size;
  const postponed = (why: Postponement): string[] =>
    [...run.postponed].flatMap(([id, reason]) => (reason === why ? [id] : []));
  return {
    protocol: PROTOCOL,
    time: horizon.timeMs,
    receipts: answered.flatMap(({ id }) => fresh.get(id) ?? replays.get(id) ?? []),
    ...(run.postponed.size > 0 && { failed: postponed('failed'), deferred: postponed('deferred') }),
    ...(replays.size > 0 && { replayed: true }),
  };
}

function check(
  { schema, limits }: Pick<PushDeps, 'schema' | 'limits'>,
  write: PushedWrite,
): PushedWrite | LandfallError {
  try {
    return { ...write, operations: parseOperations(schema, write.operations, { limits }) };
  } catch (error) {
    if (error instanceof LandfallError) return error;
    throw error;
  }
}

/** Whether the push is one write that rests on no earlier one, so that its own transaction can read all that it needs. */
function standsAlone([write, ...others]: readonly (PushedWrite | LandfallError)[], body: string): boolean {
  if (!write || write instanceof LandfallError || others.length || write.after?.length || write.failures) return false;
  return (
    write.operations.every((each) => each.type !== 'mutate' && !each.baseWrites?.length) &&
    !keysIn(body).some((key) => isTemporaryKey(key) || isProvisionalKey(key))
  );
}

/** Takes note of the receipts, the real keys and the unmade keys that the writes name, and gives the device's horizon. */
function readHistory(
  state: PushState,
  writes: readonly PushedWrite[],
  checked: readonly (PushedWrite | LandfallError)[],
  body: string,
): ReturnType<typeof readHorizon> {
  const { caller, memory } = state;
  const baseWrites = checked.flatMap((write) =>
    write instanceof LandfallError ? [] : write.operations.flatMap((each) => (each as RowOperation).baseWrites ?? []),
  );
  const ids = [...new Set([...writes.flatMap(({ id, after }) => [id, ...(after ?? [])]), ...baseWrites])];
  // A device takes a 413 for a lone write as its refusal, so that write's own receipt must always be answered.
  const ownPrefix = writes.length === 1 ? `{"id":"${writes[0]!.id}"` : undefined;
  return withBriefLease(state, async (db) => {
    db.meter = (value) => void ((ownPrefix && value.startsWith(ownPrefix)) || memory.take(weighJson(value).bytes));
    remember(state, await findReceipts(db, caller, ids));
    for (const pair of await readRealKeys(db, caller, temporaryKeysIn(body))) state.realKeys.set(...pair);
    // Read last, so that a receipt pruned a moment ago is under the horizon.
    const horizon = await readHorizon(db, caller);
    await loadUnmadeKeys(db, state, keysIn(body), horizon.hasUnmadeKeys);
    return horizon;
  });
}

/** Earlier receipts as the user may see them now, by id; none if their rows cannot be read just now. */
async function replay(state: PushState, repeats: readonly StoredReceipt[]): Promise<Map<string, Receipt>> {
  const { schema, tables, limits } = state.deps;
  const access = state.caller.permissions.read;
  if (!repeats.length) return new Map();
  const begin = `BEGIN READ ONLY; ${localSettings(tables, { statementMs: limits.queryMs, lockMs: REPLAY_LOCK_MS })}`;
  try {
    const touched = await withBriefLease(state, (db) =>
      inTransaction(db, begin, () => readTouchedRows(selectorOn(db), schema, access, repeats)),
    );
    return new Map(repeats.map((stored) => [stored.id, underCurrentRules(stored, schema, access, touched)]));
  } catch (error) {
    if (isDatabaseDown(error)) throw error;
    state.caller.reporter.failure('Reading the rows of a repeated write failed', error);
    return new Map();
  }
}
