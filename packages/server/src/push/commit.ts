import { hashText, parseTimestamp, type MutatorKeys, type PushedWrite } from '@landfall/shared';
import { shareOf } from '../connections/connection';
import type { TextRow } from '../connections/db';
import { weighJson } from '../memory/weight';
import { insertRealKeys } from '../receipts/real-keys';
import { horizonSql, insertReceipts, toHorizon, type StoredReceipt } from '../receipts/store';
import type { Countdown } from '../runtime/countdown';
import { literal } from '../sql/quote';
import { localSettings } from '../tables/settings';
import { applyWrites, type ApplyAttempt } from './apply-writes';
import type { PushDeps } from './deps';
import { ReceiptDraft } from './draft';
import { mutate } from './mutate';
import type { SentAction, Session } from './operations/apply';
import { OwnDeletes } from './operations/own-deletes';
import { callOf, previewKeysOf, storeUnmadeKeys } from './preview-keys';
import { SET_TIMEOUT_MS } from './sets';
import type { PushState } from './state';
import { applySettings, parseSettings, type SettingList } from './transaction/app-settings';
import { AppStatements } from './transaction/app-statements';
import { inPlainTransaction, inWriteTransaction } from './transaction/transaction';

/** One attempt to commit some writes. It is filled in as it goes, so that a failure can be explained. */
export interface CommitAttempt extends ApplyAttempt {
  /** Checks every deferrable constraint at the end, and not after each operation. */
  readonly defersConstraints?: boolean;
  /** Decides when the write counts as slow. */
  readonly clock?: Countdown;
  /** The keys for a mutator's new rows. They outlast the attempt, so that the next one can do better. */
  readonly keys?: MutatorKeys;
  readonly sentActions: SentAction[];
  statements?: AppStatements;
}

/** A request that repeats this one has got to some of its writes first. */
export class AlreadyAnswered extends Error {}

/** The push has left its device's history unread, and that has turned out to matter. Nothing has been written. */
export class HistoryNeeded extends Error {}

/** Applies writes and stores their receipts, in one transaction. Throws if any of them cannot be committed. */
export async function commitWrites(
  state: PushState,
  writes: readonly PushedWrite[],
  attempt: CommitAttempt,
): Promise<StoredReceipt[]> {
  const { deps, caller, realKeys, memory } = state;
  const { sequelize, appCode, limits, tables } = deps;
  const call = callOf(writes[0]!);
  const callApp: Session['callApp'] = (subject, run) =>
    appCode.run(subject, run, writes.length > 1 ? SET_TIMEOUT_MS : undefined);
  const settings = await prepare(state, writes, callApp);
  const slot = shareOf(sequelize).take({ purpose: 'write', owner: caller.userId });
  const free = await (attempt.clock?.except(slot) ?? slot);
  const [keysBefore, bytesBefore] = [realKeys.size, memory.bytes];
  const ids = writes.map(({ id }) => id);
  const isSerializable = Boolean(call);
  const opening = openingSql(state, ids, attempt, isSerializable);
  const { reporter } = caller;
  const setup = { sequelize, appCode, reporter, isSerializable, opening, statementMs: limits.queryMs, free };
  const transact = isPlain(deps, writes) ? inPlainTransaction : inWriteTransaction;
  let unmadeKeys: string[] = [];
  try {
    const committed = await transact(setup, async (db, [opened], transaction) => {
      const now = checkOpening(state, writes[0]!, opened!);
      const statements = (attempt.statements = new AppStatements(db, state.locks, await applySettings(db, settings)));
      db.meter = (value) => memory.take(weighJson(value).bytes);
      const context = { limits, realKeys };
      const session: Session = {
        db,
        transaction,
        user: caller.user,
        callApp,
        statements,
        now,
        context,
        sentActions: attempt.sentActions,
        ownDeletes: new OwnDeletes(db, deps.schema, caller),
      };
      const drafts = ids.map((id) => new ReceiptDraft(id));
      const result = call
        ? await mutate(deps, caller, session, call, attempt.keys!, drafts[0]!)
        : await applyWrites(state, session, writes, drafts, attempt);
      const receipts = drafts.map((draft) => draft.finish(result));
      await insertReceipts(db, caller, receipts, tables.encoding);
      await insertRealKeys(db, caller, [...realKeys].slice(keysBefore));
      if (call) unmadeKeys = await storeUnmadeKeys(db, state, writes[0]!, attempt.keys!);
      return receipts;
    });
    for (const key of previewKeysOf(writes[0]!)) state.unmadeKeys.delete(key);
    for (const key of unmadeKeys) state.unmadeKeys.add(key);
    return committed;
  } catch (error) {
    for (const temporary of [...realKeys.keys()].slice(keysBefore)) realKeys.delete(temporary);
    memory.shrinkTo(bytesBefore);
    throw error;
  }
}

