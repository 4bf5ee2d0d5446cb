import type { PullRequest } from '@landfall/shared';
import type { LogPosition } from '../changes/cursor';
import type { LogReader } from '../changes/reader';
import { includes } from '../changes/snapshot';
import type { Poll } from '../changes/tail';
import { deviceKey } from '../receipts/store';
import { cursorsFor, type PendingPull, type PullResult } from './pending';
import type { Interest } from './plan';

const NONE: readonly never[] = [];

/**
 * An empty result, if the changes that the process remembers show that nothing has happened for this pull, so that
 * renewing a wait costs no statement. It may be older than the request: hold the pull on it, but send it only with a
 * later log position.
 */
export function emptyResultFromMemory(
  log: Pick<LogReader, 'recall' | 'mayHaveReceipts'>,
  poll: Poll | undefined,
  { caller, request, resumed, plan }: PendingPull,
  interests: readonly Interest[],
): PullResult | undefined {
  if (!poll || !plan.onlyCatchesUp || !resumesFromMemory(request)) return undefined;
  if (!resumed && request.ranges.some(({ held }) => held!.cursor !== undefined)) return undefined;
  const cursors = cursorsFor(caller, poll.position, poll.structure);
  const since = resumed ? cursors.vouch(resumed.epoch, resumed.snapshot) : cursors.verify(request.cursor);
  if (since === undefined || log.mayHaveReceipts(deviceKey(caller), since, poll.position)) return undefined;
  if (interests.some((interest) => interest.isTouchedBy(log.recall(since, poll.position, interest.slices)!)))
    return undefined;
  const position = includes(poll.position.snapshot, since) ? poll.position : atSnapshot(poll.position, since);
  return {
    position,
    cursors,
    since,
    ranges: NONE,
    accessChanged: false,
    changed: undefined,
    receipts: NONE,
    touched: NONE,
  };
}

/** Whether the pull asks nothing but what the changes since its last read can tell. */
export function resumesFromMemory({ check, acknowledged }: PullRequest): boolean {
  return !check && !acknowledged?.length;
}

function atSnapshot({ timeMs, history, secret, prunedXid }: LogPosition, snapshot: string): LogPosition {
  return { snapshot, timeMs, history, secret, prunedXid };
}
