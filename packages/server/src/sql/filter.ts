import {
  ALWAYS,
  type CollectionModel,
  type Comparison,
  type FieldModel,
  type Filter,
  type Json,
  type PlainRow,
  type RelationModel,
} from '@landfall/shared';
import type { ReadAccess } from '../rules/read-access';
import { identifier, literal } from './quote';
import { Statement } from './statement';
import type { Column, Tables } from './tables';
import { comparable, comparisonType, fitsReal, input } from './values';

const OPERATORS = { gt: '>', gte: '>=', lt: '<', lte: '<=' };

/** Writes filters as SQL for one reader: a hidden row does not exist, and a hidden field is null. */
export class FilterSql {
  constructor(
    readonly access: ReadAccess,
    readonly statement = new Statement(),
  ) {}

  get tables(): Tables {
    return this.access.tables;
  }

  /** A rule's filter, which sees every row and field. */
  rule(filter: Filter, alias: string): string {
    return new FilterSql(this.access.unrestricted, this.statement).filter(filter, alias);
  }

  /** Whether the reader may see the row, and it passes `where`. */
  selects(collection: CollectionModel, where: Filter, alias: string): string {
    return `${this.rule(this.access.rows(collection), alias)} AND ${this.filter(where, alias)}`;
  }

  filter(filter: Filter, alias: string): string {
    switch (filter.op) {
      case 'and':
      case 'or':
        if (!filter.of.length) return filter.op === 'and' ? 'true' : 'false';
        return `(${filter.of.map((part) => this.filter(part, alias)).join(` ${filter.op.toUpperCase()} `)})`;
      case 'not':
        return `(NOT ${this.filter(filter.of, alias)})`;
      case 'notTrue':
        return `(${this.filter(filter.of, alias)} IS NOT TRUE)`;
      case 'exists': {
        const inner = this.statement.alias();
        return `EXISTS (SELECT ${this.related(filter.relation, filter.where, alias, inner)})`;
      }
      case 'null':
        return `(${this.value(filter.field, alias)} IS NULL)`;
      case 'in':
        return this.oneOf(filter.field, alias, [...filter.values.values()]);
      default:
        return `(${this.comparison(filter, alias)})`;
    }
  }

  /** The FROM and WHERE clauses that find, as `inner`, the rows related to `outer` that pass `where`. */
  related(relation: RelationModel, where: Filter, outer: string, inner: string): string {
    const conditions = `${this.link(relation, outer, inner)} AND ${this.selects(relation.target, where, inner)}`;
    return `FROM ${this.tables.of(relation.target).name} ${inner} WHERE ${conditions}`;
  }

  /** Whether the rows `from` and `to` are related. */
  link({ links }: RelationModel, from: string, to: string): string {
    const equal = (mine: FieldModel, theirs: FieldModel): string => {
      const [a, b] = [this.tables.column(mine), this.tables.column(theirs)];
      if (a.type.cast === b.type.cast && this.isPlain(a) && this.isPlain(b)) {
        return `${from}.${identifier(a.name)} = ${to}.${identifier(b.name)}`;
      }
      const cast =
        (comparisonType(mine, a.type) === 'text') === (comparisonType(theirs, b.type) === 'text') ? '' : '::text';
      return `${this.value(mine, from)}${cast} = ${this.value(theirs, to)}${cast}`;
    };
    return `(${links.map((link) => link.from.map((field, i) => equal(field, link.to[i]!)).join(' AND ')).join(' OR ')})`;
  }

  /** Whether `fields` equal those of one of `rows`. */
  among(fields: readonly FieldModel[], alias: string, rows: readonly PlainRow[]): string {
    if (!rows.length) return 'false';
    const lists = fields.map((field) =>
      this.equality(
        field,
        alias,
        rows.map((row) => row[field.name]!),
      ),
    );
    if (lists.length === 1) return `(${lists[0]![0]} = ANY(${lists[0]![1]}))`;
    return `((${lists.map(([value]) => value).join(', ')}) IN (SELECT * FROM unnest(${lists.map(([, list]) => list).join(', ')})))`;
  }

  /** A field's value for comparing. */
  value(field: FieldModel, alias: string): string {
    const { type, name } = this.tables.column(field);
    return this.masked(field, alias, comparable(field, type, `${alias}.${identifier(name)}`));
  }

  /** `expression` where the reader may see the field, else null. */
  masked(field: FieldModel, alias: string, expression: string): string {
    const visible = this.access.field(field);
    return visible === ALWAYS ? expression : `(CASE WHEN ${this.rule(visible, alias)} THEN ${expression} END)`;
  }

