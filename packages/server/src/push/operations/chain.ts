// Edits to one row, each of which must be judged against the row as the last one left it, would wait for the database
// three times each. So their actions are guessed, carried out together, and then judged against the rows that they left.
import { jsonEqual } from '@landfall/shared';
import type { Permissions } from '../../rules/permissions';
import { withSavepoint } from '../transaction/transaction';
import type { Action } from '../writers/action';
import type { Applied, Session, StandIn } from './apply';
import { updateInTurn } from './chain-block';
import type { RowState } from './row-state';

/** Applies a transaction's writes from one position up to another, in turn. It forgets any earlier run of them. */
export type ApplyWrites = (from: number, to: number, standIn?: StandIn) => Promise<Applied | undefined>;

/** PostgreSQL holds every version of the row until the end, so larger chains go edit by edit. */
const MAX_VERSIONS_CHARS = 8_000_000;

/** The guess does not hold, as when a column rounds a sum. */
class GuessFailed extends Error {}

/**
 * Applies `count` writes that each edit the same row, with the outcomes that they would have in turn. Its table must
 * have no model and no trigger of the app's, since a guess may be undone. If it throws, the caller must roll back.
 */
export async function applyChain(
  session: Session,
  permissions: Permissions,
  count: number,
  apply: ApplyWrites,
): Promise<void> {
  const { collection, key, after: start } = (await apply(0, 1))!;
  try {
    if (!start) throw new GuessFailed();
    const guesses: Action[] = [];
    let chars = 0;
    const guess = (action: Action, row: RowState): RowState => {
      const [whole, visible] = [
        { ...row.whole, ...action.values },
        row.visible && { ...row.visible, ...action.values },
      ];
      chars += JSON.stringify(whole).length;
      if (action.type === 'create' || chars > MAX_VERSIONS_CHARS) throw new GuessFailed();
      return { ...row, whole, visible, version: String(guesses.push(action)) };
    };
    await apply(1, count, standInFrom(start, guess));

    await withSavepoint(session.db, session.transaction!, async () => {
      const rows = await updateInTurn(session, permissions, collection, key, guesses);
      let position = 0;
      const confirm = ({ type, values }: Action): RowState => {
        const guessed = guesses[position]!;
        if (type !== guessed.type || !jsonEqual(values, guessed.values)) throw new GuessFailed();
        return rows[position++]!;
      };
      await apply(1, count, standInFrom(start, confirm));
    });
  } catch (error) {
    if (!(error instanceof GuessFailed)) throw error;
    await apply(1, count);
  }
}

function standInFrom(row: RowState, next: (action: Action, row: RowState) => RowState): StandIn {
  const standIn = { row, write: (action: Action): RowState => (standIn.row = next(action, standIn.row)) };
  return standIn;
}
