import { arrayUnion, increment } from 'landfall';
import type { Write } from 'landfall/client';
import { checkProblems, followWrite } from '../checks/writes';
import type { Change, Effect } from '../model/changes';
import type { Row, Traced } from '../model/history';
import type { Tab } from '../world/tab';
import type { World } from '../world/world';
import { createdRow, newComment, newTask, taskUpdate, type Actions } from './action';
import { sqlFor } from './statements';

/** What users do to data. */
export const writeActions: Actions = {
  'create a task': [5, (world, tab) => create(world, tab, newTask(world, inOwnProject(world, tab)))],
  'update a task': [14, withRow('tasks', (world, tab, task) => update(world, tab, task, newValues(world, task)))],
  'break a constraint': [
    1,
    withRow('tasks', (world, tab, task) => update(world, tab, task, { ...newValues(world, task), points: 5000 })),
  ],
  'delete a task': [2, withRow('tasks', remove)],
  comment: [3, withRow('tasks', (world, tab, task) => create(world, tab, newComment(world, task)))],
  'number a comment': [0.7, withRow('tasks', numberComment)],
  'update a comment': [3, withRow('comments', updateComment)],
  batch: [5, withRow('tasks', batch)],
  mutate: [5, withRow('tasks', transfer)],
  'mutate and edit the new rows': [4, commentAndEdit],
  'handle a problem': [4, handleProblem],
};

/** The keys, perhaps temporary, under which devices made their rows. */
const madeRows = new WeakMap<Change, Row>();

export function withRow(table: Traced, run: (world: World, tab: Tab, row: Row) => unknown) {
  return (world: World, tab: Tab) => {
    const row = pickRow(world, tab, table);
    return row && run(world, tab, row);
  };
}

/** Mostly a row on the screen, or one that the device made; sometimes one that it may not have cached. */
function pickRow({ random, changes, history }: World, tab: Tab, table: Traced): Row | undefined {
  const shown = [...tab.watchers].flatMap(({ latest }) => latest?.rows.flatMap((row) => row.tasks ?? row) ?? []);
  const made = changes.of(tab.device).flatMap((change) => madeRows.get(change) ?? []);
  const readable = history.visible(history.now, tab.device.user)[table];
  const choices = [shown, shown, shown, made, readable].map((rows) =>
    rows.filter((row) => 'task' in row === (table === 'comments')),
  );
  return random.pick(random.pick(choices.filter((rows) => rows.length)) ?? []);
}

function inOwnProject({ random, history }: World, { device }: Tab) {
  const project = random.pick(history.visible(history.now, device.user).projects);
  return project && random.chance(0.85) ? { project: project.id } : {};
}

/** Under `merge`, repeating the base's value is no change. The model knows no bases, so no value is repeated. */
export function newValues(world: World, task: Row): Effect {
  const effect = taskUpdate(world, task);
  const earlier = [...world.changes.byMark.values()].flatMap(({ effects }) => effects);
  const isNew = ([name, value]: [string, unknown]) =>
    !earlier.some(({ label, values }) => label === task.label && values?.[name] === value);
  return { ...effect, values: Object.fromEntries(Object.entries(effect.values!).filter(isNew)) };
}

export function write(world: World, tab: Tab, effects: Effect[], call: (change: Change) => Promise<Write>) {
  const change = world.changes.add(effects, tab);
  change.madeAt = world.history.now.index;
  world.log(`${tab.name} writes ${change.mark} ${JSON.stringify(effects)}`);
  followWrite(world, change, call(change));
}

export function patchOf({ values, points = 0 }: Effect, mark: string) {
  return { ...values, points: increment(points), edits: increment(1), marks: arrayUnion(mark) };
}

function create(world: World, tab: Tab, effect: Effect) {
  const ref = tab.db.collection(effect.table).doc(effect.values!.id);
  write(world, tab, [effect], (change) => {
    const row = createdRow(effect, change.mark);
    madeRows.set(change, { ...row, id: ref.id });
    return ref.create(row);
  });
}

/** The device chooses a number that the sequence will not reach while devices write. */
function numberComment(world: World, tab: Tab, task: Row) {
  const effect = newComment(world, task);
  const id = 500 + world.changes.byMark.size;
  create(world, tab, {
    ...effect,
    values: { ...effect.values, id: world.setup.serial === 'bigserial' ? `${id}` : id },
  });
}

