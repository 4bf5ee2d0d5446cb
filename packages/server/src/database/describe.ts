import { ALWAYS, collectionNamed, type CollectionModel, type FieldModel, type SchemaModel } from '@landfall/shared';
import type { Db } from '../connections/db';
import { qualified } from '../sql/quote';
import { Tables, type Table } from '../tables/tables';
import { readCatalog, type Catalog, type CatalogTable } from './catalog';
import { driftOf } from './drift';
import { checkModel, deletionField, tableOfModel, type AppModel } from './models';

/** The app's own models, by collection. */
export type AppModels = Readonly<Record<string, AppModel | undefined>>;

/** A schema set against the database. */
export interface Description {
  /** The collections that have no drift. */
  readonly tables: Tables;
  readonly drift: readonly string[];
  readonly catalog: Catalog;
  /** The collections that have no table, with the name that it should have. */
  readonly missing: readonly { readonly collection: CollectionModel; readonly name: string }[];
}

/** Finds each collection's table and compares the two. It changes nothing and takes no table lock. */
export async function describe(db: Db, schema: SchemaModel, models: AppModels = {}): Promise<Description> {
  const modelOf = new Map(Object.entries(models).map(([name, model]) => [collectionNamed(schema, name), model]));
  const wanted = [...schema.collections.values()].map((collection) => {
    const model = modelOf.get(collection);
    if (model) checkModel(collection, model);
    const isDefaultName = collection.table === collection.name && !collection.tableSchema;
    const name = model && isDefaultName ? tableOfModel(model) : qualified(collection.tableSchema, collection.table);
    return { collection, model, name };
  });
  const catalog = await readCatalog(
    db,
    wanted.flatMap(({ name, model }) => (model ? [name, tableOfModel(model)] : [name])),
  );
  const tables: Table[] = [];
  const drift: string[] = [];
  const missing: Description['missing'][number][] = [];
  for (const { collection, model, name } of wanted) {
    const found = catalog.tables.get(name);
    const faults = driftOf(collection, name, found);
    if (found && model) faults.push(...modelDrift(catalog, collection, model, found));
    if (!found) missing.push({ collection, name });
    if (found && !faults.length) tables.push(toTable(collection, found, model?.unscoped(), deletionField(model)));
    drift.push(...faults);
  }
  return { tables: new Tables(tables, catalog), drift, catalog, missing };
}

/**
 * Reads the same tables again, for a running process. One that has drifted keeps its description, but for whether row
 * security applies to it.
 */
export async function describeAgain(db: Db, { all, names }: Tables): Promise<{ tables: Table[]; drift: string[] }> {
  const catalog = await readCatalog(db, names);
  const drift: string[] = [];
  const tables = all.map((table) => {
    const { collection, name, model, alive, columns } = table;
    const found = catalog.tables.get(name);
    const faults = driftOf(collection, name, found);
    drift.push(...faults);
    if (!found) return table;
    const isWhole = columns.every((column) => found.columns.some((each) => each.name === column.name));
    if (faults.length || !isWhole) return { ...table, hasPolicies: found.hasPolicies, hidesRows: found.hidesRows };
    return toTable(collection, found, model, alive.op === 'null' ? alive.field : undefined);
  });
  return { tables, drift };
}

function modelDrift(catalog: Catalog, collection: CollectionModel, model: AppModel, found: CatalogTable): string[] {
  if (catalog.tables.get(tableOfModel(model))?.name !== found.name) {
    return [`The model for ${collection.name} uses table ${tableOfModel(model)}, but the schema names ${found.name}.`];
  }
  const deletion = deletionField(model);
  if (!deletion || found.columns.some(({ name }) => name === deletion.column)) return [];
  return [`Column ${deletion.column} of table ${found.name} does not exist, but the paranoid model needs it.`];
}

function toTable(
  collection: CollectionModel,
  found: CatalogTable,
  model: AppModel | undefined,
  deletion: FieldModel | undefined,
): Table {
  const columns = [...collection.fields.values(), ...(deletion ? [deletion] : [])].map((field) => ({
    ...found.columns.find(({ name }) => name === field.column)!,
    field,
    collection,
  }));
  const insertsInSets = !model && !found.orderMatters;
  return {
    collection,
    name: found.name,
    bareName: found.bareName,
    hasPolicies: found.hasPolicies,
    referencedColumns: found.referencedColumns,
    hasRewriteRules: found.hasRewriteRules,
    skipsRedundantUpdates: found.skipsRedundantUpdates,
    hidesRows: found.hidesRows,
    columns,
    alive: deletion ? { op: 'null', field: deletion } : ALWAYS,
    model,
    insertsInSets,
    updatesInSets: insertsInSets && !found.otherUniqueIndexes,
  };
}
