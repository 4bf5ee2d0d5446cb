import {
  checkLimit,
  LandfallError,
  type Limits,
  type PullRequest,
  type RangeRequest,
  type SchemaModel,
} from '@landfall/shared';
import type { Changes } from '../changes/log';
import { slicesOf, type RowTopic, type Slices } from '../changes/slice';
import type { ReadAccess } from '../rules/read-access';
import { checkedReadSets } from './check';
import { parseRange, type Range } from './range';
import { ruleReadSets, type ReadSet } from './read-set';
import { topicsOf } from './topics';
import { readSetsOf } from './update-range';

/** What a pull is checked against. */
export interface PlanDeps {
  readonly schema: SchemaModel;
  readonly limits: Limits;
}

/** What a pull asks, without its cursors and digests, so that it stays the same from one pull to the next. */
export interface Question {
  readonly ranges: readonly RangeRequest[];
  readonly checked?: readonly string[];
  /** All of the above as JSON. */
  readonly text: string;
}

/** Some read sets, with the changes that may matter to them. */
export class Interest {
  readonly topics: readonly RowTopic[];
  readonly slices: Slices;
  /** Many pulls have the same plan, and each is asked about the same changes. */
  private last?: { readonly changes: WeakRef<Changes>; readonly isTouched: boolean };

  constructor(readonly readSets: readonly ReadSet[]) {
    const all = [...new Set(readSets.map(topicsOf))].flat();
    const nameOf = ({ collection, field, value }: RowTopic): string => `${collection.name} ${field?.name} ${value}`;
    this.topics = [...new Map(all.map((topic) => [nameOf(topic), topic])).values()];
    this.slices = slicesOf(
      readSets.map(({ collection }) => collection),
      all,
    );
  }

  /** Whether any of the changes may touch a row of the read sets. */
  isTouchedBy(changes: Changes): boolean {
    if (!changes.rows.size && !changes.invalidated.size) return false;
    if (this.last?.changes.deref() !== changes)
      this.last = { changes: new WeakRef(changes), isTouched: this.readSets.some((each) => each.isTouchedBy(changes)) };
    return this.last.isTouched;
  }
}

/** A question, checked under one reader's rules, with all that it listens to. Pulls that ask the same may share it. */
export interface PullPlan {
  readonly access: ReadAccess;
  readonly question: Question;
  /** Each range, or why it cannot be answered. For reconciliation, see {@link withDigests}. */
  readonly ranges: readonly (Range | LandfallError)[];
  /** The device holds every range and wants no more of it, so the changes since its cursors are the whole answer. */
  readonly onlyCatchesUp: boolean;
  /** The related rows that any of the user's read rules consult, whether or not a range needs them. */
  readonly accessReadSets: readonly ReadSet[];
  /** For each collection that the pull checks, all that the user can read of it; nothing if it is unknown. */
  readonly checked: ReadonlyMap<string, ReadSet | undefined>;
  /** The real key for each temporary one in the ranges. */
  readonly realKeys: ReadonlyMap<string, string>;
  readonly interest: Interest;
}

/** Closed ranges that catch up beside the open ones. */
const EXTRA_RANGES = 100;

/** The part of a request that its plan rests on. */
export function questionOf({ ranges: requested, check }: PullRequest): Question {
  const ranges = requested.map(({ query, held, fetch, total }) => ({
    query,
    fetch,
    total,
    held: held && {
      through: held.through,
      least: held.least,
      digests: held.digests.map((buckets) => (buckets.length ? [0] : [])),
    },
  }));
  return { ranges, checked: check?.collections, text: JSON.stringify([ranges, check?.collections]) };
}

/** A plan's range, with what the request says for its reconciliation. */
export function withDigests(range: Range, { held }: RangeRequest): Range {
  return held ? { ...range, held: { ...range.held!, digests: held.digests, most: held.most ?? undefined } } : range;
}

/** Checks a pull's ranges, translating the temporary keys in them. */
export function planPull(
  { schema, limits }: PlanDeps,
  access: ReadAccess,
  question: Question,
  realKeys: ReadonlyMap<string, string>,
): PullPlan {
  checkLimit(limits, 'openQueries', question.ranges.length - EXTRA_RANGES, 'The number of queries in a pull');
  const accessReadSets = access.granted.flatMap((collection) => ruleReadSets(access, collection));
  const readSets = accessReadSets.flatMap((readSet) => readSet.all);
  const ranges = question.ranges.map((requested) => {
    try {
      const range = parseRange(schema, requested, { limits, realKeys });
      readSets.push(...readSetsOf(access, range));
      return range;
    } catch (error) {
      if (error instanceof LandfallError) return error;
      throw error;
    }
  });
  const checked = checkedReadSets(schema, access, question.checked);
  for (const readSet of checked.values()) readSets.push(...(readSet?.all ?? []));
  const onlyCatchesUp = ranges.every(
    (range) => !(range instanceof LandfallError) && range.held && !range.fetch && range.total !== null,
  );
  return {
    access,
    question,
    ranges,
    onlyCatchesUp,
    accessReadSets,
    checked,
    realKeys,
    interest: new Interest(readSets),
  };
}
