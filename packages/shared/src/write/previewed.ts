// What a mutator's call remembers of the rows that its first preview made, so that later runs can recognise them.
import { isTemporaryKey, keysIn } from '../keys/key';
import { hashText } from '../keys/new-key';
import type { CollectionModel, SchemaModel } from '../schema/model';
import type { MutatorCall } from './operation';
import type { Cell, Readings } from './readings';

/**
 * A value that a later run may work out anew: its hash; the hash of its shape, which is the text without numbers and
 * booleans; where it lies beside the values that were read from its field (0 among them, 1 below, 2 above, 3 just
 * after the last, 4 if its collection was not read);
 * and the cells that it may have been copied from.
 */
export type Trace = readonly [value: number, shape: number, side: number, ...cells: Cell[]];

/**
 * Stands for one field's value. It is the hash of a value that must stay the same; a trace; or the JSON text of a value
 * that holds a key which may yet change.
 */
export type Fingerprint = number | Trace | string;

/** A key that the first preview made, as the `index`th of its collection, with what it wrote under that key. */
export type PreviewedRow = readonly [
  collection: string,
  index: number,
  key: string | number,
  fields: Readonly<Record<string, Fingerprint>>,
];

/** The new rows of a first preview. */
export interface Previewed {
  readonly rows: readonly PreviewedRow[];
  /** The hash of all that it read. Absent if it made no read. */
  readonly read?: number;
}

/** A call as it is stored and sent. Without `previewed`, the nth key of every run is the same, whatever its row. */
export interface PreviewedCall extends MutatorCall {
  readonly previewed?: Previewed;
}

/** A key that one run has made, with all that the run has written under it. */
export interface MadeRow {
  readonly collection: CollectionModel;
  readonly index: number;
  /** The collection's name and the index, as text. */
  readonly place: string;
  readonly key: string | number;
  /** By field name. In place of the key stands 1 if the row exists, and 0 if not. */
  readonly values: Map<string, unknown>;
}

/** What one run has made and read. */
export interface RunRows {
  readonly rows: readonly MadeRow[];
  readonly readings: Readings;
  /** It has also read without the rules. What it saw there must not show in the keys, so it is not in `readings`. */
  readonly hasReadUnrestricted?: boolean;
}

const MAX_CELLS = 4;
/** A call that makes more rows holds no traces, which would make it too long to send. */
const MAX_TRACED_ROWS = 500;

/** The JSON text of what a run wrote to a field. */
export function textOf({ values }: MadeRow, name: string): string {
  return JSON.stringify(values.get(name) ?? null);
}

/** The traces of what `rows`, the new rows of one collection, hold in a field. */
export function tracesOf(rows: readonly MadeRow[], name: string, readings: Readings): Trace[] {
  const numberIn = (value: unknown): number =>
    typeof value === 'string' ? parseFloat(value.replace(/[^\d.]/g, '')) : Number(value ?? NaN);
  const read = readings.rows.get(rows[0]!.collection);
  let [least, most] = [Infinity, -Infinity];
  read?.forEach((row) => {
    const number = numberIn(row[name]);
    if (number < least) least = number;
    if (number > most) most = number;
  });
  return rows.map((row) => {
    const [text, value] = [textOf(row, name), row.values.get(name)];
    const number = numberIn(value);
    const side = !read
      ? 4
      : number > most
        ? 2 + Number(number <= Math.max(most, 0) + rows.length)
        : Number(number < least);
    const shape = text.replace(/-?\d[\d.]*|true|false/g, '0');
    return [hashText(text), hashText(shape), side, ...(readings.cells.get(String(value)) ?? [])];
  });
}

/** Describes a first preview. */
export function describeRun(schema: SchemaModel, run: RunRows): Previewed {
  const keys = new Set<unknown>(run.rows.map(({ key }) => key));
  const collections = [...schema.collections.values()];
  const linked = collections
    .flatMap(({ relations }) => [...relations.values()])
    .flatMap(({ links }) => links.flatMap(({ from, to }) => [...from, ...to]));
  const described = new Map(run.rows.map((row) => [row, {} as Record<string, Fingerprint>]));
  for (const collection of collections) {
    const rows = run.rows.filter((row) => row.collection === collection);
    for (const field of collection.fields.values()) {
      const { name } = field;
      // What the preview left empty, the server may fill in.
      if (rows.every((row) => textOf(row, name) === 'null')) continue;
      const isFixed =
        run.rows.length > MAX_TRACED_ROWS || /(Id|_id)$/.test(name) || [...collection.key, ...linked].includes(field);
      const traces = isFixed ? [] : tracesOf(rows, name, run.readings);
      rows.forEach((row, i) => {
        const text = textOf(row, name);
        const mentioned = keysIn(text);
        described.get(row)![name] = mentioned.some((each) => keys.has(each) || isTemporaryKey(each))
          ? text
          : isFixed
            ? hashText(text)
            : (traces[i]!.slice(0, 3 + MAX_CELLS) as unknown as Trace);
      });
    }
  }
  return {
    rows: [...described].map(([{ collection, index, key }, fields]) => [collection.name, index, key, fields]),
    read: run.readings.hash,
  };
}
