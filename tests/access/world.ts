/** Random rules, queries and changes, each beside a plain JavaScript account of what it means. */
import fc from 'fast-check';
import { inMyProject, isMember, isMine, type Person } from './support';

export interface World {
  projects: any[];
  members: any[];
  tasks: any[];
}

type Meaning = (row: any, world: World, user: Person) => boolean;
const belongs = (project: string, { members }: World, { id }: Person) =>
  members.some((member) => member.project === project && member.person === id);
const parentOf = (task: any, { projects }: World) => projects.find(({ id }) => id === task.project);
const taskIsShared: Meaning = (task, world, user) =>
  Boolean(parentOf(task, world)) && belongs(task.project, world, user);

export const PROJECT_RULES: Record<string, [rule: any, Meaning]> = {
  all: [() => true, () => true],
  team: [({ team }: Person) => ({ team }), (project, _, user) => project.team === user.team],
  member: [isMember, (project, world, user) => belongs(project.id, world, user)],
  hasMyTask: [
    (user: Person) => ({ tasks: { some: isMine(user) } }),
    (project, { tasks }, user) => tasks.some((task) => task.project === project.id && task.owner === user.id),
  ],
};

export const TASK_RULES: Record<string, [rule: any, Meaning]> = {
  all: [() => true, () => true],
  firstTeam: [({ team }: Person) => team === 1, (_task, _, user) => user.team === 1],
  owner: [isMine, (task, _, user) => task.owner === user.id],
  member: [inMyProject, taskIsShared],
  team: [
    ({ team }: Person) => ({ parent: { is: { team } } }),
    (task, world, user) => parentOf(task, world)?.team === user.team,
  ],
  ownerOrMember: [
    (user: Person) => ({ OR: [isMine(user), inMyProject(user)] }),
    (task, world, user) => task.owner === user.id || taskIsShared(task, world, user),
  ],
};

const nameIn = (choices: object) => fc.constantFrom(...Object.keys(choices));
export const anyRules = fc.record({
  projects: nameIn(PROJECT_RULES),
  tasks: nameIn(TASK_RULES),
  secret: nameIn(TASK_RULES),
});
export type RuleNames = { projects: string; tasks: string; secret: string };

/** The part of the world that the rules show to a user. */
export function visible(world: World, rules: RuleNames, user: Person): World {
  return {
    projects: world.projects.filter((project) => PROJECT_RULES[rules.projects]![1](project, world, user)),
    members: world.members.filter(({ person }) => person === user.id),
    tasks: world.tasks
      .filter((task) => TASK_RULES[rules.tasks]![1](task, world, user))
      .map(({ secret, ...task }) => (TASK_RULES[rules.secret]![1](task, world, user) ? { ...task, secret } : task)),
  };
}

const tasksOf = (project: any, { tasks }: World) => tasks.filter((task) => task.project === project.id);
const isOdd = (task: any) => task.secret?.endsWith('1z') ?? false;
const odd = { secret: { endsWith: '1z' } };
const sorted = (rows: any[], value: (row: any) => any) => {
  const compare = (a: any, b: any) => (a === b ? 0 : a === undefined ? 1 : b === undefined ? -1 : a < b ? -1 : 1);
  return rows.toSorted((a, b) => compare(value(a), value(b)) || compare(a.id, b.id));
};

