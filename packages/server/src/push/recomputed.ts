// Tells a value that a later run has worked out anew, such as the next position, from one that shows it chose another row.
import {
  fieldOf,
  hashText,
  textOf,
  tracesOf,
  type FieldJudge,
  type MadeRow,
  type Previewed,
  type RowJudge,
  type RunRows,
  type Trace,
} from '@landfall/shared';

/** The judge for the runs of one call. A field that differs between two runs on the same data says nothing of its row. */
export function judgeOfRuns(): RowJudge {
  const random = new Set<string>();
  let previous: readonly [rows: readonly MadeRow[], read: number | undefined] | undefined;
  return (previewed, run) => {
    const { rows, readings, hasReadUnrestricted } = run;
    if (previous?.[0].length === rows.length && previous[1] === readings.hash && !hasReadUnrestricted) {
      rows.forEach((row, i) => {
        for (const name of row.values.keys())
          if (textOf(row, name) !== textOf(previous![0][i]!, name)) random.add(`${row.collection.name} ${name}`);
      });
    }
    previous = [rows, readings.hash];
    return (some, name) =>
      random.has(`${some[0]!.collection.name} ${name}`) ? () => true : judgeField(previewed, run, some, name);
  };
}

/** The traces of `some` for which no equal one is left in `others`. */
function without(some: readonly Trace[], others: readonly Trace[]): Trace[] {
  const counts = new Map<number, number>();
  const count = (value: number, by: number): number => counts.set(value, (counts.get(value) ?? 0) + by).get(value)!;
  for (const [value] of others) count(value, 1);
  return some.filter(([value]) => count(value, -1) < 0);
}

/** Judges one field of the new rows of one collection, by all that the two runs wrote to it. */
function judgeField(previewed: Previewed, run: RunRows, rows: readonly MadeRow[], name: string): FieldJudge {
  const { readings, hasReadUnrestricted } = run;
  const { collection } = rows[0]!;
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

  return ([, shape], trace) => isArbitrary || (!isChoice && shape === trace[1]);
}
