import fc, { type Arbitrary } from 'fast-check';
import { COLUMNS, JOINS, KEYS, keyText, TABLES, type Change, type Row, type Table, type World } from './village';

export interface QuerySpec {
  table: Table;
  options: Row;
  /** Read through a pager. */
  pageSize?: number;
}

/** `query` picks one of the story's queries. */
export type Step =
  | { do: 'toggle' | 'loadMore' | 'keep' | 'release'; query: number }
  | { do: 'write' | 'sql'; changes: Change[] }
  | { do: 'network' | 'restart' | 'truncate' };

/** Data, queries on it, and what happens to them. The first two queries start open. */
export interface Story {
  world: World;
  /** Tables that are kept whole from the start. */
  kept: Table[];
  queries: QuerySpec[];
  steps: Step[];
}

const weighted = <T>(...choices: [number, Arbitrary<T>][]) =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const sometimes = <T>(share: number, arbitrary: Arbitrary<T>) =>
  weighted<T | undefined>([10 - share, fc.constant(undefined)], [share, arbitrary]);
const list = <T>(item: Arbitrary<T>, minLength: number, maxLength: number) =>
  fc.array(item, { minLength, maxLength, size: 'max' });
const named = (name: string, value: Arbitrary<unknown>): Arbitrary<Row> => value.map((given) => ({ [name]: given }));
const merged = (parts: Arbitrary<Row[]>): Arbitrary<Row> => parts.map((all) => Object.assign({}, ...all));
const defined = (shape: Record<string, Arbitrary<unknown>>): Arbitrary<Row> =>
  fc.record(shape).map((all) => JSON.parse(JSON.stringify(all)));
const anyTable = fc.constantFrom<Table>('people', 'people', 'couples', 'notes');
const perTable = <T>(make: (table: Table) => Arbitrary<T>) => {
  const made = new Map(TABLES.map((table) => [table, make(table)]));
  return anyTable.chain((table) => made.get(table)!);
};

function value(table: Table, name: string) {
  return fc.constantFrom(...COLUMNS[table][name]!.values);
}

function cell(table: Table, name: string) {
  return KEYS[table].includes(name) ? value(table, name) : fc.option(value(table, name), { freq: 6 });
}

function row(table: Table, names = Object.keys(COLUMNS[table])) {
  return merged(fc.tuple(...names.map((name) => named(name, cell(table, name)))));
}

function fieldTest(table: Table, name: string) {
  const { type } = COLUMNS[table][name]!;
  const operand = value(table, name);
  const tests = ['eq', 'ne'].map((op) => named(op, fc.option(operand, { freq: 4 })));
  if (type === 'text[]') tests.push(named('has', fc.constantFrom('a', '😀', '', 'NULL')));
  else {
    tests.push(...['gt', 'gte', 'lt', 'lte'].map((op) => named(op, operand)));
    tests.push(named('in', list(operand, 1, 4)), named('notIn', list(operand, 1, 2)));
    tests.push(named('between', list(operand, 2, 2)));
  }
  for (const op of type === 'text' ? ['contains', 'startsWith', 'endsWith'] : []) {
    const part = fc.constantFrom('', 'a', 'E', 'É', 'ë', '%', '_', '\\', "'", '😀');
    tests.push(defined({ [op]: part, ignoreCase: fc.boolean() }));
  }
  return named(name, fc.oneof(...tests));
}

export const filter: (table: Table, depth: number) => Arbitrary<Row> = remembered((table, depth) => {
  const own = fc.oneof(...Object.keys(COLUMNS[table]).map((name) => fieldTest(table, name)));
  if (!depth) return own;
  const inner = filter(table, depth - 1);
  const relations = Object.entries(JOINS[table]).flatMap(([name, { to, isOne }]) => {
    const where = weighted<Row | null>([5, filter(to, depth - 1)], [1, fc.constant(isOne ? null : {})]);
    return (isOne ? ['is'] : ['some', 'every', 'none']).map((test) => named(name, named(test, where)));
  });
  return weighted(
    [3, own],
    [4, fc.oneof(...relations)],
    [2, named('OR', list(inner, 2, 3))],
    [1, named('AND', list(inner, 2, 2))],
    [1, named('NOT', inner)],
  );
});

/** An order term's path, with the values that it can have. */
function sortPaths(table: Table, depth: number): { path: string; values: Arbitrary<unknown> }[][] {
  const own = Object.keys(COLUMNS[table]).filter((name) => name !== 'tags');
  const related = Object.entries(JOINS[table]).flatMap(([name, { to, isOne }]) =>
    isOne && depth
      ? sortPaths(to, depth - 1).flatMap((all) => all.map((term) => ({ ...term, path: `${name}.${term.path}` })))
      : [],
  );
  return [own.map((path) => ({ path, values: cell(table, path) })), related];
}

