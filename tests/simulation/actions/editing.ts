import { Watcher } from '../checks/views';
import type { Effect } from '../model/changes';
import type { Row, Traced } from '../model/history';
import { ALL_COMMENTS } from '../model/queries';
import { STORAGE_FAULTS } from '../world/storage';
import { Tab, type Device } from '../world/tab';
import type { World } from '../world/world';
import { newComment, taskUpdate, type Actions } from './action';
import { sqlFor } from './statements';
import { newValues, patchOf, remove, withRow, write } from './writes';

/** What forms do: autosave, save a whole row, and delete a row that has children. */
export const editingActions: Actions = {
  'autosave a task': [7, withRow('tasks', (world, tab, row) => autosave(world, tab, 'tasks', row))],
  'autosave a comment': [1.5, withRow('comments', (world, tab, row) => autosave(world, tab, 'comments', row))],
  'save a whole row': [4, saveWholeRow],
  'delete a task with comments': [2, withRow('tasks', deleteWithComments)],
};

/** A run of coalescing updates to one row from the device's tabs, during which tabs die and storage fails. */
async function autosave(world: World, { device }: Tab, table: Traced, row: Row) {
  const { random, clock } = world;
  if (device.tabs.filter(({ isGone }) => !isGone).length < 2 && random.chance(0.5)) {
    new Tab(world, device);
    await clock.advance(random.pick([0, 150]));
  }
  for (let calls = random.between(2, 7); calls > 0; calls--) {
    const tab = random.pick(device.tabs.filter(({ isUsable }) => isUsable));
    if (!tab) return;
    const plain: Effect = { table, kind: 'update', label: row.label, points: 1 };
    const effect = table === 'tasks' && random.chance(0.4) ? newValues(world, row) : plain;
    // The server refuses this one, with the calls that it has joined and those that wait behind it.
    if (random.chance(0.1)) effect.points = 5000;
    if (random.chance(0.06)) device.disk.faults = [random.pick(STORAGE_FAULTS)];
    write(world, tab, [effect], (change) => {
      change.coalesces = true;
      return tab.db.collection(table).doc(row.id).update(patchOf(effect, change.mark), { coalesce: true });
    });
    if (random.chance(0.5)) await world.settle(random.between(0, 12));
    else await clock.advance(random.pick([0, 5, 20, 60, 200]));
    if (random.chance(0.04)) {
      world.log(`${tab.name} dies`);
      tab.kill();
    }
  }
}

/** A second save from one base goes on from the first, which the model does not follow. So each is used once. */
const usedBases = new WeakMap<Device, Set<string>>();

/** A form is opened with a row on the screen, includes and all. SQL may change the row before the form is saved. */
async function saveWholeRow(world: World, tab: Tab) {
  const { random, history } = world;
  const used = usedBases.get(tab.device) ?? new Set();
  const versionOf = ({ label, marks }: Row) => `${label} ${marks}`;
  const shown = [...tab.watchers].flatMap(({ latest }) => latest?.rows.flatMap((row) => row.tasks ?? row) ?? []);
  const base = random.pick(shown.filter((row) => 'project' in row && !used.has(versionOf(row))));
  if (!base) return;
  usedBases.set(tab.device, used.add(versionOf(base)));
  const [effect, theirs] = [newValues(world, base), taskUpdate(world, base)];
  // Often both give it a rank that it has never had, which is a conflict.
  const rank = 10 + 2 * world.changes.byMark.size;
  if (random.chance(0.3)) [effect.values!.rank, theirs.values!.rank] = [rank, rank + 1];
  const stored = history.now.tasks.filter(({ label }) => label === base.label && random.chance(0.8));
  const text = sqlFor(
    world,
    stored.map(() => theirs),
  );
  if (text) await world.sql.commit(text);
  await world.clock.advance(random.pick([0, 400]));
  if (!tab.isUsable) return;
  write(world, tab, [effect], (change) => {
    change.isWholeRow = true;
    return tab.db
      .collection('tasks')
      .doc(base.id)
      .update({ ...base, ...patchOf(effect, change.mark) }, { base: base as never });
  });
}

/** The comments are on the screen, if the network allows. */
async function deleteWithComments(world: World, tab: Tab, task: Row) {
  const stored = world.history.now.tasks.filter(({ label }) => label === task.label);
  const text = sqlFor(
    world,
    stored.map((each) => newComment(world, each)),
  );
  if (text) await world.sql.commit(text);
  if (![...tab.watchers].some(({ query }) => query === ALL_COMMENTS)) new Watcher(world, tab, ALL_COMMENTS);
  await world.clock.advance(world.random.pick([40, 600, 600]));
  if (tab.isUsable) remove(world, tab, task);
}
