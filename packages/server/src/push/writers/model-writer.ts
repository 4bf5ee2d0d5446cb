import {
  jsonEqual,
  LandfallError,
  missingRowMessage,
  own,
  valuesEqual,
  type FieldModel,
  type Json,
  type PlainKey,
  type PlainRow,
  type User,
} from '@landfall/shared';
import type { Model, Transaction } from 'sequelize';
import { attributeFor } from '../../database/models';
import type { Countdown } from '../../runtime/countdown';
import type { Table, Tables } from '../../tables/tables';
import type { Action, TableWriter } from './action';
import { ExactModel } from './exact-model';
import { fromModelTime, toModelValue } from './model-values';

/** What a model writes within. */
export interface ModelSession {
  /** There is one wherever a write reaches a model or one of the app's functions, or needs a savepoint. */
  readonly transaction?: Transaction;
  readonly user: User;
  /** Calls the app's code, within its time limit. */
  readonly callApp: <T>(subject: string, call: (clock: Countdown) => Promise<T>) => Promise<T>;
}

/**
 * Writes row by row through the app's model, so that its setters, validators, hooks, timestamps, `paranoid` and
 * `version` apply. Hooks find the user in `options.user`. `plain` writes the columns that the model lacks.
 */
export function modelWriter(
  tables: Tables,
  table: Table,
  { transaction, user, callApp }: ModelSession,
  plain: TableWriter,
): TableWriter {
  const { collection } = table;
  const exact = ExactModel.of(tables, table);
  const { model, times } = exact;
  // Sequelize writes into the options that it is given. The app's defaults for `raw` and `omitNull` would lose values.
  const options = (): { transaction: Transaction } => ({
    transaction: transaction!,
    ...{ user, raw: false, omitNull: false },
  });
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

  const load = async ({ key, restores, current }: Action): Promise<Model> => {
    const parts = Object.entries(exact.where(key)).map(([column, value]) => [attributeFor(model, column)!, value]);
    const where = Object.fromEntries(parts) as Record<string, unknown>;
    const instance = await model.findOne({ ...options(), where, paranoid: !restores });
    if (!instance) throw new LandfallError('not-found', missingRowMessage(collection.name));
    exact.keys.set(instance, key);
    // `pg` has read a time without a zone in the process's zone.
    const { dataValues, _previousDataValues } = instance as unknown as Record<string, Record<string, unknown>>;
    for (const { field, attribute } of times)
      dataValues![attribute] = _previousDataValues![attribute] = toModelValue(field, current![field.name]!);
    return instance;
  };

  const save = async (action: Action): Promise<Model> => {
    const instance = await load(action);
    const attributes = toAttributes(action.values);
    instance.set(attributes);
    // Sequelize sees no change in microseconds alone. A setter of the app's has the last word.
    for (const { field, attribute } of times) {
      const isNew =
        attribute in attributes && !valuesEqual(field, action.values[field.name], action.current![field.name]);
      if (isNew && JSON.stringify(instance.getDataValue(attribute)) === JSON.stringify(attributes[attribute])) {
        (instance.dataValues as Record<string, unknown>)[attribute] = attributes[attribute];
        instance.changed(attribute as keyof Model, true);
      }
    }
    return instance.save(options());
  };

  /** Whether the model has no attribute for a value, or has kept a time but for its microseconds, as a setter may. */
  const isLost = (instance: Model, field: FieldModel, attribute: string | undefined, value: Json): boolean => {
    if (!attribute) return true;
    if ((field.element ?? field).kind !== 'timestamp' || !/\d{6}Z(?<!000Z)/.test(JSON.stringify(value))) return false;
    const kept: unknown = instance.getDataValue(attribute);
    return (
      JSON.stringify(kept) === JSON.stringify(toModelValue(field, value)) && !jsonEqual(fromModelTime(kept), value)
    );
  };

  /** Writes what the model could not, and gives the row's key as a {@link TableWriter} does for an update. */
  const finish = async (action: Action, instance: Model): Promise<PlainKey | undefined> => {
    const key = exact.keys.get(instance) ?? keyOfInstance(instance);
    const lost = columns.flatMap(({ field, attribute }) => {
      const value = collection.key.includes(field) ? undefined : own(action.values, field.name);
      return value !== undefined && isLost(instance, field, attribute, value) ? [[field.name, value] as const] : [];
    });
    if (!lost.length) return exact.skipped.has(instance) ? undefined : key;
    return (await plain.update([{ ...action, key, values: Object.fromEntries(lost) }]))[0];
  };

  const create = async (action: Action): Promise<PlainKey> => {
    // The new values go in first, since a live row may have taken one of the old ones.
    const instance = await (action.restores ? save(action) : model.create(toAttributes(action.values), options()));
    if (action.restores) await instance.restore(options());
    return (await finish(action, instance)) ?? exact.keys.get(instance) ?? keyOfInstance(instance);
  };

  /** For a model whose own `create` makes the row in some other way. */
  const keyOfInstance = (instance: Model): PlainKey => {
    const parts = collection.key.map((field): Json => {
      const value: unknown = instance.getDataValue(attributeFor(model, field.column)!);
      if (value instanceof Date) return value.toISOString().replace('Z', '000Z');
      if (field.kind === 'integer') return Number(value);
      return typeof value === 'number' && field.kind !== 'float' ? String(value) : (value as Json);
    });
    return parts.length === 1 ? parts[0]! : parts;
  };

  const inTurn = async <T>(actions: readonly Action[], write: (action: Action) => Promise<T>): Promise<T[]> => {
    const results: T[] = [];
    for (const action of actions) results.push(await callApp(`The model of ${collection.name}`, () => write(action)));
    return results;
  };

  return {
    create: (actions) => inTurn(actions, create),
    update: (actions) => inTurn(actions, async (action) => finish(action, await save(action))),
    delete: async (actions) => void (await inTurn(actions, async (action) => (await load(action)).destroy(options()))),
  };
}
