import { LandfallError } from '@landfall/shared';
import { includes, parseSnapshot } from '../changes/snapshot';
import type { Poll } from '../changes/tail';
import { cursorsFor, type Answer, type Question } from './answer';
import type { Range } from './range';

/**
 * An empty answer, if the tail's memory shows that the database has no other, so that a pull which only renews its
 * wait costs no statement. It may be older than the request: hold the pull on it, but send it only with a later moment.
 */
export function presumeQuiet(poll: Poll | undefined, { caller, request, plan }: Question): Answer | undefined {
  if (!poll || request.acknowledged?.length || !plan.ranges.every(onlyWaits)) return undefined;
  const cursors = cursorsFor(caller, poll.moment, poll.structure);
  const since = cursors.verify(request.cursor);
  if (since === undefined || !poll.recent.isQuietSince(parseSnapshot(since), plan.concerns)) return undefined;
  const isPollLater = includes(parseSnapshot(poll.moment.snapshot), parseSnapshot(since));
  const moment = isPollLater ? poll.moment : { ...poll.moment, snapshot: since };
  return { moment, cursors, since, accessChanged: false, ranges: [], receipts: [], touched: [] };
}

function onlyWaits(range: Range | LandfallError): boolean {
  if (range instanceof LandfallError || !range.held) return false;
  return range.held.cursor === undefined && !range.fetch && range.total !== null;
}
