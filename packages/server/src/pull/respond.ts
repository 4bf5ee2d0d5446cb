import { PROTOCOL, type PullResponse, type RangeUpdate } from '@landfall/shared';
import type { LogPosition } from '../changes/cursor';
import type { PullResult } from './pending';
import type { NodeRows } from './range';

/** The JSON text of a `PullResponse` whose cursor stands at `position`. Rows stay PostgreSQL's own text. */
export function toResponseText(result: PullResult, rangesId?: string, position: LogPosition = result.position): string {
  const { cursors, ranges, accessChanged, receipts, touched, changed } = result;
  const needBuckets = ranges.some(({ needsBuckets }) => needsBuckets)
    ? ranges.flatMap(({ needsBuckets }, index) => (needsBuckets ? [index] : []))
    : undefined;
  const rest: Omit<PullResponse, 'ranges'> = {
    protocol: PROTOCOL,
    time: position.timeMs,
    cursor: cursors.sign(position.snapshot),
    epoch: cursors.epoch,
    receipts: needBuckets ? [] : receipts,
    touched: needBuckets ? [] : touched,
    accessChanged: (!needBuckets && accessChanged) || undefined,
    changed: needBuckets ? undefined : changed,
    rangesId: needBuckets ? undefined : rangesId,
    needBuckets,
  };
  return `${JSON.stringify(rest).slice(0, -1)},"ranges":[${needBuckets ? '' : rangesText(ranges)}]}`;
}

/** The pulls that share their rows come one after the other. A long text is not kept, as no request pays for it. */
let last: { readonly results: PullResult['ranges']; readonly text: string } | undefined;
const MAX_KEPT_CHARS = 100_000;

function rangesText(results: PullResult['ranges']): string {
  if (last?.results === results) return last.text;
  const text = results
    .flatMap(({ nodes, through, total, partial, error }, index) => {
      const rest = JSON.stringify({ index, through, total, partial, error } satisfies RangeUpdate);
      if (nodes) return `${rest.slice(0, -1)},"nodes":[${nodes.map(nodeText).join()}]}`;
      return rest === `{"index":${index}}` ? [] : rest;
    })
    .join();
  last = text.length <= MAX_KEPT_CHARS ? { results, text } : undefined;
  return text;
}

/** The answer to a short pull whose ranges this process does not remember. It is made without the database. */
export function needRangesText(): string {
  const nothing = { cursor: '', epoch: '', ranges: [], receipts: [], touched: [] };
  return JSON.stringify({ protocol: PROTOCOL, time: Date.now(), ...nothing, needRanges: true } satisfies PullResponse);
}

/** Roughly how long the rows of an answer's ranges are. */
export function charactersOf({ ranges }: PullResult): number {
  let characters = 0;
  const count = (row: string): unknown => (characters += row.length);
  for (const { nodes } of ranges) nodes?.forEach(({ put, left }) => (put.forEach(count), left.forEach(count)));
  return characters;
}

function nodeText({ put, left, gone, replace }: NodeRows): string {
  const properties = [
    gone.length && `"gone":${JSON.stringify(gone)}`,
    replace && `"replace":${JSON.stringify(replace)}`,
    put.length && `"put":[${put.join()}]`,
    left.length && `"left":[${left.join()}]`,
  ];
  return `{${properties.filter(Boolean).join()}}`;
}
