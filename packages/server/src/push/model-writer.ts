import {
  keyFields,
  LandfallError,
  missingRowMessage,
  own,
  type FieldSpec,
  type Json,
  type PlainKey,
  type PlainRow,
  type User,
} from '@landfall/shared';
import type { Model, Transaction } from 'sequelize';
import { attributeFor, type AppModel } from '../database/models';
import type { Table } from '../sql/tables';
import type { Action } from './decide';
import type { TableWriter } from './sql-writer';

/**
 * Writes row by row through the app's model, so that its setters, validators, hooks, timestamps, `paranoid` and
 * `version` apply. Hooks find the user in `options.user`. `plain` writes what the model cannot.
 */
export function modelWriter(
  table: Table,
  model: AppModel,
  transaction: Transaction,
  user: User,
  plain: TableWriter,
): TableWriter {
  const { collection } = table;
  // Sequelize writes into the options that it is given.
  const options = (): { transaction: Transaction; user: User } => ({ transaction, user });
  const columns = [...collection.fields.values()].map((field) => ({
    field,
    attribute: attributeFor(model, field.column),
  }));

  const toAttributes = (values: PlainRow): Record<string, unknown> =>
    Object.fromEntries(
      columns.flatMap(({ field, attribute }) => {
        const value = own(values, field.name);
        return attribute && value !== undefined ? [[attribute, toModelValue(field, value)]] : [];
      }),
    );

  const load = async ({ key, restores }: Action): Promise<Model> => {
    const where = toAttributes(keyFields(collection, key));
    const instance = await model.findOne({ ...options(), where, paranoid: !restores });
    if (!instance) throw new LandfallError('not-found', missingRowMessage(collection.name));
    return instance;
  };

  /** Adds the microseconds that a `Date` drops, where the model kept the value, and the columns that it lacks. */
  const complete = async (action: Action, instance: Model, key: PlainKey): Promise<void> => {
    const rest = columns.flatMap(({ field, attribute }): [string, Json][] => {
      const value = own(action.values, field.name);
      if (value === undefined || collection.key.includes(field)) return [];
      if (!attribute) return [[field.name, value]];
      const isFine =
        (field.element ?? field).kind === 'timestamp' &&
        [value].flat().some((time) => /\d{6}Z$(?<!000Z)/.test(String(time as string)));
      return isFine && JSON.stringify(instance.getDataValue(attribute)) === JSON.stringify(toModelValue(field, value))
        ? [[field.name, value]]
        : [];
    });
    if (rest.length) await plain.update([{ ...action, key, values: Object.fromEntries(rest) }]);
  };

  const keyOfInstance = (instance: Model): PlainKey => {
    const parts = collection.key.map((field): Json => {
      const value: unknown = instance.getDataValue(attributeFor(model, field.column)!);
      if (value instanceof Date) return value.toISOString().replace('Z', '000Z');
      return field.kind === 'integer'
        ? Number(value)
        : typeof value === 'number' && field.kind !== 'float'
          ? String(value)
          : (value as Json);
    });
    return parts.length === 1 ? parts[0]! : parts;
  };

  const save = async (action: Action): Promise<Model> =>
    (await load(action)).set(toAttributes(action.values)).save(options());

  return {
    async create(actions) {
      const keys: PlainKey[] = [];
      for (const action of actions) {
        // The new values go in first, since a live row may have taken one of the old ones.
        const instance = await (action.restores ? save(action) : model.create(toAttributes(action.values), options()));
        if (action.restores) await instance.restore(options());
        keys.push(keyOfInstance(instance));
        await complete(action, instance, keys.at(-1)!);
      }
      return keys;
    },
    async update(actions) {
      for (const action of actions) await complete(action, await save(action), action.key);
    },
    async delete(actions) {
      for (const action of actions) await (await load(action)).destroy(options());
    },
  };
}

function toModelValue(field: FieldSpec, value: Json): unknown {
  if (value === null) return null;
  if (field.element) return (value as Json[]).map((item) => toModelValue(field.element!, item));
  if (field.kind === 'bytes') return Buffer.from(value as string, 'base64');
  if (field.kind !== 'timestamp') return structuredClone(value);
  return value === 'infinity' ? Infinity : value === '-infinity' ? -Infinity : new Date(value as string);
}
