import { withRealKeys, type PlainRow, type PushedWrite, type RowOperation } from '@landfall/shared';
import { ReceiptDraft, storedBy, versionsOf } from './draft';
import { applySteps, type Applied, type Session, type StandIn } from './operations/apply';
import { applyChain, type ApplyWrites } from './operations/chain';
import { VersionsError } from './operations/conflicts';
import { chainLength, setLength } from './sets';
import type { PushState } from './state';

/** How to apply some writes, and where to note what explains a failure. */
export interface ApplyAttempt {
  readonly inSets: boolean;
  /** The position, within its write, of the operation that conflicted. */
  conflictAt?: number;
  /** A set was refused. Applied in turn, an earlier row of it might have been refused first. */
  hasSetFailed?: boolean;
}

/** Applies the row operations of one write, or of several that form a set or a chain, and puts their drafts in `drafts`. */
export async function applyWrites(
  state: PushState,
  session: Session,
  writes: readonly PushedWrite[],
  drafts: ReceiptDraft[],
  attempt: ApplyAttempt,
): Promise<undefined> {
  const isChain =
    writes.length > 1 &&
    chainLength(
      state,
      writes.map(({ operations }) => operations[0] as RowOperation),
    ) > 1;
  const apply: ApplyWrites = (from, to, standIn) => {
    for (let i = from; i < to; i++) drafts[i] = new ReceiptDraft(writes[i]!.id);
    const knownLength = isChain ? 1 : writes.length > 1 ? writes.length : undefined;
    const byId = new Map(drafts.map((draft) => [draft.id, draft]));
    return applyOperations(state, session, writes.slice(from, to), byId, attempt, { knownLength, standIn });
  };
  await (isChain ? applyChain(session, state.caller.permissions, writes.length, apply) : apply(0, writes.length));
  return undefined;
}

/** Gives what became of the last operation. `drafts` are those of the whole transaction, by id. */
async function applyOperations(
  state: PushState,
  session: Session,
  writes: readonly PushedWrite[],
  drafts: ReadonlyMap<string, ReceiptDraft>,
  attempt: ApplyAttempt,
  { knownLength, standIn }: { knownLength?: number; standIn?: StandIn },
): Promise<Applied | undefined> {
  const { deps, caller, receipts, realKeys } = state;
  const owners = writes.flatMap(({ id, operations }) =>
    operations.map((_, position) => ({ draft: drafts.get(id)!, position })),
  );
  const operations = writes.flatMap((write) => write.operations as RowOperation[]);
  let last: Applied | undefined;
  for (let start = 0; start < operations.length;) {
    const collection = deps.schema.collections.get(operations[start]!.collection)!;
    const length = knownLength ?? (attempt.inSets ? await setLength(state, operations, start) : 1);
    const steps = operations.slice(start, start + length).map((given, i) => {
      const operation = withRealKeys(collection, given, realKeys);
      const earlier = (operation.baseWrites ?? []).map((id) => {
        const receipt = receipts.get(id);
        return receipt ? storedBy(receipt, collection, operation) : drafts.get(id)?.stored(collection, operation);
      });
      return {
        operation,
        stored: Object.assign({}, ...earlier, owners[start + i]!.draft.stored(collection, operation)) as PlainRow,
      };
    });
    const applied = await applySteps(session, caller.permissions, collection, steps, standIn).catch(
      (error: unknown) => {
        attempt.hasSetFailed = steps.length > 1;
        if (error instanceof VersionsError)
          attempt.conflictAt =
            owners[start + steps.findIndex(({ operation }) => operation === error.operation)]!.position;
        throw error;
      },
    );
    for (const [i, each] of applied.entries()) {
      for (const [temporary, real] of each.realKeys) realKeys.set(temporary, real);
      owners[start++]!.draft.add(each, versionsOf(each), steps[i]);
      last = each;
    }
  }
  return last;
}
