import type { Random } from '../world/random';
import type { Setup } from '../world/setup';
import type { Row, Traced, Visible } from './history';

/** A filtered, ordered and limited list of rows, in plain JavaScript. */
export interface List {
  table: Traced;
  matches(row: Row, visible: Visible): boolean;
  compare(a: Row, b: Row): number;
  limit?: number;
}

/** A query as the client is given it, beside what it means. */
export interface ModelQuery {
  collection: Traced | 'projects';
  options: Row;
  /** The results; for projects, the tasks that each includes. */
  list: List;
  /** It is read with `doc(key).watch()`. */
  key?: string;
  pageSize?: number;
}

const NOON = '2030-01-01T12:00:00.000000Z';

const ascending = (a: unknown, b: unknown) => Number(a! > b!) - Number(a! < b!);
const byId = (a: Row, b: Row) => ascending(a.id, b.id);
const byRank = (a: Row, b: Row) => a.rank - b.rank || byId(a, b);

function tasks(options: Row, matches: List['matches'], compare = byRank): ModelQuery {
  const list = { table: 'tasks', matches, compare, limit: options.limit } as const;
  return { collection: 'tasks', options: { orderBy: [['rank', 'asc']], ...options }, list };
}

export const ALL_COMMENTS: ModelQuery = {
  collection: 'comments',
  options: { orderBy: [['label', 'desc']] },
  list: { table: 'comments', matches: () => true, compare: (a, b) => ascending(b.label, a.label) },
};

/** One of a few queries, so that tabs and devices often share or reopen a range. */
export function randomQuery(random: Random, setup: Setup, taskIds: readonly string[]): ModelQuery {
  const project = random.between(1, 3);
  const limit = random.pick([2, 5]);
  const key = random.pick(taskIds);
  const active = setup.generated === 'off' ? { archived: false } : { active: true };
  const isActive = (row: Row, { projects }: Visible) => projects.some((p) => p.id === row.project && !p.archived);
  return random.pick<ModelQuery>([
    tasks({}, () => true),
    tasks({ limit, count: true }, () => true),
    tasks({ where: { project } }, (row) => row.project === project),
    tasks({ where: { project, rank: { gte: 3 } }, limit }, (row) => row.project === project && row.rank >= 3),
    tasks({ where: { due: { gte: NOON } }, limit }, (row) => row.due >= NOON),
    tasks({ where: { budget: { gte: 40 } }, limit }, (row) => row.budget >= 40),
    tasks({ where: { parent: { is: active } }, include: { parent: true }, limit }, isActive),
    tasks(
      { where: { OR: [{ done: false }, { points: { gt: 12 } }] }, orderBy: [['points', 'desc']], limit },
      (row) => !row.done || row.points > 12,
      (a, b) => b.points - a.points || byId(a, b),
    ),
    { ...tasks({}, () => true), pageSize: limit },
    { ...tasks({}, (row) => row.id === key), key },
    {
      collection: 'projects',
      options: { include: { tasks: { where: { done: false }, orderBy: [['rank', 'asc']], limit } } },
      list: { table: 'tasks', matches: (row) => !row.done, compare: byRank, limit },
    },
    ALL_COMMENTS,
  ]);
}

/** The rows of tasks or comments in a result. */
export function tracedRows({ collection }: ModelQuery, rows: readonly Row[]): readonly Row[] {
  return collection === 'projects' ? rows.flatMap((project) => project.tasks) : rows;
}
