// Tells a value that a later run has worked out anew, such as the next position, from one that shows it chose another row.
import { hashText } from '../keys/new-key';
import { tracesOf, type MadeRow, type Previewed, type RunRows, type Trace } from './previewed';
import { fieldOf } from './readings';

/** Whether a row of the later run may be the row for which the preview wrote a different value, with this trace. */
export type IsRecomputed = (row: MadeRow, before: Trace) => boolean;

/** The traces of `some` for which no equal one is left in `others`. */
function without(some: readonly Trace[], others: readonly Trace[]): Trace[] {
  const counts = new Map<number, number>();
  const count = (value: number, by: number): number => counts.set(value, (counts.get(value) ?? 0) + by).get(value)!;
  for (const [value] of others) count(value, 1);
  return some.filter(([value]) => count(value, -1) < 0);
}

/** Judges one field of the collection of `sample`, by all that the two runs wrote to it. */
export function judgeField(previewed: Previewed, run: RunRows, { collection }: MadeRow, name: string): IsRecomputed {
  const { readings, hasReadUnrestricted } = run;
  const rows = run.rows.filter((row) => row.collection === collection);
  const now = tracesOf(rows, name, readings);
  const before = previewed.rows
    .map(([owner, , , fields]) => owner === collection.name && fields[name])
    .filter(Array.isArray) as unknown as Trace[];
  const [gone, come] = [without(before, now), without(now, before)];
  const goneCells = new Set(gone.flatMap((trace) => trace.slice(3)));
  const goneFields = new Set([...goneCells].map(fieldOf));
  const held = new Set(
    Array.from(readings.rows.get(collection)?.values() ?? [], (row) => hashText(JSON.stringify(row[name] ?? null))),
  );
  const taken = gone.filter(([value]) => held.has(value));

  // The runs copied the same field from different rows: another product was low on stock.
  const isOtherSource = come.some(
    ([, , , ...cells]) =>
      !cells.some((cell) => goneCells.has(cell)) &&
      (hasReadUnrestricted ? goneCells.size : cells.some((cell) => goneFields.has(fieldOf(cell)))),
  );
  // The preview's value has been taken, and was no step at one end of a sequence: another day was missing.
  const isOtherGap = (hasReadUnrestricted ? gone : taken).some(
    ([, , side]) => !side || come.some((trace) => trace[2] !== side),
  );
  const isChoice = !gone.length || !come.length || isOtherSource || isOtherGap;
  // No data can have led the runs apart, so this is chance, the clock, or the server's own version.
  const isArbitrary =
    (previewed.read === undefined || (previewed.read === readings.hash && !hasReadUnrestricted)) &&
    gone.length === now.length &&
    gone.length === before.length &&
    !goneCells.size &&
    !taken.length;

  const traces = new Map(rows.map((row, i) => [row, now[i]!]));
  return (row, [, shape, , ...cells]) => {
    const trace = traces.get(row)!;
    return isArbitrary || cells.some((cell) => trace.includes(cell, 3)) || (!isChoice && shape === trace[1]);
  };
}
