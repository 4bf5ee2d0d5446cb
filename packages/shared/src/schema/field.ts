import type { FieldKind, FieldSpec } from '../values/field-spec';
import type { Json } from '../values/json';

/** One field of a collection. Each method returns a new field. */
export class Field<Output = unknown, Input = unknown, Kind extends FieldKind = FieldKind, Flags = unknown> {
  /** Carries types only; it has no value. */
  declare readonly '~types': { output: Output; input: Input; kind: Kind; flags: Flags };

  constructor(readonly spec: FieldSpec) {}

  /** Allows `null`, which is also the value when a new row leaves the field out. */
  nullable(): Field<Output | null, Input | null, Kind, Flags & { optional: true }> {
    return new Field({ ...this.spec, nullable: true });
  }

  /** The value when a new row leaves the field out. */
  default(value: Input): Field<Output, Input, Kind, Flags & { optional: true }> {
    return new Field({ ...this.spec, default: value });
  }

  /** The database supplies the value: a serial or identity key, a default, a computed column. */
  generated(): Field<Output, Input, Kind, Flags & { optional: true }> {
    return new Field({ ...this.spec, generated: true });
  }

  /** A rule may hide the field, so it is optional in a row's type. */
  restricted(): Field<Output, Input, Kind, Flags & { optional: true; restricted: true }> {
    return new Field({ ...this.spec, restricted: true });
  }

  /** The column's name, where it differs from the field's. */
  column(name: string): Field<Output, Input, Kind, Flags> {
    return new Field({ ...this.spec, column: name });
  }
}

type Exact = string | number | bigint;

/**
 * The field builders.
 *
 * @example
 * fields: { id: field.uuid(), name: field.text({ sort: 'human' }), cost: field.decimal().nullable() }
 */
export const field = {
  /** A UUID, in lower case. */
  uuid: (): Field<string, string, 'uuid'> => new Field({ kind: 'uuid' }),
  /**
   * Text, ordered by code point, or as a dictionary would with `sort: 'human'`. With `merge: 'words'`, two edits to
   * different parts of one text both apply.
   */
  text: (options: { sort?: 'human'; merge?: 'words' } = {}): Field<string, string, 'text'> =>
    new Field({ kind: 'text', human: options.sort === 'human', merge: options.merge }),
  /** One of `values`, ordered as they are listed. */
  enum: <const Value extends string>(values: readonly Value[]): Field<Value, Value, 'enum'> =>
    new Field({ kind: 'enum', values }),
  /** A whole number that JavaScript holds exactly. */
  integer: (): Field<number, number, 'integer'> => new Field({ kind: 'integer' }),
  /** A `real` or `double precision` number. */
  float: (): Field<number, number, 'float'> => new Field({ kind: 'float' }),
  /** True or false. */
  boolean: (): Field<boolean, boolean, 'boolean'> => new Field({ kind: 'boolean' }),
  /** An exact number, read as a string. */
  decimal: (): Field<string, Exact, 'decimal'> => new Field({ kind: 'decimal' }),
  /** A 64-bit whole number, read as a string. */
  bigint: (): Field<string, Exact, 'bigint'> => new Field({ kind: 'bigint' }),
  /** A calendar day as `YYYY-MM-DD`. */
  date: (): Field<string, string, 'date'> => new Field({ kind: 'date' }),
  /** An instant, read as a UTC ISO string with six decimals. */
  timestamp: (): Field<string, string | Date, 'timestamp'> => new Field({ kind: 'timestamp' }),
  /**
   * Any JSON value. `Shape` is not checked at run time; a collection's `validate` can do that. With `merge: 'keys'`,
   * two edits to different keys, at any depth, both apply.
   */
  json: <Shape = Json>(options: { merge?: 'keys' } = {}): Field<Shape, Shape, 'json'> =>
    new Field({ kind: 'json', merge: options.merge }),
  /** A one-dimensional PostgreSQL array. */
  array: <Output, Input>(element: Field<Output, Input>): Field<readonly Output[], readonly Input[], 'array'> =>
    new Field({ kind: 'array', element: element.spec }),
  /** Binary data as a base64 string. */
  bytes: (): Field<string, string, 'bytes'> => new Field({ kind: 'bytes' }),
};
