import {
  isOrdered,
  parseDate,
  parseTimestamp,
  specialRank,
  type FieldModel,
  type Json,
  type PlainRow,
} from '@landfall/shared';
import type { Column, Table, Tables } from '../tables/tables';
import { identifier } from './quote';

/** A row's small values at one moment, whoever may see them. A value that was not recorded is absent. */
export type Image = PlainRow;

/** How a column is recorded: `short` drops long text, `time` avoids the writer's DateStyle. */
export type Recording = 'whole' | 'short' | 'time';

/** The columns that a trigger records. */
export type LoggedColumns = ReadonlyMap<string, Recording>;

const UNKNOWN = '\u0001';
const MAX_SHORT_BYTES = 128;

/** Types whose text follows the settings of whoever writes, so that it may not be the text that devices get. */
const STYLED_TYPES = [
  'interval',
  'money',
  ...['date', 'ts', 'tstz'].flatMap((of) => [`${of}range`, `${of}multirange`]),
];

/** Stands in an image for a value that was not recorded. Real text that equals it is merely taken as unknown. */
export const UNKNOWN_SQL = 'chr(1)';

/** The columns to record for every collection that `table` stores, added to those recorded `before`. */
export function loggedColumns(tables: Tables, table: string, before: LoggedColumns = new Map()): LoggedColumns {
  const relations = tables.all.flatMap(({ collection }) => [...collection.relations.values()]);
  const linking = new Set<FieldModel>(
    relations.flatMap(({ links }) => links.flatMap(({ from, to }) => [...from, ...to])),
  );
  const logged = new Map(before);
  for (const { field, name, type, collection } of tables.all.flatMap((each) =>
    each.name === table ? each.columns : [],
  )) {
    if (!isOrdered(field)) continue;
    const isWhole =
      field.kind !== 'text' || linking.has(field) || collection.key.includes(field) || logged.get(name) === 'whole';
    if (!isWhole && STYLED_TYPES.includes(type.name)) continue;
    logged.set(name, field.kind === 'date' || field.kind === 'timestamp' ? 'time' : isWhole ? 'whole' : 'short');
  }
  return logged;
}

/** An image as a text array. Every expression in it is valid whatever type a column is later changed to. */
export function imageSql(columns: LoggedColumns, reference: (column: string) => string): string {
  const cells = [...columns].map(([name, how]) => {
    const column = reference(name);
    if (how === 'time') return `to_json(${column}) #>> '{}'`;
    if (how === 'whole') return `${column}::text`;
    return shortCellSql(column);
  });
  return `ARRAY[${cells.map((cell) => `(${cell}) COLLATE "C"`).join(', ')}]`;
}

/** A column as it is recorded if it is `short`. */
export function shortCellSql(column: string): string {
  return `CASE WHEN octet_length(${column}::text) > ${MAX_SHORT_BYTES} THEN ${UNKNOWN_SQL} ELSE ${column}::text END`;
}

/** Turns the cells of an image, recorded for the named columns, into values of `table`'s fields. */
export function imageReader(table: Table, names: readonly string[]): (cells: readonly (string | null)[]) => Image {
  const positions = table.columns
    .map((column) => [column, names.indexOf(column.name)] as const)
    .filter(([, at]) => at >= 0);
  return (cells) => {
    const image: Record<string, Json> = {};
    for (const [column, at] of positions) {
      const cell = cells[at] as string | null;
      const value = cell === null ? null : cell === UNKNOWN ? undefined : readCell(column, cell);
      if (value !== undefined) image[column.field.name] = value;
    }
    return image;
  };
}

/** How to select the image of a row as it is now, and how to read the result. */
export interface CurrentImage {
  sql(alias: string): string;
  read(json: string): Image;
}

const currentImages = new WeakMap<Table, CurrentImage>();

/** The {@link CurrentImage} for a table. */
export function currentImage(tables: Tables, table: Table): CurrentImage {
  if (!currentImages.has(table)) {
    const columns = loggedColumns(tables, table.name);
    const read = imageReader(table, [...columns.keys()]);
    currentImages.set(table, {
      sql: (alias) => `to_json(${imageSql(columns, (name) => `${alias}.${identifier(name)}`)})::text`,
      read: (json) => read(JSON.parse(json) as string[]),
    });
  }
  return currentImages.get(table)!;
}

function readCell({ field, type }: Column, cell: string): Json | undefined {
  switch (field.kind) {
    case 'integer':
    case 'float':
      return specialRank(cell) ? cell : Number(cell);
    case 'boolean':
      return cell === 'true';
    case 'date':
      return parseDate(cell);
    case 'timestamp':
      return parseTimestamp(type.name === 'timestamp' && !cell.endsWith('infinity') ? `${cell}Z` : cell);
    default:
      return isOrdered(field) ? cell : undefined;
  }
}
