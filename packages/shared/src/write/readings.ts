// What one run of a mutator was given and has read, indexed so that a value which it wrote can be traced back.
import { rowId } from '../keys/key';
import { hashText } from '../keys/new-key';
import type { CollectionModel } from '../schema/model';
import type { Json, PlainRow } from '../values/json';

/** The rows that one read gave, with their included relations. */
export type Read = readonly [CollectionModel, readonly PlainRow[]];

/** A place that held a value: a hash of the field's name times 2^32, plus a hash of the row. */
export type Cell = number;

/** The part of a cell that stands for its field. */
export function fieldOf(cell: Cell): number {
  return Math.floor(cell / 2 ** 32);
}

/** The cell of a field in the row that `row` names. */
export function cellOf(field: string, row = ''): Cell {
  return (hashText(field) >>> 16) * 2 ** 32 + hashText(row);
}

/** The arguments and the reads of one run. */
export class Readings {
  /** The same for two runs that read the same values. Absent if the run read nothing at all. */
  hash?: number;
  /** For each collection that was read, its rows, without those that the run made. */
  readonly rows = new Map<CollectionModel, Map<string, PlainRow>>();
  /** For each value, as text, the cells that hold it. */
  readonly cells = new Map<string, Set<Cell>>();

  constructor(
    readonly args: Json | undefined,
    reads: readonly Read[],
    private readonly isOwn: (collection: CollectionModel, row: PlainRow) => boolean,
  ) {
    this.addValue('', args);
    for (const read of reads) this.addRows(...read);
  }

  private addRows(collection: CollectionModel, rows: readonly PlainRow[]): void {
    const known = this.rows.get(collection) ?? new Map<string, PlainRow>();
    this.rows.set(collection, known);
    this.hash ??= 0;
    for (const row of rows) {
      const id = rowId(collection, row);
      const isNew = !known.has(id) && !this.isOwn(collection, row);
      if (isNew) known.set(id, row);
      for (const [name, value] of Object.entries(row)) {
        const relation = collection.relations.get(name);
        if (relation) this.addRows(relation.target, [value ?? []].flat() as PlainRow[]);
        else if (isNew) {
          this.hash = (this.hash + hashText(id + name + JSON.stringify(value))) >>> 0;
          this.addValue(name, value, collection.name + id);
        }
      }
    }
  }

  /** A value with no `row` is its own cell, since its place in a list or in the arguments says nothing. */
  private addValue(field: string, value: unknown, row?: string): void {
    if (value && typeof value === 'object') {
      for (const [name, part] of Object.entries(value)) this.addValue(Array.isArray(value) ? field : name, part);
    } else if (value !== null) {
      const text = String(value as string);
      this.cells.set(text, (this.cells.get(text) ?? new Set<Cell>()).add(cellOf(field, row ?? text)));
    }
  }
}
