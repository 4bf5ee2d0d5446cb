import {
  ALWAYS,
  keyId,
  mayMatch,
  mustMatch,
  NEVER,
  rowId,
  type CollectionModel,
  type FieldModel,
  type Filter,
  type PlainKey,
} from '@landfall/shared';
import type { Db } from '../connections/db';
import type { SharedTransaction } from '../connections/shared-transaction';
import { ReadAccess } from '../rules/read-access';
import { FilterSql } from '../sql/filter';
import { currentImage, type Image } from '../sql/images';
import { hashedRow, hasKey } from '../sql/rows';
import { identifier } from '../sql/quote';
import type { Column, Tables } from '../tables/tables';
import { NEEDS_STATEMENT } from './shared-statements';

/** A row as it is now. */
export interface SharedRow {
  readonly image: Image;
  /** The text of its `HashedRow` as the reader sees it; `null` if they may not. */
  readonly json: string | null;
}

/** Of the fields that a reader's rules may hide, those that they show in one row. That decides its text and its hash. */
type Shown = readonly (readonly [field: FieldModel, isShown: boolean])[];

/** The rows of one collection that are wanted with the same fields shown. */
interface Group {
  readonly access: ReadAccess;
  readonly collection: CollectionModel;
  /** A row that is too large has no `json`. */
  readonly rows: Map<string, SharedRow | undefined>;
  wanted: Map<string, PlainKey>;
  /** Resolves when all that is wanted so far has been read. */
  reading?: Promise<void>;
}

const MAX_KEYS = 1000;
const MAX_ROW_BYTES = 32 * 1024;
const TOO_MUCH = new RangeError('These rows are too many or too large for a shared snapshot.');

/** A field that a rule shows stands later in the row's text than one that has no rule. This is true, but not `ALWAYS`. */
const SHOWN_BY_RULE: Filter = { op: 'and', of: [] };

/** Whether SQL would find the filter true of the row. Throws `NeedsStatement` if its image does not tell. */
function judge(filter: Filter, image: Image): boolean {
  if (mustMatch(filter, image)) return true;
  if (mayMatch(filter, image)) throw NEEDS_STATEMENT;
  return false;
}

/**
 * Reads rows by key from one snapshot, for many readers. PostgreSQL reads, writes out and hashes each row once, and the
 * keys that are asked for at the same time share a statement. The rules are judged here.
 */
export class SharedRows {
  private readonly groups = new Map<string, Group>();

  constructor(
    private readonly snapshot: Pick<SharedTransaction, 'inTurn'>,
    private readonly tables: Tables,
  ) {}

  /** The collections that it has read from. */
  get collections(): CollectionModel[] {
    return [...this.groups.values()].map(({ collection }) => collection);
  }

  /**
   * Those of the rows that exist. Throws `NeedsStatement` if it cannot tell what the reader may see of one, and another
   * error if they are so many or so large that the other readers should not wait for them.
   */
  async read(access: ReadAccess, collection: CollectionModel, keys: readonly PlainKey[]): Promise<SharedRow[]> {
    if (keys.length > MAX_KEYS) throw TOO_MUCH;
    const [rule, hidden] = [access.rows(collection), [...access.hidden(collection)]];
    const withText = (row: SharedRow): SharedRow => {
      if (row.json === null) throw TOO_MUCH;
      return row;
    };
    // Where this guess is right, the first reading is the only one.
    const likely = hidden.map(([field, visible]) => [field, visible !== NEVER] as const);
    const found = await this.load(collection, likely, keys);
    if (!hidden.length)
      return found.map(([, row]) => (judge(rule, row.image) ? withText(row) : { image: row.image, json: null }));
    return Promise.all(
      found.map(async ([key, { image }]) => {
        if (!judge(rule, image)) return { image, json: null };
        const shown = hidden.map(([field, visible]) => [field, judge(visible, image)] as const);
        return withText((await this.load(collection, shown, [key]))[0]![1]);
      }),
    );
  }

  private async load(
    collection: CollectionModel,
    shown: Shown,
    keys: readonly PlainKey[],
  ): Promise<(readonly [PlainKey, SharedRow])[]> {
    const group = this.groupOf(collection, shown);
    const ids = keys.map((key) => keyId(collection, key));
    for (const [i, id] of ids.entries()) {
      if (group.rows.has(id)) continue;
      if (!group.wanted.size) group.reading = this.snapshot.inTurn((db) => readWanted(db, group));
      group.rows.set(id, undefined);
      group.wanted.set(id, keys[i]!);
    }
    await group.reading;
    return ids.flatMap((id, i) => (group.rows.get(id) ? [[keys[i]!, group.rows.get(id)!] as const] : []));
  }

  private groupOf(collection: CollectionModel, shown: Shown): Group {
    const name = [collection.name, ...shown.map(([field, isShown]) => `${field.name}:${isShown}`)].join();
    let group = this.groups.get(name);
    if (!group) {
      const fields = new Map(shown.map(([field, isShown]) => [field, isShown ? SHOWN_BY_RULE : NEVER]));
      const access = new ReadAccess(this.tables, new Map([[collection, { rows: ALWAYS, fields }]]));
      this.groups.set(name, (group = { access, collection, rows: new Map(), wanted: new Map() }));
    }
    return group;
  }
}

async function readWanted(db: Db, group: Group): Promise<void> {
  const { access, collection, rows, wanted } = group;
  group.wanted = new Map();
  const sql = new FilterSql(access);
  const table = sql.tables.of(collection);
  const image = currentImage(sql.tables, table);
  const { join, json } = hashedRow(sql, collection, 'r');
  const where = hasKey(sql, collection, 'r', [...wanted.values()]);
  const shown = table.columns.filter(({ field }) => access.field(field) !== NEVER);
  const small = `CASE WHEN ${shown.map(sizeSql).join(' + ')} <= ${MAX_ROW_BYTES} THEN (SELECT ${json} FROM (SELECT) one ${join}) END`;
  const text = `SELECT ${image.sql('r')}, ${small} FROM ${table.name} r WHERE ${where}`;
  for (const [cells, hashed] of await sql.statement.run(db, text)) {
    const row = { image: image.read(cells!), json: hashed ?? null };
    const id = rowId(collection, row.image);
    if (!wanted.has(id)) throw new Error(`The key of a row of ${collection.name} cannot be read from its image.`);
    rows.set(id, row);
  }
}

/** About how large a column's value is, without reading it. Of most types PostgreSQL knows only the compressed size. */
function sizeSql({ name, type, field }: Column): string {
  if (!['text', 'json', 'bytes', 'array', 'decimal'].includes(field.kind)) return '0';
  const column = `r.${identifier(name)}`;
  const isPlain = ['text', 'varchar', 'bytea'].includes(type.name);
  return `coalesce(${isPlain ? `octet_length(${column})` : `4 * pg_column_size(${column})`}::int8, 0)`;
}
