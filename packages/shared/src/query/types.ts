import type { Relation, Schema } from '../schema/definition';
import type { Field } from '../schema/field';
import type { CollectionName, FieldsOf, Flatten, RelationsOf, Row } from '../schema/types';

interface Equality<T> {
  readonly eq?: T | null;
  readonly ne?: T | null;
}

interface Ordering<T> extends Equality<T> {
  readonly gt?: T;
  readonly gte?: T;
  readonly lt?: T;
  readonly lte?: T;
  readonly in?: readonly T[];
  readonly notIn?: readonly T[];
  readonly between?: readonly [T, T];
}

interface TextTests extends Ordering<string> {
  readonly contains?: string;
  readonly startsWith?: string;
  readonly endsWith?: string;
  readonly ignoreCase?: boolean;
}

type Condition<F extends Field, T = NonNullable<F['~types']['input']>> =
  | null
  | (F['~types']['kind'] extends 'json'
      ? Equality<T> | Extract<T, string | number | boolean>
      : F['~types']['kind'] extends 'array'
        ? T | (Equality<T> & { readonly has?: T extends readonly (infer Item)[] ? NonNullable<Item> : never })
        : | T
          | (F['~types']['kind'] extends 'text'
              ? TextTests
              : F['~types']['kind'] extends 'bytes'
                ? Equality<T>
                : Ordering<T>));

type Target<S extends Schema, R> = R extends Relation<'one' | 'many', infer N> ? N & CollectionName<S> : never;

type RelationCondition<S extends Schema, R> =
  R extends Relation<'one'>
    ? { readonly is: Where<S, Target<S, R>> | null }
    : { readonly [Test in 'some' | 'every' | 'none']?: Where<S, Target<S, R>> };

/** A filter on collection `N`. */
export type Where<S extends Schema, N extends CollectionName<S>> = {
  readonly [K in keyof FieldsOf<S, N>]?: Condition<FieldsOf<S, N>[K]>;
} & {
  readonly [K in keyof RelationsOf<S, N>]?: RelationCondition<S, RelationsOf<S, N>[K]>;
} & {
  readonly AND?: readonly Where<S, N>[];
  readonly OR?: readonly Where<S, N>[];
  readonly NOT?: Where<S, N> | readonly Where<S, N>[];
};

type OrderPath<S extends Schema, N extends CollectionName<S>, Steps extends unknown[] = []> =
  | {
      [K in keyof FieldsOf<S, N> & string]: FieldsOf<S, N>[K]['~types']['kind'] extends 'json' | 'array' | 'bytes'
        ? never
        : K;
    }[keyof FieldsOf<S, N> & string]
  | (Steps['length'] extends 3
      ? never
      : {
          [K in keyof RelationsOf<S, N> & string]: RelationsOf<S, N>[K] extends Relation<'one'>
            ? `${K}.${OrderPath<S, Target<S, RelationsOf<S, N>[K]>, [...Steps, K]>}`
            : never;
        }[keyof RelationsOf<S, N> & string]);

/** An order of collection `N`. The key is always the last tie-break, ascending. */
export type OrderBy<S extends Schema, N extends CollectionName<S>> =
  OrderPath<S, N> | readonly (OrderPath<S, N> | readonly [OrderPath<S, N>, ('asc' | 'desc')?])[];

/** Which relations of collection `N` to attach to each row. */
export type Includes<S extends Schema, N extends CollectionName<S>> = {
  readonly [K in keyof RelationsOf<S, N>]?: boolean | SelectOptions<S, Target<S, RelationsOf<S, N>[K]>>;
};

interface SelectOptions<S extends Schema, N extends CollectionName<S>, I = Includes<S, N>> {
  readonly where?: Where<S, N>;
  readonly orderBy?: OrderBy<S, N>;
  readonly include?: I;
  readonly limit?: number;
}

/** A query on collection `N`. */
export interface QueryOptions<S extends Schema, N extends CollectionName<S>, I = Includes<S, N>> extends SelectOptions<
  S,
  N,
  I
> {
  /** Rows to skip, for numbered pages. */
  readonly offset?: number;
  /** Start after this row of the same query. */
  readonly after?: Partial<Row<S, N>>;
  /** Report `total`: the number of rows that pass `where`. */
  readonly count?: boolean;
}

/** No value has this type, and the compiler's message about that shows `Text`. */
interface Mistake<Text extends string> {
  readonly '~mistake': Text;
}

/** An inferred type gets no check for excess properties, so this one turns each unknown name into a mistake. */
type CheckedWhere<S extends Schema, N extends CollectionName<S>, W> = W extends readonly unknown[]
  ? { readonly [Index in keyof W]: CheckedWhere<S, N, W[Index]> }
  : {
      readonly [K in keyof W]: K extends 'AND' | 'OR' | 'NOT'
        ? CheckedWhere<S, N, W[K]>
        : K extends keyof RelationsOf<S, N>
          ? { readonly [Test in keyof W[K]]: CheckedWhere<S, Target<S, RelationsOf<S, N>[K]>, W[K][Test]> }
          : K extends keyof FieldsOf<S, N>
            ? CheckedCondition<W[K]>
            : Mistake<`${N} has no field or relation ${K & string}`>;
    };

type CheckedCondition<C> = C extends Date | readonly unknown[]
  ? C
  : {
      readonly [Op in keyof C]: Op extends keyof TextTests | 'has'
        ? C[Op]
        : Mistake<`there is no operator ${Op & string}`>;
    };

/** Makes a name in `I` that is not a relation, or not an option, fail to compile at any depth. */
export type CheckedIncludes<S extends Schema, N extends CollectionName<S>, I> = {
  readonly [K in keyof I]: K extends keyof RelationsOf<S, N>
    ? I[K] extends object
      ? {
          readonly [O in keyof I[K]]: O extends 'include'
            ? CheckedIncludes<S, Target<S, RelationsOf<S, N>[K]>, I[K][O]>
            : O extends 'where'
              ? CheckedWhere<S, Target<S, RelationsOf<S, N>[K]>, I[K][O]>
              : O extends 'orderBy' | 'limit'
                ? I[K][O]
                : Mistake<`an include has no option ${O & string}`>;
        }
      : I[K]
    : Mistake<`${N} has no relation ${K & string}`>;
};

type Related<S extends Schema, R, Options> = Options extends { readonly include: infer I }
  ? RowWith<S, Target<S, R>, I>
  : Row<S, Target<S, R>>;

type Attached<S extends Schema, R, Options> =
  R extends Relation<'one'> ? Related<S, R, Options> | null : readonly Related<S, R, Options>[];

type Off = false | undefined;

/** Whether an option of `include` turns its relation on; `boolean` if that is known only at run time. */
type IsOn<Option> = Option extends Off ? false : true;

/** A row of collection `N` with the relations that `I` includes. */
export type RowWith<S extends Schema, N extends CollectionName<S>, I> = Flatten<
  Row<S, N> & {
    readonly [K in keyof I & keyof RelationsOf<S, N> as IsOn<I[K]> extends true ? K : never]: Attached<
      S,
      RelationsOf<S, N>[K],
      I[K]
    >;
  } & {
    readonly [K in keyof I & keyof RelationsOf<S, N> as boolean extends IsOn<I[K]> ? K : never]?: Attached<
      S,
      RelationsOf<S, N>[K],
      Exclude<I[K], Off>
    >;
  }
>;
