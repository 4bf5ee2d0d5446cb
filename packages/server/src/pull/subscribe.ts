import type { Changes } from '../changes/log';
import type { LogReader } from '../changes/reader';
import { includes } from '../changes/snapshot';
import type { Poll, Tail, Watch } from '../changes/tail';
import { deviceKey } from '../receipts/store';
import type { Caller } from '../rules/caller';
import { andThen, type Awaitable } from '../runtime/awaitable';
import type { FlatRuleCache } from './flat-rules';
import type { FlatPull } from './pending';
import type { Interest, PullPlan, Question } from './plan';
import type { Plans } from './plans';

/** What it takes to plan a pull and to watch for its changes. */
export interface SubscribeDeps {
  readonly tail: Pick<Tail, 'watch' | 'latest'>;
  readonly log: Pick<LogReader, 'recall'>;
  readonly plans: Pick<Plans, 'planFor'>;
  readonly flatRules: Pick<FlatRuleCache, 'of'>;
}

/** A pull's plans, and its watch if it may be held. */
export interface Subscription {
  readonly plan: PullPlan;
  readonly flat?: FlatPull;
  /** Any change that alters the pull's answer touches one of these. */
  readonly interests: readonly Interest[];
  readonly watch?: Watch;
}

/** Flat rules may be out of date, and so may the next if the tail has only just started. */
const MAX_TRIES = 3;

/**
 * Plans a pull, and with `mayHold` starts to watch. Where its rules cross relations it watches under flat rules, and
 * for a change to those, so that other tenants' writes do not wake it.
 */
export function subscribe(
  deps: SubscribeDeps,
  caller: Caller,
  question: Question,
  realKeys: ReadonlyMap<string, string>,
  mayHold: boolean,
  tries = 0,
): Awaitable<Subscription> {
  const { tail, log, plans, flatRules } = deps;
  const plan = plans.planFor(caller.permissions.read, question, realKeys);
  const followsLog = plan.onlyCatchesUp || question.checked || question.ranges.some(({ held }) => held);
  const mayFlatten = followsLog && plan.accessReadSets.length > 0 && tries < MAX_TRIES;
  return andThen(mayFlatten ? flatRules.of(plan.access) : undefined, (rules) => {
    const flat = rules && { rules, at: rules.at, plan: plans.planFor(rules.access, question, realKeys) };
    const interests = flat ? [flat.plan.interest, flat.rules.sources] : [plan.interest];
    return andThen(mayHold ? watchFor(tail, deviceKey(caller), interests) : undefined, (watch) => {
      if (!flat || !tail.latest || isRightAt(tail.latest, log, flat)) return { plan, flat, interests, watch };
      watch?.end();
      return subscribe(deps, caller, question, realKeys, mayHold, tries + 1);
    });
  });
}

function watchFor(tail: SubscribeDeps['tail'], device: string, interests: readonly Interest[]): Promise<Watch> {
  const isRelevant = (changes: Changes): boolean =>
    (changes.devices?.has(device) ?? true) || interests.some((interest) => interest.isTouchedBy(changes));
  const rows = interests.length === 1 ? interests[0]!.topics : interests.flatMap(({ topics }) => topics);
  return tail.watch(isRelevant, { device, rows });
}

/** Rules that are newer than the poll count as right: a change in between touches their sources, and ends the watch. */
function isRightAt({ position, structure }: Poll, log: SubscribeDeps['log'], { rules, at }: FlatPull): boolean {
  if (!rules.continuesIn(position, structure)) return rules.follow(undefined, at);
  if (includes(at, position.snapshot)) return true;
  return rules.follow(log.recall(at, position, rules.sources.slices), position.snapshot);
}
