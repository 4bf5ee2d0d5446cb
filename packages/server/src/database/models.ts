import { invalid, type CollectionModel, type FieldModel } from '@landfall/shared';
import type { Model, ModelStatic } from 'sequelize';
import { qualified } from '../sql/quote';

/** One of the app's own Sequelize models. */
export type AppModel = ModelStatic<Model>;

/** The name of the model's attribute that is stored in `column`. */
export function attributeFor(model: AppModel, column: string): string | undefined {
  return Object.entries(model.getAttributes()).find(([name, attribute]) => (attribute.field ?? name) === column)?.[0];
}

/** The model's table, quoted as in SQL. */
export function tableOfModel(model: AppModel): string {
  const name = model.getTableName();
  return typeof name === 'string' ? qualified(undefined, name) : qualified(name.schema, name.tableName);
}

/** A field for the column in which a `paranoid` model marks deleted rows. It is no field of any row that is sent. */
export function deletionField(model: AppModel | undefined): FieldModel | undefined {
  if (!model?.options.paranoid || !model.options.timestamps) return undefined;
  const attribute = typeof model.options.deletedAt === 'string' ? model.options.deletedAt : 'deletedAt';
  const column = model.getAttributes()[attribute]?.field;
  return column === undefined ? undefined : { name: '(deleted at)', column, kind: 'timestamp', nullable: true };
}

/** Refuses a model whose meaning syncing would ignore. */
export function checkModel(collection: CollectionModel, model: AppModel): void {
  const subject = `The model for ${collection.name}`;
  if (typeof model?.getAttributes !== 'function') throw invalid(`${subject} is not a Sequelize model.`);
  const scope = (model as { _scope?: Record<string, unknown> })._scope ?? {};
  const narrowing = Object.keys(scope).filter(
    (option) => option !== 'order' && !keepsFields(collection, model, option, scope[option]),
  );
  if (narrowing.length) {
    throw invalid(
      `${subject} has a default scope with ${narrowing.join(', ')}, which syncing cannot follow. ` +
        `Pass ${model.name}.unscoped(), and say the same in the read rules.`,
    );
  }
  const lacking = collection.key.find((field) => !attributeFor(model, field.column));
  if (lacking) throw invalid(`${subject} has no attribute for the key column ${lacking.column}.`);
  const deletion = deletionField(model);
  if (deletion && model.getAttributes()[attributeFor(model, deletion.column)!]!.defaultValue != null) {
    throw invalid(`${subject} is paranoid with a default for ${deletion.column}. Only null can mark a live row.`);
  }
}

/** A scope that only leaves out columns which the schema leaves out too is honoured as it is. */
function keepsFields(collection: CollectionModel, model: AppModel, option: string, value: unknown): boolean {
  if (option !== 'attributes') return false;
  const { exclude = [] } = value as { exclude?: string[] };
  return [...collection.fields.values()].every((field) => {
    const attribute = attributeFor(model, field.column) ?? field.column;
    return Array.isArray(value) ? value.includes(attribute) : !exclude.includes(attribute);
  });
}
