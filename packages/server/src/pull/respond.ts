import { PROTOCOL, type PullResponse } from '@landfall/shared';
import type { LogPosition } from '../changes/cursor';
import type { PullResult } from './pending';
import type { NodeRows } from './range';

/** The JSON text of a `PullResponse` whose cursor stands at `position`. Rows stay PostgreSQL's own text. */
export function toResponseText(result: PullResult, rangesId?: string, position: LogPosition = result.position): string {
  const { cursors, accessChanged, receipts, touched, changed } = result;
  const head = {
    protocol: PROTOCOL,
    time: position.timeMs,
    cursor: cursors.sign(position.snapshot),
    epoch: cursors.epoch,
  };
  const needBuckets = result.ranges.flatMap(({ needsBuckets }, index) => (needsBuckets ? [index] : []));
  if (needBuckets.length)
    return JSON.stringify({ ...head, ranges: [], receipts: [], touched: [], needBuckets } satisfies PullResponse);
  const rest = { ...head, accessChanged: accessChanged || undefined, receipts, touched, changed, rangesId };
  return `${JSON.stringify(rest).slice(0, -1)},"ranges":${rangesText(result.ranges)}}`;
}

function rangesText(results: PullResult['ranges']): string {
  const updates = results.flatMap(({ nodes, ...rest }, index) => {
    if (!nodes && Object.values(rest).every((value) => value === undefined)) return [];
    return [withLists({ index, ...rest }, { nodes: nodes?.map(nodeText) })];
  });
  return `[${updates.join(',')}]`;
}

/** The answer to a short pull whose ranges this process does not remember. It is made without the database. */
export function needRangesText(): string {
  const nothing = { cursor: '', epoch: '', ranges: [], receipts: [], touched: [] };
  return JSON.stringify({ protocol: PROTOCOL, time: Date.now(), ...nothing, needRanges: true } satisfies PullResponse);
}

/** Roughly how long the rows of an answer's ranges are. */
export function charactersOf({ ranges }: PullResult): number {
  let characters = 0;
  for (const { put, left } of ranges.flatMap(({ nodes = [] }) => nodes))
    for (const rows of [put, left]) for (const row of rows) characters += row.length;
  return characters;
}

function nodeText({ put, left, gone, replace }: NodeRows): string {
  const unlessEmpty = <T>(items: T[]): T[] | undefined => (items.length ? items : undefined);
  return withLists({ gone: unlessEmpty(gone), replace }, { put: unlessEmpty(put), left: unlessEmpty(left) });
}

/** `values` as a JSON object, with arrays added whose items are JSON text already. */
function withLists(values: object, lists: Record<string, readonly string[] | undefined>): string {
  const added = Object.entries(lists).flatMap(([name, items]) => (items ? [`"${name}":[${items.join(',')}]`] : []));
  return `{${[JSON.stringify(values).slice(1, -1), ...added].filter(Boolean).join(',')}}`;
}
