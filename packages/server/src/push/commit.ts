import { hashText, parseTimestamp, type MutatorKeys, type PushedWrite } from '@landfall/shared';
import { shareOf } from '../connections/connection';
import type { Db } from '../connections/db';
import { weighJson } from '../memory/weight';
import { insertRealKeys } from '../receipts/real-keys';
import { findReceipts, insertReceipts, type StoredReceipt } from '../receipts/store';
import type { Countdown } from '../runtime/countdown';
import { literal } from '../sql/quote';
import { localSettings } from '../tables/settings';
import { applyWrites, type ApplyAttempt } from './apply-writes';
import { ReceiptDraft } from './draft';
import { mutate } from './mutate';
import type { SentAction, Session } from './operations/apply';
import { OwnDeletes } from './operations/own-deletes';
import { callOf, previewKeysOf, storeUnmadeKeys } from './preview-keys';
import { SET_TIMEOUT_MS } from './sets';
import type { PushState } from './state';
import { applySettings, parseSettings, type SettingList } from './transaction/app-settings';
import { AppStatements } from './transaction/app-statements';
import { inWriteTransaction } from './transaction/transaction';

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
  const setup = { sequelize, appCode, reporter: caller.reporter, isSerializable: Boolean(call), free };
  let unmadeKeys: string[] = [];
  try {
    const committed = await inWriteTransaction(setup, async (db, transaction) => {
      db.statementMs = limits.queryMs;
      const ids = writes.map(({ id }) => id);
      const now = await begin(db, state, ids[0]!, attempt);
      // A serializable snapshot predates the wait for the lock, so there the receipt's primary key alone decides.
      if (!call && (await findReceipts(db, caller, ids)).length) throw new AlreadyAnswered();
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

/** Sets the transaction up and gives its time. The lock makes another process's repeat wait, so that hooks run once. */
async function begin(db: Db, state: PushState, writeId: string, { defersConstraints }: CommitAttempt): Promise<string> {
  const lock = `pg_advisory_xact_lock(hashtextextended(${literal(writeId)}, ${hashText(state.caller.userId)}))`;
  const [row] = await db.query(
    `${localSettings(state.deps.tables, state.locks.own)};
     ${defersConstraints ? 'SET CONSTRAINTS ALL DEFERRED;' : ''} SELECT to_json(now()) #>> '{}', ${lock}`,
  );
  return parseTimestamp(row![0]!)!;
}
