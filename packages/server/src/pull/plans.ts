import type { ReadAccess } from '../rules/read-access';
import { RecentlyUsed } from '../runtime/recently-used';
import type { Tables } from '../tables/tables';
import { planPull, type PlanDeps, type PullPlan, type Question } from './plan';

/** The part of `memoryBytes` that the plans may take. */
const MEMORY_SHARE = 0.1;

// Estimates of a plan's heap.
const BYTES_FOR_A_CHARACTER = 8;
const BYTES_FOR_A_READ_SET = 1500;
const BYTES_FOR_A_TOPIC = 150;

/** The plans of recent pulls. A device asks the same again and again, and so do the others of its team. */
export class Plans {
  private readonly cache: RecentlyUsed<PullPlan>;

  constructor(
    private readonly deps: PlanDeps & { readonly tables: Tables },
    memoryBytes: number,
  ) {
    this.cache = new RecentlyUsed(MEMORY_SHARE * memoryBytes, () => deps.tables.all);
  }

  /** As {@link planPull}. Its `access` may be another reader's who sees the same. */
  planFor(access: ReadAccess, question: Question, realKeys: ReadonlyMap<string, string>): PullPlan {
    const { cache, deps } = this;
    const key = access.signature + question.text + (realKeys.size ? JSON.stringify([...realKeys]) : '');
    const known = cache.get(key);
    if (known) return known;
    const plan = planPull(deps, access, question, realKeys);
    const { readSets, topics } = plan.interest;
    const bytes =
      BYTES_FOR_A_CHARACTER * key.length + BYTES_FOR_A_READ_SET * readSets.length + BYTES_FOR_A_TOPIC * topics.length;
    return plan.onlyCatchesUp ? cache.set(key, plan, bytes) : plan;
  }
}
