// `tables` owns the description of the app's tables, with what follows from their encoding, collations and types.
// It may query through a connection that it is handed, and knows nothing of users.
import type { CollectionModel, FieldModel, Filter } from '@landfall/shared';
import type { Model, ModelStatic } from 'sequelize';

/** A PostgreSQL type, seen through any domains. */
export interface SqlType {
  /** The name in `pg_type`, such as `int4`. */
  readonly name: string;
  /** The name to cast to, without a length or a precision. */
  readonly cast: string;
  /** An enum's labels, in order. */
  readonly labels?: readonly string[];
  readonly element?: SqlType;
}

/** A collation other than the database's own. */
export interface Collation {
  /** Quoted as in SQL. */
  readonly name: string;
  /** Only equal bytes are equal under it. */
  readonly isDeterministic: boolean;
}

/** The sequence that numbers a column. */
export interface Sequence {
  /** Quoted as in SQL. */
  readonly name: string;
  /** The role may select from it, and not merely take its numbers. */
  readonly isReadable: boolean;
}

/** What the catalog says of a column. */
export interface CatalogColumn {
  readonly name: string;
  readonly type: SqlType;
  /** The type as declared, with its domain and its length. */
  readonly declaredType: string;
  readonly notNull: boolean;
  readonly hasDefault: boolean;
  /** A generated column, which cannot be written. */
  readonly computed: boolean;
  /** A generated column that is computed when it is read. Triggers cannot see its values. */
  readonly isVirtual: boolean;
  /** Its collation already orders by code point, so that naming another would only keep an index from being used. */
  readonly ordersByCodePoint: boolean;
  readonly collation?: Collation;
  /** Given only where the column is part of a unique index, so that a number which is taken fails an insert. */
  readonly sequence?: Sequence;
}

/** A field with the column that stores it. */
export interface Column extends CatalogColumn {
  readonly field: FieldModel;
  readonly collection: CollectionModel;
}

/** A collection with the table that stores it. */
export interface Table {
  readonly collection: CollectionModel;
  /** Quoted and schema-qualified. It also names the table in the change log. */
  readonly name: string;
  /** Quoted, without the schema. */
  readonly bareName: string;
  /** Row security policies apply to the server's role. */
  readonly hasPolicies: boolean;
  /** Those policies may keep some rows from being selected. */
  readonly hidesRows: boolean;
  /** One for each field, and one for a `paranoid` model's deletion time. */
  readonly columns: readonly Column[];
  /** Rows that a `paranoid` model has not deleted. */
  readonly alive: Filter;
  readonly model?: ModelStatic<Model>;
  /** No trigger or constraint makes the outcome of writing many rows at once differ from writing them in turn. */
  readonly insertsInSets: boolean;
  readonly updatesInSets: boolean;
  /** The columns that foreign keys refer to, so that a change to them may go on into other tables. */
  readonly referencedColumns: readonly string[];
  /** It has a rule, made with CREATE RULE, that rewrites its updates. */
  readonly hasRewriteRules: boolean;
  /** It has the trigger `suppress_redundant_updates_trigger`. */
  readonly skipsRedundantUpdates: boolean;
}

/** What the database as a whole can do with text. */
export interface DatabaseTraits {
  /** `server_encoding`, such as `UTF8`. */
  readonly encoding: string;
  /** The collation `und-x-icu` can be used. */
  readonly hasIcu: boolean;
}

/** The tables behind a schema. A migration replaces its {@link Table} and {@link Column} objects, so do not keep them. */
export class Tables implements DatabaseTraits {
  readonly encoding: string;
  readonly hasIcu: boolean;
  private tables!: readonly Table[];
  private byCollection!: ReadonlyMap<CollectionModel, Table>;
  private byField!: ReadonlyMap<FieldModel, Column>;

  constructor(all: readonly Table[], { encoding, hasIcu }: DatabaseTraits) {
    this.encoding = encoding;
    this.hasIcu = hasIcu;
    this.replace(all);
  }

  get all(): readonly Table[] {
    return this.tables;
  }

  /** Each table's name once, however many collections it stores. */
  get names(): string[] {
    return [...new Set(this.tables.map(({ name }) => name))];
  }

  /** Takes a newer description of the same collections and fields. */
  replace(all: readonly Table[]): void {
    this.tables = all;
    this.byCollection = new Map(all.map((table) => [table.collection, table]));
    this.byField = new Map(all.flatMap(({ columns }) => columns.map((column) => [column.field, column] as const)));
  }

  of(collection: CollectionModel): Table {
    return this.byCollection.get(collection)!;
  }

  column(field: FieldModel): Column {
    return this.byField.get(field)!;
  }
}