/** Runs the app's code that the writes need and that needs no transaction, since it may want a connection itself. */
async function prepare(
  state: PushState,
  writes: readonly PushedWrite[],
  callApp: Session['callApp'],
): Promise<SettingList> {
  const { sequelize, schema, appCode, transactionSettings = () => ({}) } = state.deps;
  const { permissions, user } = state.caller;
  for (const operation of writes.flatMap(({ operations }) => operations)) {
    if (operation.type !== 'mutate') await permissions.write(schema.collections.get(operation.collection)!);
    // Nobody knows what a mutator will write, and a pool of one has nothing left for a rule that is evaluated later.
    else if (shareOf(sequelize).poolSize === 1)
      await Promise.allSettled([...schema.collections.values()].map((collection) => permissions.write(collection)));
  }
  const ask = (): Promise<SettingList> =>
    appCode.run('transactionSettings', () => transactionSettings(user)).then(parseSettings);
  return callApp('transactionSettings', () => (state.settings ??= ask()));
}

/** Whether it is one write that reaches no model and none of the app's functions, which may use Sequelize's transaction. */
function isPlain({ schema, tables }: PushDeps, writes: readonly PushedWrite[]): boolean {
  return (
    writes.length === 1 &&
    writes[0]!.operations.every((operation) => {
      const collection = operation.type === 'mutate' ? undefined : schema.collections.get(operation.collection)!;
      if (!collection || collection.validate || typeof collection.conflicts === 'function') return false;
      return !tables.of(collection).model;
    })
  );
}

/** Sets the transaction up, in one round trip. The lock makes another process's repeat wait, so that hooks run once. */
function openingSql(
  { deps, caller, locks, horizon }: PushState,
  ids: readonly string[],
  { defersConstraints }: CommitAttempt,
  isSerializable: boolean,
): string {
  const userId = literal(caller.userId);
  const receipts = `landfall.receipts WHERE user_id = ${userId} AND write_id = ANY(${literal(`{${ids.join()}}`)}::uuid[])`;
  // A serializable snapshot predates the wait for the lock, so there the receipt's primary key alone decides.
  const isAnswered = isSerializable ? 'false' : `EXISTS (SELECT FROM ${receipts})`;
  return `${localSettings(deps.tables, locks.own)}; ${defersConstraints ? 'SET CONSTRAINTS ALL DEFERRED;' : ''}
    SELECT pg_advisory_xact_lock(hashtextextended(${literal(ids[0]!)}, ${hashText(caller.userId)}));
    SELECT to_json(now()) #>> '{}', ${isAnswered}${horizon ? '' : `, ${horizonSql(userId, literal(caller.device))}`}`;
}

/** Gives the transaction's time, unless what {@link openingSql} selected keeps the writes from going on. */
function checkOpening(state: PushState, first: PushedWrite, [now, isAnswered, ...cells]: TextRow): string {
  if (!state.horizon) {
    const horizon = toHorizon(cells);
    if (horizon.hasUnmadeKeys || first.seenAt < horizon.prunedThroughMs) throw new HistoryNeeded();
    state.horizon = horizon;
  }
  if (isAnswered === 't') throw new AlreadyAnswered();
  return parseTimestamp(now!)!;
}
