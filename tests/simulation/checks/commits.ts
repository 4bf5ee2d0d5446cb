import { isCertain, type Change } from '../model/changes';
import { TRACED, type Row, type State } from '../model/history';
import type { World } from '../world/world';

/** Checks a new state of the database against the one before and the changes that were asked for. */
export function checkCommit(world: World, before: State | undefined, state: State) {
  const rowsOf = (tables?: State) => TRACED.flatMap((table) => tables?.[table] ?? []);
  const rows = rowsOf(state);
  const earlier = new Map(rowsOf(before).map((row) => [row.label, row]));
  for (const row of rows) {
    const isOnly = rows.filter(({ label }) => label === row.label).length === 1;
    if (isOnly && JSON.stringify(earlier.get(row.label)) === JSON.stringify(row)) continue;
    checkTargets(world, row);
    const { due } = world.changes.replay(row.label, row.marks) ?? {};
    if (due) world.check('2 values survive', row.due === due, () => `${row.label} is due at ${row.due}, not ${due}`);
    const isOnce = isOnly && world.changes.accountsFor(row);
    world.check('2 a write takes effect once', isOnce, () => `The database holds ${JSON.stringify(row)}`);
    if (isOnce) checkOrder(world, row);
  }
  for (const change of world.changes.byMark.values()) {
    const { tab, mark, effects, decidedAt, committedAt } = change;
    if (!tab) continue;
    if (committedAt === state.index) checkWriteRules(world, change);
    // To the user a hidden row does not exist, so deleting it succeeds and does nothing.
    const isHidden = (label: string) =>
      !world.history.visible(before!, tab.device.user).tasks.some((row) => row.label === label);
    const real = effects.filter(({ kind, label }) => kind !== 'delete' || !isHidden(label));
    const touched = rows.filter((row) => real.some(({ label }) => label === row.label));
    const showing = touched.filter(({ marks }) => marks.includes(mark)).length;
    if (committedAt !== undefined) {
      const describe = () => `${mark} is committed, but the database holds ${JSON.stringify(touched)}`;
      if (committedAt === state.index)
        world.check('2 a committed write is there', showing === touched.length, describe);
    } else if (showing || decidedAt === state.index) {
      world.check('2 a refused write leaves no trace', !showing, () => `${mark} is in the database with no receipt`);
    }
  }
}

/** A write to a row that a mutator's preview made is on that row, if it is on any. */
function checkTargets(world: World, { label, marks }: Row) {
  for (const mark of marks as string[]) {
    const { tab, effects, isOnMutatorsRow } = world.changes.byMark.get(mark)!;
    if (!tab || !isOnMutatorsRow) continue;
    const isMeant = effects.some((effect) => effect.label === label);
    world.check('2 a write reaches its own row', isMeant, () => `${mark} is for ${effects[0]!.label}, but on ${label}`);
  }
}

/** At some time since a write was made, its user was a member of the project in which it makes, moves or changes a task. */
function checkWriteRules(world: World, change: Change) {
  const { tab, mark, effects, madeAt } = change;
  const { history, changes } = world;
  const all = [...changes.byMark.values()].flatMap((change) => change.effects);
  // Of the moves that were joined into one write, only the last takes place.
  const joined = changes.withWriteId([...change.writeIds].at(-1)!);
  if (joined.slice(joined.indexOf(change) + 1).some((later) => later.effects[0]!.values?.project)) return;
  const wasMember = (project: number) =>
    history.states.slice(madeAt).some((state) => history.membership(state, tab!.device.user, project));
  for (const { table, kind, label, values } of effects) {
    if (table !== 'tasks' || kind === 'delete') continue;
    const everIn = all.flatMap((effect) => (effect.label === label && effect.values?.project) || []);
    const projects: number[] = values?.project ? [values.project] : everIn;
    const describe = () => `${tab!.name} has committed ${mark} to ${label} in project ${projects}`;
    world.check('7 no forbidden write is committed', projects.some(wasMember), describe);
  }
}

/** A write comes after those to the same row that its tab knew of when it was made. */
function checkOrder(world: World, { label, marks }: Row) {
  const changes = (marks as string[]).map((mark) => world.changes.byMark.get(mark)!);
  const made = [...world.changes.byMark.values()];
  for (const [position, change] of changes.entries()) {
    if (!change.tab || !isCertain(change, change.tab)) continue;
    for (const other of changes.filter((each) => isCertain(each, change.tab!))) {
      if (made.indexOf(other) >= made.indexOf(change)) continue;
      world.check('2 dependent writes keep their order', changes.indexOf(other) < position, () => `${label}: ${marks}`);
    }
  }
}
