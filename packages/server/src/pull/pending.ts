// What a pull brings to a snapshot of the database, and what it takes from there.
import type { PullRequest } from '@landfall/shared';
import { Cursors, type LogPosition } from '../changes/cursor';
import type { Reservation } from '../memory/budget';
import type { Caller } from '../rules/caller';
import { oldestSnapshot } from './check';
import type { FlatRules } from './flat-rules';
import type { PullPlan } from './plan';
import type { PulledReceipts } from './receipts';
import type { RangeResult } from './update-range';

/** The same pull under flat rules. */
export interface FlatPull {
  readonly rules: FlatRules;
  /** A snapshot from before the pull is read at which the rules were right. */
  readonly at: string;
  readonly plan: PullPlan;
}

/** A pull that is waiting to be read from the database. */
export interface PendingPull {
  readonly caller: Caller;
  readonly request: PullRequest;
  /** Once the pull has been held, this stands for the cursors of the request and its ranges: nothing had changed for it until then. */
  readonly resumed?: { readonly epoch: string; readonly snapshot: string };
  readonly plan: PullPlan;
  readonly flat?: FlatPull;
  /** What the pull's request holds in memory. */
  readonly memory: Reservation;
}

/** The part of a result that does not depend on who asks. */
export interface Update {
  readonly accessChanged: boolean;
  /** One for each range of the request. */
  readonly ranges: readonly RangeResult[];
  /** The answer to the request's `check`, if it has one. */
  readonly changed?: readonly string[];
}

/** What one snapshot has to tell a device. */
export interface PullResult extends Update, PulledReceipts {
  readonly position: LogPosition;
  readonly cursors: Cursors;
  /** The snapshot of the request's cursor, if that was valid. */
  readonly since?: string;
}

/** The snapshots of a request's cursor and of each range's, where they are valid. */
export interface CursorSnapshots {
  readonly since?: string;
  readonly ranges: readonly (string | undefined)[];
  /** The oldest of the request's `check`. */
  readonly checked?: string;
}

/** Whether the device needs this result now, rather than when its wait runs out. */
export function hasUpdates({ since, accessChanged, receipts, ranges, changed }: PullResult): boolean {
  return (
    since === undefined || accessChanged || receipts.length > 0 || Boolean(changed?.length) || ranges.some(isUpdate)
  );
}

function isUpdate(result: RangeResult): boolean {
  return result.nodes !== undefined || Object.values(result).some((value) => value !== undefined);
}

/** The cursors that are valid for this user at this position in the log. */
export function cursorsFor({ userId, permissions }: Caller, position: LogPosition, structure: string): Cursors {
  return new Cursors(position, structure, userId, permissions.read);
}

/** Opens the cursors of a request. */
export function snapshotsOf({ request, resumed }: PendingPull, cursors: Cursors): CursorSnapshots {
  const since = resumed ? cursors.resume(resumed.epoch, resumed.snapshot) : cursors.open(request.cursor);
  const ranges = request.ranges.map(({ held }) =>
    resumed || held?.cursor === undefined ? since : cursors.open(held.cursor),
  );
  return { since, ranges, checked: oldestSnapshot(cursors, request.check) };
}