/** Each query with its whole result, in order, over what is visible. */
export const QUERIES: Record<string, [collection: 'projects' | 'tasks', options: object, (seen: World) => any[]]> = {
  tasks: ['tasks', {}, ({ tasks }) => tasks],
  projects: ['projects', {}, ({ projects }) => projects],
  byRank: ['tasks', { orderBy: 'rank' }, ({ tasks }) => sorted(tasks, (task) => task.rank)],
  bySecret: ['tasks', { orderBy: 'secret' }, ({ tasks }) => sorted(tasks, (task) => task.secret)],
  oddSecret: ['tasks', { where: odd }, ({ tasks }) => tasks.filter(isOdd)],
  noSecret: ['tasks', { where: { secret: null } }, ({ tasks }) => tasks.filter((task) => !task.secret)],
  byProjectName: [
    'tasks',
    { orderBy: 'parent.name' },
    (seen) => sorted(seen.tasks, (task) => parentOf(task, seen)?.name),
  ],
  orphans: ['tasks', { where: { parent: { is: null } } }, (seen) => seen.tasks.filter((task) => !parentOf(task, seen))],
  withProject: [
    'tasks',
    { include: { parent: true } },
    (seen) => seen.tasks.map((task) => ({ ...task, parent: parentOf(task, seen) ?? null })),
  ],
  withOddTask: [
    'projects',
    { where: { tasks: { some: odd } } },
    (seen) => seen.projects.filter((project) => tasksOf(project, seen).some(isOdd)),
  ],
  withFirstTasks: [
    'projects',
    { include: { tasks: { orderBy: 'secret', limit: 2 } } },
    (seen) =>
      seen.projects.map((project) => ({
        ...project,
        tasks: sorted(tasksOf(project, seen), (task) => task.secret).slice(0, 2),
      })),
  ],
};

export const anyQuery = fc.record({ name: nameIn(QUERIES), limit: fc.constantFrom(undefined, 2), count: fc.boolean() });

/** Every key and every text is a marker that occurs nowhere else, so that a search of the bytes finds it. */
export const markersIn = (text: string) => text.match(/~[kv]\w+?z/g) ?? [];
let values = 0;
export const newValue = () => `~v${(++values * 7919) % 100_003}x${values % 2}z`;

const upTo = (max: number) => fc.nat({ max });
const project = upTo(2).map((n) => `~kp${n}z`);
export const anyTask = upTo(23).map((n) => `~kt${n}z`);
const person = fc.constantFrom('ada', 'bob');
const change = <T extends unknown[]>(sql: string, ...parts: { [K in keyof T]: fc.Arbitrary<T[K]> }) =>
  fc.tuple<T>(...parts).map((given) => sql.replace(/\$(\d)/g, (_, n) => `'${given[n - 1]}'`));

/** `NEW` stands for a value that has not been used before. */
export const withNewValues = (sql: string) => sql.replace(/NEW/g, () => `'${newValue()}'`);

const addProject = change('INSERT INTO projects VALUES ($1, NEW, $2) ON CONFLICT DO NOTHING', project, upTo(1));
const addMember = change('INSERT INTO members VALUES ($1, $2) ON CONFLICT DO NOTHING', project, person);
const addTask = change(
  'INSERT INTO tasks VALUES ($1, $2, $3, NEW, $4, NEW) ON CONFLICT DO NOTHING',
  anyTask,
  project,
  person,
  upTo(3),
);

export const anyStart = fc
  .tuple(
    fc.array(addProject, { minLength: 5, maxLength: 5 }),
    fc.array(addMember, { minLength: 3, maxLength: 5 }),
    fc.array(addTask, { minLength: 12, maxLength: 50, size: 'max' }),
  )
  .map((lists) => lists.flat());

export const anyChange = fc.oneof(
  addProject,
  addMember,
  addTask,
  change('DELETE FROM members WHERE project = $1', project),
  change('DELETE FROM projects WHERE id = $1', project),
  change('DELETE FROM tasks WHERE id = $1', anyTask),
  change('DELETE FROM tasks WHERE project = $1', project),
  change('UPDATE projects SET team = 1 - team, name = NEW WHERE id = $1', project),
  change('UPDATE tasks SET owner = $2, secret = NEW WHERE id = $1', anyTask, person),
  change('UPDATE tasks SET owner = $2 WHERE project = $1', project, person),
  change('UPDATE tasks SET project = $2, title = NEW WHERE id = $1', anyTask, project),
  change('UPDATE tasks SET rank = $2, secret = NEW WHERE id = $1', anyTask, upTo(3)),
);
