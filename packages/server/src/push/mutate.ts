import {
  checkBytes,
  checkLimit,
  deepFreeze,
  LandfallError,
  parseMutatorValue,
  runMutator,
  type CollectionModel,
  type Json,
  type MutatorKeys,
  type MutatorStore,
  type PlainKey,
  type PlainRow,
  type PreviewedCall,
  type RowOperation,
} from '@landfall/shared';
import type { Db } from '../connections/db';
import type { Caller } from '../rules/caller';
import { withoutRules, type Permissions } from '../rules/permissions';
import type { Countdown } from '../runtime/countdown';
import { selectByKeys, selectNested } from '../sql/select';
import { checkUnaltered } from '../tables/altered';
import type { PushDeps } from './deps';
import { versionsOf, type ReceiptDraft } from './draft';
import { applySteps, type Session } from './operations/apply';
import { refusalFor } from './operations/refusals';
import { KeysMisplaced } from './preview-keys';
import { withSavepoint } from './transaction/transaction';

/** Runs a mutator with authority, inside the session's transaction, and gives what it returned. */
export async function mutate(
  { schema, mutators }: Pick<PushDeps, 'schema' | 'mutators'>,
  caller: Caller,
  session: Session,
  call: PreviewedCall,
  keys: MutatorKeys,
  draft: ReceiptDraft,
): Promise<Json | undefined> {
  const { db, context, callApp } = session;
  const transaction = session.transaction!;
  const userAccess = caller.permissions.read;
  let operations = 0;
  /** Rows that were written without the rules, and that the user could not see just then. */
  const unseen: [CollectionModel, PlainKey][] = [];
  // The mutator may catch an error, but a failure of the transaction itself must still end the write.
  let fatal: { error: unknown } | undefined;
  // The mutator's time is its own, without that of its reads and writes, unless there are so many that it may be a loop.
  let clock: Countdown | undefined;
  let untimedSteps = 2 * context.limits.writeOperations;
  const guarded = <T>(step: Promise<T>): Promise<T> =>
    (untimedSteps-- > 0 ? clock!.except(step) : step).catch((error: unknown) => {
      fatal ??= { error };
      throw error;
    });

  const visibleToUser = async (collection: CollectionModel, key: PlainKey): Promise<PlainRow | null> =>
    (await selectByKeys(db, userAccess, collection, [key]))[0]?.[1] ?? null;

  const write = async (
    permissions: Permissions,
    collection: CollectionModel,
    operation: RowOperation,
  ): Promise<void> => {
    const isUser = permissions.read === userAccess;
    if (isUser) checkLimit(context.limits, 'writeOperations', ++operations, 'The number of operations in a mutator');
    const seenBefore =
      isUser || (operation.type === 'create' && !operation.ifAbsent)
        ? null
        : await visibleToUser(collection, operation.key);
    const applied = (await applySteps(session, permissions, collection, [{ operation, stored: {} }]))[0]!;
    for (const [temporary, real] of applied.realKeys) context.realKeys.set(temporary, real);
    const versions = isUser
      ? versionsOf(applied)
      : ([seenBefore, await visibleToUser(collection, applied.key)] as const);
    draft.addFromMutator(applied, versions);
    if (!isUser && !versions[1] && call.previewed?.rows.length) unseen.push([collection, applied.key]);
  };

  /** Whether a key is kept must not tell a user what a hidden row holds, so such a row counts as having no values. */
  const forgetHiddenRows = async (): Promise<void> => {
    const names = new Set(call.previewed?.rows.map(([name]) => name));
    for (const [collection, key] of unseen) {
      if (!names.has(collection.name) || (await visibleToUser(collection, key))) continue;
      keys.noteWrite(collection, { type: 'delete', collection: collection.name, key, data: {} }, context);
    }
  };

  const storeFor = (permissions: Permissions): MutatorStore => ({
    get: (collection, key) =>
      guarded(selectByKeys(db, permissions.read, collection, [key]).then((rows) => deepFreeze(rows[0]?.[1] ?? null))),
    query: (query) => guarded(selectNested(db, permissions.read, query)),
    async write(collection, operation) {
      // A refused operation is undone by itself, in case the mutator catches the refusal and goes on.
      const refusal = await guarded(
        withSavepoint(db, transaction, () => write(permissions, collection, operation)).catch(
          async (error: unknown) => {
            const probe: Db['query'] = (text, values) => withSavepoint(db, transaction, () => db.query(text, values));
            return (await refusalFor(error, session.sentActions, probe)) ?? Promise.reject(error as Error);
          },
        ),
      );
      if (refusal) throw refusal;
    },
  });

  try {
    const [store, unrestricted] = [storeFor(caller.permissions), storeFor(withoutRules(userAccess))];
    const returned = await callApp(`The mutator ${call.name}`, (given) => {
      clock = given;
      return runMutator(call, { schema, context, mutators, keys, user: caller.user, store, unrestricted });
    });
    if (fatal) throw fatal.error;
    await forgetHiddenRows();
    if (!keys.settle(context)) throw new KeysMisplaced();
    await checkUnaltered(db, userAccess.tables.all);
    const subject = `The result of ${call.name}`;
    const result = parseMutatorValue(returned, subject, context);
    checkBytes(context.limits, 'writeBytes', JSON.stringify(result ?? null), subject);
    return result;
  } catch (error) {
    if (fatal) throw fatal.error;
    // A refusal may rest on a table that only looked empty.
    if (error instanceof LandfallError) await checkUnaltered(db, userAccess.tables.all);
    throw error;
  }
}
