// Decides which rows of a later run are those of the first preview. docs/writes.md states the rule.
import { replaceKeys } from '../keys/key';
import { hashText } from '../keys/new-key';
import type { ParseContext } from '../values/parse';
import {
  textOf,
  tracesOf,
  type Trace,
  type MadeRow,
  type Previewed,
  type PreviewedRow,
  type RunRows,
} from './previewed';

/** Whether a later run may have worked out anew the value with the trace `before`, so that it is still the same row. */
export type FieldJudge = (before: Trace, now: Trace) => boolean;

/** Is asked once for each run, and then for the fields that differ, with the run's new rows of that collection and their traces. */
export type RowJudge = (
  previewed: Previewed,
  run: RunRows,
) => (rows: readonly MadeRow[], name: string, traces: readonly Trace[]) => FieldJudge;

/** Beyond this many pairs of rows, only a run that makes its rows in the preview's order is recognised. */
const MAX_PAIRS = 250_000;

/** How alike two rows are. `ALIKE` rows differ only in values that may be recomputed. */
const OTHER = 0;
const ALIKE = 1;
const EQUAL = 2;

/** For each row of `run` that is surely one of the preview's, the key that it had there. */
export function matchRows(
  preview: Previewed,
  run: RunRows,
  judge: RowJudge,
  realKeys: ParseContext['realKeys'],
): Map<MadeRow, PreviewedRow[2]> {
  const { rows } = run;
  const previewed = preview.rows;
  const pairs = new Map<MadeRow, PreviewedRow[2]>();
  /** For each key of the preview, the key under which this run has made that row; empty until that is known. */
  const keys = new Map<string, string>();
  const unpairAll = (): void => {
    pairs.clear();
    for (const [, , key] of previewed) keys.set(`${key}`, '');
  };
  const pair = (row: MadeRow, [, , key]: PreviewedRow): void => {
    pairs.set(row, key);
    keys.set(`${key}`, `${row.key}`);
  };
  const real = (key: string): string => realKeys?.get(key) ?? key;
  const hashes = new Map(
    rows.map((row) => {
      // Whether a key is kept must not tell a user what a hidden field holds.
      const fields = [...row.collection.fields.values()].filter(({ restricted }) => !restricted);
      const texts = fields.map(({ name }) => [name, textOf(row, name)] as const);
      return [row, texts.map(([name, text]) => [name, hashText(text), text] as const)];
    }),
  );

  const judgeField = judge(preview, run);
  const judged = new Map<string, readonly [FieldJudge, Map<MadeRow, Trace>]>();
  const isRecomputed = (row: MadeRow, name: string, before: Trace): boolean => {
    const field = `${row.collection.name} ${name}`;
    if (!judged.has(field)) {
      const some = rows.filter(({ collection }) => collection === row.collection);
      const traces = tracesOf(some, name, run.readings);
      judged.set(field, [judgeField(some, name, traces), new Map(traces.map((trace, i) => [some[i]!, trace]))]);
    }
    const [accepts, traces] = judged.get(field)!;
    const now = traces.get(row)!;
    // It was copied from the same cell, which has changed.
    return before.slice(3).some((cell) => now.includes(cell, 3)) || accepts(before, now);
  };
  const likeness = (row: MadeRow, [collection, , , fields]: PreviewedRow): number => {
    if (row.collection.name !== collection) return OTHER;
    let result = EQUAL;
    for (const [name, value, text] of hashes.get(row)!) {
      const before = fields[name];
      if (typeof before === 'string') {
        if (replaceKeys(before, (key) => real(keys.get(key) ?? key)) !== replaceKeys(text, real)) return OTHER;
      } else if (typeof before === 'number') {
        if (before !== value) return OTHER;
      } else if (typeof before === 'object' && before[0] !== value) {
        if (!isRecomputed(row, name, before)) return OTHER;
        result = ALIKE;
      }
    }
    return result;
  };

  // The usual case: the same rows in the same order. Rows that are equal can be told apart in no other way.
  const byPlace = new Map(previewed.map((before) => [`${before[0]} ${before[1]}`, before]));
  const names = new Set(previewed.map(([name]) => name));
  const inPlace = rows
    .filter(({ collection }) => names.has(collection.name))
    .map((row) => [row, byPlace.get(row.place)] as const);
  unpairAll();
  for (const [row, before] of inPlace) if (before) pair(row, before);
  if (inPlace.length === previewed.length && inPlace.every(([row, before]) => before && likeness(row, before)))
    return pairs;

  unpairAll();
  // The second round pairs the rows that refer to those of the first.
  for (const least of rows.length * previewed.length > MAX_PAIRS ? [] : [EQUAL, ALIKE, EQUAL, ALIKE]) {
    for (const before of previewed) {
      const [row, rival] = keys.get(`${before[2]}`) ? [] : rows.filter((each) => likeness(each, before) >= least);
      if (!row || rival || pairs.has(row)) continue;
      if (previewed.every((each) => each === before || likeness(row, each) < least)) pair(row, before);
    }
  }
  return pairs;
}
