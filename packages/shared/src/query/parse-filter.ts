import { invalid, invalidFields, quote, type LandfallError } from '../error';
import { checkLimit } from '../limits';
import { isOrdered, type CollectionModel, type FieldModel, type RelationModel } from '../schema/model';
import { identityOf } from '../values/compare';
import { describe, isRecord, type Json } from '../values/json';
import { parseField, type ParseContext } from '../values/parse';
import { ALWAYS, combine, negate, NEVER, type Filter } from './filter';

/** How to read a filter. */
export interface FilterContext extends ParseContext {
  /** In a rule, a bare null is most likely a user's missing attribute, and must not match rows that lack it too. */
  readonly refuseBareNull?: boolean;
}

/** Checks a filter as an app writes it. Throws `invalid` or `too-large`, naming the part at fault. */
export function parseFilter(collection: CollectionModel, where: unknown, context: FilterContext, depth = 1): Filter {
  checkLimit(context.limits, 'filterDepth', depth, 'The depth of a filter');
  if (!isRecord(where))
    throw invalid(`A filter on ${collection.name} must be a plain object, but is ${describe(where)}.`);
  const nested = (inner: unknown): Filter => parseFilter(collection, inner, context, depth + 1);
  const parts = Object.entries(where).map(([name, condition]): Filter => {
    const fault = (message: string): LandfallError => invalidFields(collection.name, [[name, message]]);
    const field = collection.fields.get(name);
    const relation = collection.relations.get(name);
    if (!field && !relation && !['AND', 'OR', 'NOT'].includes(name)) {
      throw invalidFields(collection.name, [[quote(name).slice(1, -1), 'the schema has no such field or relation']]);
    }
    if (condition === undefined)
      throw fault(`a filter cannot be undefined; write ...(value !== undefined && { ${name}: value }), or use null`);
    if (condition === null && context.refuseBareNull) throw fault('a rule cannot hold a bare null; write { eq: null }');
    if (field) return parseCondition(collection.name, field, condition, context, fault);
    if (relation) return parseRelation(relation, condition, context, depth, fault);
    if (name === 'NOT') {
      return Array.isArray(condition)
        ? combine('and', Array.from(condition, nested).map(negate))
        : negate(nested(condition));
    }
    if (!Array.isArray(condition)) throw fault(`expected an array of filters, but found ${describe(condition)}`);
    checkLimit(context.limits, 'inValues', condition.length, `The number of filters in ${name}`);
    return combine(name === 'AND' ? 'and' : 'or', Array.from(condition, nested));
  });
  return combine('and', parts);
}

function parseRelation(
  relation: RelationModel,
  condition: unknown,
  context: FilterContext,
  depth: number,
  fault: (message: string) => LandfallError,
): Filter {
  const exists = (where: Filter): Filter => ({ op: 'exists', relation, where });
  const tests = isRecord(condition) ? Object.entries(condition) : [];
  if (!tests.length) throw fault(`a relation takes some, every, none or is, but found ${describe(condition)}`);
  const parts = tests.map(([test, inner]) => {
    if (test === 'is' && inner === null) return negate(exists(ALWAYS));
    if (!['some', 'every', 'none', 'is'].includes(test))
      throw fault(`a relation takes some, every, none or is, not ${quote(test)}`);
    const where = parseFilter(relation.target, inner, context, depth + 1);
    if (test === 'every') return negate(exists({ op: 'notTrue', of: where }));
    return test === 'none' ? negate(exists(where)) : exists(where);
  });
  return combine('and', parts);
}

function parseCondition(
  collection: string,
  field: FieldModel,
  condition: unknown,
  context: FilterContext,
  fault: (message: string) => LandfallError,
): Filter {
  const { ignoreCase, ...tests }: Record<string, unknown> = isRecord(condition) ? condition : { eq: condition };
  const ops = Object.keys(tests);
  const isTextTest = (op: string): boolean => op === 'contains' || op === 'startsWith' || op === 'endsWith';
  if (!ops.length) throw fault('a condition needs an operator, such as eq');
  if (ignoreCase !== undefined && (typeof ignoreCase !== 'boolean' || !ops.some(isTextTest))) {
    throw fault('ignoreCase is true or false, and goes with contains, startsWith or endsWith');
  }
  const parts = ops.map((op): Filter => {
    const operand = tests[op];
    const parse = (input: unknown, spec = field): Json => {
      if (input === null || input === undefined) throw fault(`${op} cannot take ${String(input)}`);
      return parseField(collection, spec, input, context);
    };
    if (op === 'eq' || op === 'ne') {
      const test: Filter = operand === null ? { op: 'null', field } : { op: 'eq', field, value: parse(operand) };
      return op === 'eq' ? test : negate(test);
    }
    if (op === 'has' && field.element)
      return {
        op,
        field,
        value: parse(operand, { ...field, ...field.element, element: undefined, default: undefined }),
      };
    if (isTextTest(op) && field.kind === 'text') {
      return { op: op as 'contains', field, value: parse(operand), ignoreCase: ignoreCase === true };
    }
    if (isOrdered(field)) {
      if (op === 'gt' || op === 'gte' || op === 'lt' || op === 'lte') return { op, field, value: parse(operand) };
      if (op === 'between') {
        if (!Array.isArray(operand) || operand.length !== 2) throw fault('between takes [lowest, highest]');
        return combine('and', [
          { op: 'gte', field, value: parse(operand[0]) },
          { op: 'lte', field, value: parse(operand[1]) },
        ]);
      }
      if (op === 'in' || op === 'notIn') {
        if (!Array.isArray(operand)) throw fault(`${op} takes an array, but found ${describe(operand)}`);
        checkLimit(context.limits, 'inValues', operand.length, `The number of values for ${collection}.${field.name}`);
        const test = oneOf(
          field,
          Array.from(operand, (item) => parse(item)),
        );
        return op === 'in' ? test : negate(test);
      }
    }
    throw fault(`${quote(op)} is not an operator for a field of kind ${field.kind}`);
  });
  return combine('and', parts);
}

function oneOf(field: FieldModel, values: readonly Json[]): Filter {
  return values.length
    ? { op: 'in', field, values: new Map(values.map((value) => [identityOf(field, value), value])) }
    : NEVER;
}
