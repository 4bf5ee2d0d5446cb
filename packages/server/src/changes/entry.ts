import { tupleId } from '@landfall/shared';
import { imageReader, type Image } from '../sql/images';
import type { Table } from '../tables/tables';

/** A row of `landfall.changes`. Its rows are left out where its table has too many to read. */
export type EntryRow = [
  id: string,
  source: string,
  xid: string,
  columns: string | null,
  oldRows: string | null,
  newRows: string | null,
];

/** A row as a statement found it or left it. */
export interface Version {
  readonly id: string;
  readonly image: Image;
  readonly isOld: boolean;
  readonly xid: bigint;
  /** The id of its entry, which is greater for a later statement. */
  readonly order: bigint;
}

type ImageReader = ReturnType<typeof imageReader>;

const lastReaders = new WeakMap<Table, { readonly columns: string; readonly read: ImageReader }>();

/** One statement's entry in the log. It is parsed once, however many pulls read it. */
export class Entry {
  readonly source: string;
  readonly xid: bigint;
  readonly newRows: string | null;
  private readonly id: string;
  private readonly columns: string | null;
  private readonly oldRows: string | null;
  private parsed?: readonly (readonly [Table, readonly Version[] | undefined])[];

  constructor([id, source, xid, columns, oldRows, newRows]: EntryRow) {
    this.id = id;
    this.source = source;
    this.xid = BigInt(xid);
    this.columns = columns;
    this.oldRows = oldRows;
    this.newRows = newRows;
  }

  /** The length of its texts. */
  get chars(): number {
    return (this.columns?.length ?? 0) + (this.oldRows?.length ?? 0) + (this.newRows?.length ?? 0);
  }

  /** The log has its rows, but they were not read. */
  get isCutShort(): boolean {
    return this.columns === '';
  }

  /** The old rows and then the new ones, as rows of `table`; nothing if the entry does not spell them out. */
  versions(table: Table): readonly Version[] | undefined {
    let found = this.parsed?.find(([each]) => each === table);
    if (!found) this.parsed = [...(this.parsed ?? []), (found = [table, this.parse(table)])];
    return found[1];
  }

  /** Where it does not spell out its rows, some values that each of them had or has; nothing if it does not say. */
  outlines(table: Table): Image[] | undefined {
    return this.images(table)?.flat();
  }

  private parse(table: Table): Version[] | undefined {
    const [order, { xid }] = [BigInt(this.id), this];
    const versions: Version[] = [];
    const sides = this.images(table);
    for (const [side, images] of sides?.entries() ?? []) {
      for (const image of images) {
        const id = tupleId(table.collection.key, image);
        if (id === undefined) return undefined;
        versions.push({ id, image, isOld: side === 0, xid, order });
      }
    }
    return sides && versions;
  }

  private images(table: Table): [old: Image[], new: Image[]] | undefined {
    const { columns, oldRows, newRows } = this;
    // The log also holds the rows that row security hides, and cannot tell them from the others.
    if (!columns || !(oldRows ?? newRows) || table.hidesRows) return undefined;
    if (lastReaders.get(table)?.columns !== columns)
      lastReaders.set(table, { columns, read: imageReader(table, JSON.parse(columns) as string[]) });
    const { read } = lastReaders.get(table)!;
    const readAll = (json: string | null): Image[] => (JSON.parse(json ?? '[]') as string[][]).map(read);
    return [readAll(oldRows), readAll(newRows)];
  }
}
