import pg from 'pg';
import type { Effect } from '../model/changes';
import type { World } from '../world/world';
import { createdRow, newComment, newTask, PROJECTS, taskUpdate, type Actions } from './action';

export const USERS = ['ada', 'bo', 'cy'];

/** What happens in the database behind the SDK's back. Each gives the statements of one transaction. */
const statements: Record<string, [weight: number, make: (world: World) => string | undefined]> = {
  'sql insert': [3, (world) => sqlFor(world, [budgeted(world)])],
  'sql update': [
    7,
    (world) =>
      sqlFor(
        world,
        someTasks(world, 0.15).map((task) => taskUpdate(world, task)),
      ),
  ],
  'sql delete': [
    2,
    (world) => `DELETE FROM tasks WHERE label = ANY(${literal(someTasks(world, 0.08).map(({ label }) => label))})`,
  ],
  'sql comment': [
    1,
    (world) =>
      sqlFor(
        world,
        someTasks(world, 0.1).map((task) => newComment(world, task)),
      ),
  ],
  'sql truncate': [
    0.3,
    ({ clock, random, server, network }) => {
      clock.after(random.between(0, 1000), () => {
        server.isStructureDue = true;
        network.expectWakes();
      });
      return 'TRUNCATE comments';
    },
  ],
  'sql archive': [
    2,
    (world) => unlessLocked(world, `UPDATE projects SET archived = NOT archived WHERE id = ${project(world)}`),
  ],
  'sql replace a project': [
    0.5,
    (world) => {
      const id = project(world);
      return unlessLocked(world, `DELETE FROM projects WHERE id = ${id}; ${insertProject(id)}; ${grant(world, id)}`);
    },
  ],
  'grant access': [3, (world) => grant(world, project(world))],
  'revoke access': [
    2,
    (world) => `DELETE FROM members WHERE project = ${project(world)} AND person = '${world.random.pick(USERS)}'`,
  ],
};

export const sqlActions: Actions = {
  ...Object.fromEntries(
    Object.entries(statements).map(([name, [weight, make]]) => [name, [weight, (world) => commit(world, make(world))]]),
  ),
  'slow transaction': [
    4,
    (world) => (world.hasSlowTransaction ? endSlowTransaction(world) : beginSlowTransaction(world)),
  ],
  'change a role': [
    0.7,
    async (world) => {
      // The server learns of a change outside the synced tables when it next authenticates.
      await world.clock.advance(0);
      await world.network.endHolds();
      await commit(world, `UPDATE people SET auditor = NOT auditor WHERE id = '${world.random.pick(USERS)}'`);
      await world.network.endHolds();
    },
  ],
};

/** The first state: sometimes more tasks than a range fetches, so that windows have an edge. */
export function populate(world: World) {
  const { random } = world;
  const tasks = Array.from({ length: random.pick([3, 8, 20, 36]) }, () => budgeted(world));
  const members = PROJECTS.flatMap((id) =>
    USERS.filter(() => random.chance(0.75)).map((user) => grant(world, id, user)),
  );
  const people = `INSERT INTO people SELECT unnest(${literal(USERS)}::text[]), false`;
  return commit(world, [people, ...PROJECTS.map(insertProject), ...members, sqlFor(world, tasks)].join(';'));
}

/** One transaction that changes every task and every project. */
export function touchEverything(world: World) {
  const updates = world.history.now.tasks.map((task) => taskUpdate(world, task));
  return commit(world, `${sqlFor(world, [...updates, budgeted(world)])}; UPDATE projects SET name = name || '!'`);
}

export async function endSlowTransaction(world: World) {
  await world.settle();
  const ending = world.random.chance(0.85) ? 'COMMIT' : 'ROLLBACK';
  world.log(`the slow transaction ends with ${ending}`);
  await world.database.slow.query(ending);
  world.hasSlowTransaction = false;
  await world.observe();
}

/** It takes its transaction id now and commits after later ones. It locks nothing that a push would wait for. */
async function beginSlowTransaction(world: World) {
  await world.settle();
  const text = `BEGIN; ${sqlFor(world, [budgeted(world)])}; UPDATE projects SET name = name || '+' WHERE id = ${project(world)}`;
  world.log(`slow sql: ${text}`);
  world.hasSlowTransaction = true;
  await world.database.slow.query(text);
}

async function commit(world: World, text: string | undefined) {
  if (!text) return;
  await world.settle();
  world.log(`sql for state ${world.history.states.length}: ${text}`);
  await world.database.main.query(text);
  await world.observe();
}

function sqlFor(world: World, effects: Effect[]) {
  const { mark } = world.changes.add(effects);
  const statementOf = (effect: Effect) => {
    const { table, label, values, points } = effect;
    const row = createdRow(effect, mark);
    if (effect.kind === 'create')
      return `INSERT INTO ${table} (${Object.keys(row)}) VALUES (${Object.values(row).map(literal)})`;
    const assignments = Object.entries(values!).map(([name, value]) => `${name} = ${literal(value)}, `);
    return `UPDATE ${table} SET ${assignments.join('')}points = points + ${points}, edits = edits + 1, marks = marks || '{${mark}}' WHERE label = '${label}'`;
  };
  return effects.map(statementOf).join(';');
}

const literal = (value: unknown) => pg.escapeLiteral(Array.isArray(value) ? `{${value}}` : String(value));
const project = ({ random }: World) => random.pick(PROJECTS);
const budgeted = (world: World) => newTask(world, { budget: world.random.between(0, 99) });
const someTasks = ({ history, random }: World, share: number) => history.now.tasks.filter(() => random.chance(share));
const insertProject = (id: number) => `INSERT INTO projects VALUES (${id}, 'p${id}', false)`;
const unlessLocked = (world: World, text: string) => (world.hasSlowTransaction ? undefined : text);

function grant({ random }: World, id: number, user = random.pick(USERS)) {
  return `INSERT INTO members VALUES (${id}, '${user}', ${random.chance(0.5)}) ON CONFLICT (project, person) DO UPDATE SET lead = excluded.lead`;
}