function update(world: World, tab: Tab, { id }: Row, effect: Effect) {
  write(world, tab, [effect], ({ mark }) => tab.db.collection(effect.table).doc(id).update(patchOf(effect, mark)));
}

function updateComment(world: World, tab: Tab, row: Row) {
  update(world, tab, row, { table: 'comments', kind: 'update', label: row.label, points: 1 });
}

export function remove(world: World, tab: Tab, { id, label }: Row) {
  if (world.changes.recognise(tab.device, [{ key: id }]).length) return;
  const effect: Effect = { table: 'tasks', kind: 'delete', label, values: { id } };
  write(world, tab, [effect], () => tab.db.collection('tasks').doc(id).delete());
}

function batch(world: World, tab: Tab, first: Row) {
  const second = pickRow(world, tab, 'tasks')!;
  const tasks = tab.db.collection('tasks');
  const updated = first.id === second.id ? [first] : [first, second];
  const created = world.random.chance(0.3) ? [newTask(world, inOwnProject(world, tab))] : [];
  const updates = updated.map((task) => newValues(world, task));
  write(world, tab, [...updates, ...created], ({ mark }) =>
    tab.db.batch((operations) => {
      updates.forEach((effect, i) => operations.update(tasks.doc(updated[i]!.id), patchOf(effect, mark)));
      for (const effect of created) operations.create(tasks.doc(effect.values!.id), createdRow(effect, mark));
    }),
  );
}

function transfer(world: World, tab: Tab, from: Row) {
  const to = pickRow(world, tab, 'tasks')!;
  if (from.id === to.id) return;
  const points = world.random.between(1, 9);
  const effects: Effect[] = [
    { table: 'tasks', kind: 'update', label: from.label, points: -points },
    { table: 'tasks', kind: 'update', label: to.label, points },
  ];
  write(world, tab, effects, (change) => {
    change.isMutator = true;
    return tab.db.mutate.transfer({ from: from.id, to: to.id, points, mark: change.mark });
  });
}

/** A mutator makes a comment for some tasks, and the user edits those. Meanwhile SQL may change which tasks get one. */
async function commentAndEdit(world: World, tab: Tab) {
  const { random } = world;
  const picked = [1, 2, 3, 4].flatMap(() => pickRow(world, tab, 'tasks') ?? []);
  const tasks = [...new Map(picked.map((task) => [task.label, task])).values()];
  if (!tasks.length) return;
  const effects = tasks.map((task) => newComment(world, task));
  const editShown = async () => {
    const where = { label: { in: effects.map(({ label }) => label) } };
    const { rows } = await tab.db.collection('comments').query({ where }).get({ source: 'cache' });
    if (tab.isUsable) for (const row of rows) updateComment(world, tab, row);
  };
  write(world, tab, effects, (change) => {
    change.isMutator = true;
    const call = tab.db.mutate.commentOnOdd(effects.map((effect) => createdRow(effect, change.mark)));
    // The call's own failure is judged where the write is followed.
    call
      .then(editShown, () => undefined)
      .catch((error) => tab.isGone || world.expectReadError(error, ['offline', 'storage-unavailable', 'closed']));
    return call;
  });
  await world.settle();
  const changed = world.history.now.tasks.filter(
    (task) => tasks.some(({ id }) => id === task.id) && random.chance(0.4),
  );
  const text = sqlFor(
    world,
    changed.map((task) => taskUpdate(world, task)),
  );
  if (text) await world.sql.commit(text);
}

function handleProblem(world: World, tab: Tab) {
  const problem = world.random.pick(checkProblems(world, tab));
  if (!problem) return;
  const held = world.changes.recognise(tab.device, problem.operations);
  const choice = world.random.pick(['dismiss', 'retry', problem.error.code === 'conflict' ? 'mine' : 'retry'] as const);
  world.log(`${tab.name} answers the ${problem.error.code} of ${held.map(({ mark }) => mark)} with ${choice}`);
  for (const change of held) change.isDismissed ||= choice === 'dismiss';
  // Another tab may have handled it a moment ago.
  (choice === 'mine' ? problem.resolve('mine') : problem[choice]()).catch((error) =>
    world.expectError(error, ['not-found', 'blocked', 'storage-full', 'storage-unavailable', 'closed']),
  );
}
