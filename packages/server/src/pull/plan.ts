import { checkLimit, LandfallError, type CollectionModel, type PullRequest } from '@landfall/shared';
import type { Concerns, Topics } from '../changes/watchers';
import { deviceKey } from '../receipts/store';
import type { Caller, Service } from '../service';
import { ruleInterests, type Interest } from './interest';
import { parseRange, type Range } from './range';
import { topicsOf } from './topics';
import { interestsOf } from './update-range';

/** A pull, checked, with all that it listens to. */
export interface PullPlan {
  /** Each range, or why it cannot be answered. */
  readonly ranges: readonly (Range | LandfallError)[];
  /** The related rows that any of the user's read rules consult, whether or not a range needs them. */
  readonly accessInterests: readonly Interest[];
  /** The collections whose changes may matter. */
  readonly collections: ReadonlySet<CollectionModel>;
  /** The real key for each temporary one in the ranges. */
  readonly realKeys: ReadonlyMap<string, string>;
  readonly concerns: Concerns;
  readonly topics: Topics;
}

/** Closed ranges that catch up beside the open ones. */
const EXTRA_RANGES = 100;

/** Checks a pull's ranges, translating the temporary keys in them. */
export function planPull(
  { schema, limits }: Service,
  caller: Caller,
  request: PullRequest,
  realKeys: ReadonlyMap<string, string>,
): PullPlan {
  checkLimit(limits, 'openQueries', request.ranges.length - EXTRA_RANGES, 'The number of queries in a pull');
  const access = caller.permissions.read;
  const accessInterests = access.granted.flatMap((collection) => ruleInterests(access, collection));
  const interests = accessInterests.flatMap((interest) => interest.all);
  const ranges = request.ranges.map((requested) => {
    try {
      const range = parseRange(schema, requested, { limits, realKeys });
      interests.push(...interestsOf(access, range));
      return range;
    } catch (error) {
      if (error instanceof LandfallError) return error;
      throw error;
    }
  });
  const device = deviceKey(caller);
  return {
    ranges,
    accessInterests,
    collections: new Set(interests.map(({ collection }) => collection)),
    realKeys,
    topics: { device, rows: interests.flatMap(topicsOf) },
    concerns: (changes) =>
      (changes.devices?.has(device) ?? true) || interests.some((interest) => interest.isTouchedBy(changes)),
  };
}