  /** A field's value for ordering. */
  ordered(field: FieldModel, alias: string): string {
    const column = this.tables.column(field);
    if (this.ordersAsEnum(column)) return `${alias}.${identifier(column.name)}`;
    const value = this.value(field, alias);
    if (field.kind === 'enum') return enumRank(field, value);
    if (comparisonType(field, column.type) !== 'text') return value;
    return field.human ? `(${value} COLLATE "und-x-icu")` : column.ordersByCodePoint ? value : `(${value} COLLATE "C")`;
  }

  /** Both sides of an ordering comparison between `ordered`, a value from {@link ordered}, and `operand`. */
  against(field: FieldModel, ordered: string, operand: Json): [string, string] {
    const column = this.tables.column(field);
    if (this.ordersAsEnum(column)) return [ordered, this.statement.param(operand, column.type.cast)];
    if (column.type.name === 'float4' && !fitsReal(operand))
      return [asPrinted(ordered), this.statement.param(operand, 'float8')];
    const param = this.statement.param(input(field, operand), comparisonType(field, column.type));
    return [ordered, field.kind === 'enum' ? enumRank(field, param) : param];
  }

  private comparison({ op, field, value, ignoreCase }: Comparison, alias: string): string {
    const { type } = this.tables.column(field);
    const param = (operand: unknown): string => this.statement.param(operand, comparisonType(field, type));
    if (op === 'eq') {
      if (field.kind === 'json') return `${this.value(field, alias)} = ${param(JSON.stringify(value))}`;
      if (field.element) return `${this.value(field, alias)} = ${param(input(field, value))}`;
      return this.equality(field, alias, value).join(' = ');
    }
    if (op === 'has') return `${this.value(field, alias)} @> ${param(input(field, [value]))}`;
    if (op === 'contains' || op === 'startsWith' || op === 'endsWith') {
      const part = (value as string).replace(/[\\%_]/g, '\\$&');
      // As on the device, a final sigma counts as any other.
      const fold = (text: string): string =>
        ignoreCase ? `replace(lower(${text} COLLATE "und-x-icu"), 'ς', 'σ')` : `(${text} COLLATE "C")`;
      const pattern = [op !== 'startsWith' && "'%'", fold(param(part)), op !== 'endsWith' && "'%'"].filter(Boolean);
      return `${fold(this.value(field, alias))} LIKE (${pattern.join(' || ')})`;
    }
    return this.against(field, this.ordered(field, alias), value).join(` ${OPERATORS[op]} `);
  }

  private oneOf(field: FieldModel, alias: string, values: readonly Json[]): string {
    return this.among(
      [field],
      alias,
      values.map((value) => ({ [field.name]: value })),
    );
  }

  /** Both sides of an equality with one operand or a list. It keeps the column's own type where an index may need it. */
  private equality(field: FieldModel, alias: string, operand: Json): [string, string] {
    const column = this.tables.column(field);
    const { name, labels, cast } = column.type;
    const values = [operand].flat() as Json[];
    const param = (type: string): string =>
      Array.isArray(operand)
        ? this.statement.param(
            values.map((value) => input(field, value)),
            `${type}[]`,
          )
        : this.statement.param(input(field, operand), type);
    if (name === 'float4' && !values.every(fitsReal)) return [asPrinted(this.value(field, alias)), param('float8')];
    const isExact = (value: Json): boolean => labels?.includes(value as string) ?? !(value as string).endsWith(' ');
    if ((labels || name === 'bpchar') && this.isPlain(column) && values.every(isExact)) {
      return [`${alias}.${identifier(column.name)}`, param(cast)];
    }
    return [this.value(field, alias), param(comparisonType(field, column.type))];
  }

  /** Whether the column's own `=` is the device's, and nothing hides it. */
  private isPlain({ field, type }: Column): boolean {
    const isExact = type.labels !== undefined || type.name === 'bpchar' || comparable(field, type, '') === '';
    return isExact && this.access.field(field) === ALWAYS;
  }

  private ordersAsEnum(column: Column): boolean {
    const { field, type } = column;
    return type.labels !== undefined && type.labels.join('\0') === field.values?.join('\0') && this.isPlain(column);
  }
}

/** The device compares a `real` as it is printed, not as its binary value widened. */
function asPrinted(value: string): string {
  return `${value}::text::float8`;
}

function enumRank({ values = [] }: FieldModel, value: string): string {
  const position = `coalesce(array_position(ARRAY[${values.map(literal).join(', ')}]::text[], ${value}), ${values.length + 1})`;
  return `((lpad(${position}::text, 6, '0') || ${value}) COLLATE "C")`;
}
