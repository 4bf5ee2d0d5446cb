// Tells a value that a later run has worked out anew, such as the next position, from one that shows it chose another row.
import {
  cellOf,
  fieldOf,
  hashText,
  textOf,
  type CollectionModel,
  type FieldJudge,
  type MadeRow,
  type Previewed,
  type RowJudge,
  type RunRows,
  type Trace,
} from '@landfall/shared';

/** Where a trace's value lies beside those that were read from its field. */
const [AMONG, ABOVE, NEXT, UNREAD] = [0, 2, 3, 4];

/** UUIDs and timestamps hold every small number. */
const NO_SUBJECT = /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|\d{4}-\d\d-\d\dT[\d:.]+Z/g;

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
    return (some, name, traces) =>
      random.has(`${some[0]!.collection.name} ${name}`) ? () => true : judgeField(previewed, run, some, name, traces);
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
function judgeField(
  previewed: Previewed,
  run: RunRows,
  rows: readonly MadeRow[],
  name: string,
  now: readonly Trace[],
): FieldJudge {
  const { readings, hasReadUnrestricted } = run;
  const { collection } = rows[0]!;
  const before = previewed.rows
    .map(([owner, , , fields]) => owner === collection.name && fields[name])
    .filter(Array.isArray) as unknown as Trace[];
  const [gone, come] = [without(before, now), without(now, before)];
  // The next position is bound to equal some other small number, so there only a field of the same name is a source.
  const isSequence = [...before, ...now].every(([, , side]) => side === NEXT);
  const sourcesOf = (trace: Trace): number[] =>
    trace.slice(3).filter((cell) => !isSequence || fieldOf(cell) === fieldOf(cellOf(name)));
  const goneCells = new Set(gone.flatMap(sourcesOf));
  const goneFields = new Set([...goneCells].map(fieldOf));
  const held = new Set(
    Array.from(readings.rows.get(collection)?.values() ?? [], (row) => hashText(JSON.stringify(row[name] ?? null))),
  );
  const taken = gone.filter(([value]) => held.has(value));

  // The runs copied the same field from different rows: another product was low on stock.
  const isOtherSource = come
    .map(sourcesOf)
    .some(
      (cells) =>
        !cells.some((cell) => goneCells.has(cell)) &&
        (hasReadUnrestricted ? goneCells.size : cells.some((cell) => goneFields.has(fieldOf(cell)))),
    );
  // The preview's value has been taken, and was no step at one end of a sequence: another day was missing.
  const endOf = ([, , side]: Trace): number => (side === NEXT || side === UNREAD ? ABOVE : side);
  const isOtherGap = (hasReadUnrestricted ? gone : taken).some(
    (trace) => endOf(trace) === AMONG || come.some((other) => endOf(other) !== endOf(trace)),
  );
  // A number in a text may name what the row is for, as in "Reorder SKU1002".
  const isOtherSubject =
    collection.fields.get(name)!.kind === 'text' &&
    (hasReadUnrestricted
      ? gone.some(([, , side]) => side === UNREAD)
      : quotesNumber(
          rows.filter((_, i) => come.includes(now[i]!)).map((row) => textOf(row, name)),
          run,
          collection,
        ));
  const isChoice = !gone.length || !come.length || isOtherSource || isOtherGap || isOtherSubject;
  // No data can have led the runs apart, so this is chance, the clock, or the server's own version.
  const isArbitrary =
    (previewed.read === undefined || (previewed.read === readings.hash && !hasReadUnrestricted)) &&
    gone.length === now.length &&
    gone.length === before.length &&
    !goneCells.size &&
    !taken.length;

  return ([, shape], trace) => isArbitrary || (!isChoice && shape === trace[1]);
}

/** Whether one of `texts` holds a number that the run was given, or has read from another collection than `own`. */
function quotesNumber(texts: readonly string[], { readings }: RunRows, own: CollectionModel): boolean {
  const numbersIn = (text: string): number[] => (text.match(/\d+/g) ?? []).map(Number);
  const quoted = new Set(texts.flatMap(numbersIn));
  const holdsOne = (value: unknown): boolean =>
    numbersIn(JSON.stringify(value ?? null).replace(NO_SUBJECT, '')).some((number) => quoted.has(number));
  return (
    holdsOne(readings.args) ||
    [...readings.rows].some(([collection, rows]) => collection !== own && [...rows.values()].some(holdsOne))
  );
}
