// Under load, simple writes of different users share a transaction, whose round trips are most of a write's cost.
import {
  hashText,
  keyId,
  parseTimestamp,
  withRealKeys,
  type CollectionModel,
  type PushedWrite,
  type RowOperation,
} from '@landfall/shared';
import { inTransaction, withConnection } from '../connections/connection';
import type { Db } from '../connections/db';
import type { Lease } from '../connections/lease';
import { SharedTransaction } from '../connections/shared-transaction';
import { horizonSql, insertReceiptsOfMany, toHorizon, type Horizon, type StoredReceipt } from '../receipts/store';
import { mostLists, multiplex } from '../sql/multiplex';
import { localSettings } from '../tables/settings';
import { applyWrites } from './apply-writes';
import { ReceiptDraft } from './draft';
import type { SentAction, Session } from './operations/apply';
import { OwnDeletes } from './operations/own-deletes';
import type { PushState } from './state';
import { AppStatements } from './transaction/app-statements';
import type { Action, TableWriter } from './writers/action';
import { sqlWriter } from './writers/sql-writer';

/** A write of one operation, which makes no row with a temporary key and runs none of the app's code. */
export interface Member {
  readonly state: PushState;
  readonly write: PushedWrite;
}

/** A row that is locked, or a slow statement, must not hold up the others for long. */
const TIMEOUTS = { statementMs: 250, lockMs: 20 };

/** A group's rows are outside the memory budget, so a group that reads more than this is given up. */
const MAX_CHARS = 1_000_000;

/**
 * Commits writes to one collection together, and gives the receipt of each that it has committed. The others have left
 * no trace, and must be tried alone. If it throws, that goes for all, though the commit may have succeeded.
 */
export function commitGroup(
  collection: CollectionModel,
  { sequelize, tables }: PushState['deps'],
  take: () => readonly Member[],
): Promise<(StoredReceipt | undefined)[]> {
  const work = (lease: Lease): Promise<(StoredReceipt | undefined)[]> => {
    const members = take();
    let chars = 0;
    lease.meter = (value) => {
      if ((chars += value.length) > MAX_CHARS) throw new RangeError('The rows are too large to share a transaction.');
    };
    const begin = `BEGIN ISOLATION LEVEL READ COMMITTED; ${localSettings(tables, TIMEOUTS)}; SELECT to_json(now()) #>> '{}'`;
    return inTransaction(lease, begin, async ([first]) => {
      const horizons = await admit(lease, collection, members);
      const shared = new SharedTransaction(lease);
      const group = sharingIn(shared, members[0]!.state, collection);
      const now = parseTimestamp(first![0]!)!;
      const applying = members.map((member, i) => horizons[i] && apply(member, lease, group, now));
      const outcomes = await Promise.allSettled(applying.map((each) => Promise.resolve(each)));
      await shared.close();
      const receipts = outcomes.map((outcome) => {
        if (outcome.status === 'rejected') throw outcome.reason;
        return outcome.value;
      });
      const owned = members.flatMap(({ state }, i) => (receipts[i] ? [[state.caller, receipts[i]] as const] : []));
      if (owned.length) await insertReceiptsOfMany(lease, owned, tables.encoding);
      for (const [i, { state }] of members.entries()) state.horizon ??= horizons[i];
      return receipts;
    });
  };
  return withConnection(sequelize, work, { purpose: 'write' });
}

// A receipt that is committed after this statement's snapshot fails the group later, by its primary key.
const ADMIT = `
  SELECT pg_try_advisory_xact_lock(hashtextextended(given.id, given.seed))
      AND NOT EXISTS (SELECT FROM landfall.receipts WHERE user_id = given.owner AND write_id = given.id::uuid OFFSET 0),
    ${horizonSql('given.owner', 'given.sender')}
  FROM unnest($1::text[], $2::int8[], $3::text[], $4::uuid[]) WITH ORDINALITY given(id, seed, owner, sender, place)
  ORDER BY place`;

/** The horizon of each member whose write is new, is at work nowhere else, and is the group's first to its row. */
async function admit(
  db: Db,
  collection: CollectionModel,
  members: readonly Member[],
): Promise<(Horizon | undefined)[]> {
  const given = members.map(({ state: { caller }, write }) => [
    write.id,
    hashText(caller.userId),
    caller.userId,
    caller.device,
  ]);
  const rows = await db.query(
    ADMIT,
    [0, 1, 2, 3].map((i) => given.map((each) => each[i])),
  );
  const taken = new Set<string>();
  return members.map(({ state, write }, i) => {
    const [isFree, ...cells] = rows[i]!;
    const horizon = toHorizon(cells);
    const id = keyId(collection, withRealKeys(collection, write.operations[0] as RowOperation, state.realKeys).key);
    const needsHistory = !state.horizon && (horizon.hasUnmadeKeys || write.seenAt < horizon.prunedThroughMs);
    if (isFree !== 't' || needsHistory || taken.has(id)) return undefined;
    taken.add(id);
    return horizon;
  });
}

/** Nothing if the write is refused before it has changed its row. A later failure is the whole group's. */
async function apply(
  { state, write }: Member,
  db: Lease,
  group: NonNullable<Session['group']>,
  now: string,
): Promise<StoredReceipt | undefined> {
  const { deps, caller, realKeys, locks } = state;
  const sentActions: SentAction[] = [];
  const session: Session = {
    db,
    group,
    user: caller.user,
    callApp: (subject, run) => deps.appCode.run(subject, run),
    statements: new AppStatements(db, locks),
    now,
    context: { limits: deps.limits, realKeys },
    sentActions,
    ownDeletes: new OwnDeletes(group.db, deps.schema, caller),
  };
  const drafts = [new ReceiptDraft(write.id)];
  try {
    await applyWrites(state, session, [write], drafts, { inSets: false });
    return drafts[0]!.finish(undefined);
  } catch (error) {
    if (sentActions.length) throw error;
    return undefined;
  }
}

/** Reading and writing for one member, merged with the same steps of the others. */
function sharingIn(
  shared: SharedTransaction,
  { caller }: PushState,
  collection: CollectionModel,
): NonNullable<Session['group']> {
  const { read } = caller.permissions;
  const table = read.tables.of(collection);
  const query = (text: string, values: readonly unknown[] = [], types?: readonly string[]): Promise<unknown[]> =>
    types
      ? shared
          .gather(text, values, (db, lists) => multiplex(db, text, types, lists), mostLists(values))
          .then(({ rows }) => rows)
      : shared.inTurn((db) => db.query(text, values));
  const merged =
    <Result>(type: keyof TableWriter) =>
    (actions: readonly Action[]): Promise<Result[]> => {
      const serve = async (db: Db, all: readonly Action[]): Promise<Result[]> =>
        ((await sqlWriter(db, read, table)[type](all)) ?? []) as Result[];
      // A writer needs a statement for each run of actions on the same columns.
      const kindOf = ({ values }: Action): string => `${type} ${Object.keys(values).join()}`;
      return Promise.all(actions.map((action) => shared.gather(kindOf(action), action, serve)));
    };
  const remove = merged('delete');
  return {
    db: { query } as Db,
    writer: {
      create: merged('create'),
      update: merged('update'),
      delete: (actions) => remove(actions).then(() => undefined),
    },
  };
}
