import type { LogReader } from '../changes/reader';
import { includes } from '../changes/snapshot';
import type { Poll } from '../changes/tail';
import { deviceKey } from '../receipts/store';
import { cursorsFor, type PendingPull, type PullResult } from './pending';
import type { Interest } from './plan';

/**
 * An empty result, if the changes that the process remembers show that nothing has happened for this pull, so that
 * renewing a wait costs no statement. It may be older than the request: hold the pull on it, but send it only with a
 * later log position.
 */
export function emptyResultFromMemory(
  log: Pick<LogReader, 'recall' | 'mayHaveReceipts'>,
  poll: Poll | undefined,
  { caller, request, plan }: PendingPull,
  interests: readonly Interest[],
): PullResult | undefined {
  if (!poll || !plan.onlyCatchesUp || request.check || request.acknowledged?.length) return undefined;
  if (request.ranges.some(({ held }) => held!.cursor !== undefined)) return undefined;
  const cursors = cursorsFor(caller, poll.position, poll.structure);
  const since = cursors.verify(request.cursor);
  if (since === undefined || log.mayHaveReceipts(deviceKey(caller), since, poll.position)) return undefined;
  if (interests.some((interest) => interest.isTouchedBy(log.recall(since, poll.position, interest.slices)!)))
    return undefined;
  const position = includes(poll.position.snapshot, since) ? poll.position : { ...poll.position, snapshot: since };
  return { position, cursors, since, accessChanged: false, ranges: [], receipts: [], touched: [] };
}