function order(table: Table) {
  const [own, related] = sortPaths(table, 2).map((terms) => fc.constantFrom(...terms));
  const term = weighted([4, own!], [1, related!]).chain(({ path, values }) =>
    fc.record({ path: fc.constant(path), direction: fc.constantFrom('asc', 'desc'), at: values }),
  );
  return list(term, 0, 2);
}

const toOrderBy = (terms: { path: string; direction: string }[]) => terms.map((term) => [term.path, term.direction]);

const includes: (table: Table, depth: number) => Arbitrary<Row> = remembered((table, depth) => {
  const choices = Object.entries(JOINS[table]).map(([name, { to, isOne }]) =>
    named(
      name,
      defined({
        where: sometimes(3, filter(to, 1)),
        ...(!isOne && { orderBy: order(to).map(toOrderBy), limit: sometimes(6, fc.nat(3)) }),
        ...(depth > 1 && { include: sometimes(3, includes(to, depth - 1)) }),
      }),
    ),
  );
  return merged(list(fc.oneof(...choices), 1, 2));
});

export function query(table: Table): Arbitrary<QuerySpec> {
  const options = defined({
    where: sometimes(7, filter(table, 2)),
    include: sometimes(4, includes(table, 2)),
    limit: sometimes(7, fc.nat(6)),
    offset: sometimes(2, fc.nat(12)),
    count: sometimes(3, fc.constant(true)),
  });
  const parts = fc.tuple(options, order(table), sometimes(2, row(table, KEYS[table])), sometimes(2, fc.nat(5)));
  return parts.map(([given, terms, key, size]) => {
    const after = structuredClone(key && { ...key });
    for (const { path, at } of after ? terms : []) {
      const steps = path.split('.');
      steps.slice(0, -1).reduce((owner, name) => (owner[name] ??= {}), after!)[steps.at(-1)!] = at;
    }
    const all = { ...given, orderBy: toOrderBy(terms), ...(after && { after }) };
    return size ? { table, options: { ...all, limit: undefined }, pageSize: size } : { table, options: all };
  });
}

export function change(table: Table): Arbitrary<Change> {
  const key = row(table, KEYS[table]);
  const fields = Object.keys(COLUMNS[table]).filter((name) => !KEYS[table].includes(name));
  const patch = merged(list(fc.oneof(...fields.map((name) => row(table, [name]))), 1, 3));
  const of = (kind: Change['kind'], rows: Arbitrary<Row>) =>
    fc.tuple(rows, sometimes(5, fc.nat(40))).map(([given, aim]) => ({ table, kind, row: given, aim }));
  return weighted([2, of('set', row(table))], [3, of('update', merged(fc.tuple(key, patch)))], [2, of('delete', key)]);
}

export function rows(table: Table, most: number) {
  return list(row(table), most / 4, most).map((all) => [
    ...new Map(all.map((each) => [keyText(table, each), each])).values(),
  ]);
}

function remembered<T>(make: (table: Table, depth: number) => T) {
  const made = new Map<string, T>();
  return (table: Table, depth: number) => {
    if (!made.has(table + depth)) made.set(table + depth, make(table, depth));
    return made.get(table + depth)!;
  };
}

const onQuery = (action: 'toggle' | 'loadMore' | 'keep' | 'release') =>
  fc.nat(4).map((index): Step => ({ do: action, query: index }));
const changing = (action: 'write' | 'sql', most: number) =>
  list(perTable(change), 1, most).map((changes): Step => ({ do: action, changes }));
const step = weighted<Step>(
  [10, onQuery('toggle')],
  [5, onQuery('loadMore')],
  [2, onQuery('keep')],
  [1, onQuery('release')],
  [16, changing('write', 4)],
  [8, changing('sql', 12)],
  [6, fc.constant({ do: 'network' })],
  [1, fc.constant({ do: 'restart' })],
  [1, fc.constant({ do: 'truncate' })],
);
const wholeTable = anyTable.map((table): QuerySpec => ({ table, options: {} }));

export const stories: Arbitrary<Story> = fc.record({
  world: fc.record({ people: rows('people', 80), couples: rows('couples', 60), notes: rows('notes', 120) }),
  kept: weighted<Table[]>([1, fc.constant([])], [1, fc.subarray(TABLES, { minLength: 1 })]),
  queries: list(weighted([7, perTable(query)], [1, wholeTable]), 5, 5),
  steps: list(step, 8, 24),
});
