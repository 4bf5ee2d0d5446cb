import {
  BLOCKED,
  fromErrorData,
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
import { readRealKeys } from '../receipts/real-keys';
import { readTouchedRows, underCurrentRules } from '../receipts/replay';
import { findReceipts, readHorizon, toReceipt, type StoredReceipt } from '../receipts/store';
import type { Caller, Service } from '../service';
import { localSettings, withConnection, withTransaction } from '../sql/connection';
import { setLength } from './sets';
import { refuse, settleAlone, settleTogether, type Postponement } from './settle';
import { remember, type PushState } from './state';

/** A push stops taking up further writes after this long; the device sends the rest again. */
const TIME_BUDGET_MS = 5000;

/** Applies a device's writes in order, each exactly once. `body` is the request's text. */
export async function push(
  service: Service,
  caller: Caller,
  request: PushRequest,
  body: string,
): Promise<PushResponse> {
  const { sequelize, schema, counters } = service;
  counters.pushes_total++;
  const state: PushState = { service, caller, receipts: new Map(), realKeys: new Map() };
  const writes = [...new Map(request.writes.map((write) => [write.id, write])).values()];
  const checked = writes.map((write) => check(service, write));
  const horizon = await withConnection(sequelize, async (db) => {
    const baseWrites = checked.flatMap((write) =>
      write instanceof LandfallError
        ? []
        : write.operations.flatMap((operation) => (operation as RowOperation).baseWrites ?? []),
    );
    remember(
      state,
      await findReceipts(db, caller, [
        ...new Set([...writes.flatMap(({ id, after }) => [id, ...(after ?? [])]), ...baseWrites]),
      ]),
    );
    for (const pair of await readRealKeys(db, caller, temporaryKeysIn(body))) state.realKeys.set(...pair);
    // Read last, so that a receipt pruned a moment ago is under the horizon.
    return readHorizon(db, caller);
  });

  const run = new PushRun(state, horizon.prunedThroughMs, request.version > schema.version);
  await run.settleAll(writes, checked);

  const answered = writes.flatMap(({ id }) => state.receipts.get(id) ?? []);
  const repeats = answered.filter(({ id }) => !run.fresh.has(id));
  counters.writes_replayed_total += repeats.length;
  const access = caller.permissions.read;
  const touched = repeats.length
    ? await withTransaction(sequelize, `BEGIN READ ONLY; ${localSettings(service.limits.queryMs)}`, (db) =>
        readTouchedRows(db, schema, access, repeats),
      )
    : undefined;
  const postponed = (why: Postponement): string[] =>
    [...run.postponed].flatMap(([id, reason]) => (reason === why ? [id] : []));
  return {
    protocol: PROTOCOL,
    time: horizon.timeMs,
    receipts: answered.map((stored): Receipt =>
      run.fresh.has(stored.id) ? toReceipt(stored) : underCurrentRules(stored, schema, access, touched!),
    ),
    ...(run.postponed.size > 0 && { failed: postponed('failed'), deferred: postponed('deferred') }),
    ...(repeats.length > 0 && { replayed: true }),
  };
}

function check({ schema, limits }: Service, write: PushedWrite): PushedWrite | LandfallError {
  try {
    return { ...write, operations: parseOperations(schema, write.operations, { limits }) };
  } catch (error) {
    if (error instanceof LandfallError) return error;
    throw error;
  }
}

class PushRun {
  /** The writes that got their receipts in this request. */
  readonly fresh = new Set<string>();
  readonly postponed = new Map<string, Postponement>();

  constructor(
    private readonly state: PushState,
    private readonly prunedThroughMs: number,
    private readonly isFromNewerApp: boolean,
  ) {}

  async settleAll(writes: readonly PushedWrite[], checked: readonly (PushedWrite | LandfallError)[]): Promise<void> {
    const deadlineMs = performance.now() + TIME_BUDGET_MS;
    const singles = checked.map((write) => {
      const [operation, ...others] = write instanceof LandfallError ? [] : write.operations;
      return others.length || operation?.type === 'mutate' ? undefined : operation;
    });
    // A set that fails is halved until the write at fault stands alone, and the sets after it grow again.
    let mostInSet = writes.length;
    for (let start = 0; start < writes.length && performance.now() < deadlineMs;) {
      const candidates = singles.slice(start, start + mostInSet);
      const length = await setLength(this.state, candidates, 0).catch(() => 1);
      const set = checked.slice(start, start + length) as PushedWrite[];
      const obstacle = set.findIndex(
        (write) => length === 1 || this.state.receipts.has(write.id) || this.obstacleTo(write),
      );
      if (obstacle >= 0) set.length = obstacle;
      if (set.length < 2) {
        await this.settle(writes[start]!, checked[start++]!);
        mostInSet *= 2;
      } else {
        const receipts = await settleTogether(this.state, set);
        this.record(receipts ?? []);
        start += receipts?.length ?? 0;
        mostInSet = receipts ? mostInSet * 2 : set.length >> 1;
      }
    }
  }

  private async settle(write: PushedWrite, checked: PushedWrite | LandfallError): Promise<void> {
    if (this.state.receipts.has(write.id)) return;
    // During a rolling deploy, a newer app's write may be valid for the next process that it reaches.
    const invalidity =
      checked instanceof LandfallError && this.isFromNewerApp && checked.code === 'invalid' ? 'deferred' : checked;
    const next = this.obstacleTo(write) ?? invalidity;
    const outcome =
      next === 'deferred'
        ? next
        : await (next instanceof LandfallError ? refuse(this.state, write, next) : settleAlone(this.state, next));
    if (typeof outcome === 'string') this.postponed.set(write.id, outcome);
    else if (outcome) this.record([outcome]);
  }

  private obstacleTo({ after, seenAt }: PushedWrite): LandfallError | 'deferred' | undefined {
    if (after?.some((id) => this.state.receipts.get(id)?.error)) return fromErrorData(BLOCKED);
    if (after?.some((id) => this.postponed.has(id))) return 'deferred';
    if (seenAt >= this.prunedThroughMs) return undefined;
    return new LandfallError(
      'invalid',
      'This write is older than the receipts that the server keeps, so it may have been applied already. Check the data, then retry or dismiss it.',
    );
  }

  private record(receipts: readonly StoredReceipt[]): void {
    const { counters, tail } = this.state.service;
    remember(this.state, receipts);
    for (const { id, error } of receipts) {
      this.fresh.add(id);
      counters[error ? 'writes_refused_total' : 'writes_committed_total']++;
    }
    if (receipts.length) tail.poke();
  }
}
