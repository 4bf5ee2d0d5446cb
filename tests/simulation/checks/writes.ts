import type { Write } from 'landfall/client';
import type { Change, Effect } from '../model/changes';
import { checkSharedOutcome } from './coalescing';
import { current, type Device, type Tab } from '../world/tab';
import type { World } from '../world/world';

/** Follows a write's two promises. */
export function followWrite(world: World, change: Change, call: Promise<Write>) {
  const { mark, tab } = change;
  const settled = (outcome: string) => {
    if (tab!.isGone || outcome === 'closed') return;
    world.log(`${mark} ends as ${(change.server = outcome)}`);
    const isTrue = (outcome === 'committed') === (change.committedAt !== undefined) || change.writeIds.size > 1;
    world.check('3 write.server tells the truth', isTrue && outcome !== 'server-error', () => `${mark}: ${outcome}`);
    checkSharedOutcome(world, change);
  };
  call.then(
    ({ id, server }) => {
      if (tab!.isGone) return;
      change.call = 'resolved';
      change.writeId = id;
      world.log(`${mark} is stored as ${id}`);
      world.check(
        '1 a write resolves after it is stored',
        change.writeIds.has(id),
        () => `${mark} is not in IndexedDB`,
      );
      server.then(
        () => settled('committed'),
        ({ code }) => settled(code),
      );
    },
    (error) => {
      if (tab!.isGone) return;
      change.call = 'rejected';
      world.log(`${mark} is rejected with ${error.code}`);
      world.expectError(error, ['storage-full', 'storage-unavailable', ...(change.isMutator ? ['invalid'] : [])]);
    },
  );
}

/** Tells the model of the tab's problems, and checks the new ones. */
export function checkProblems(world: World, tab: Tab) {
  const problems = current(tab.db.problems$);
  const fresh = problems
    .map((problem) => ({ problem, held: world.changes.recognise(tab.device, problem.operations) }))
    .filter(({ problem }) => !world.changes.problemsSeen.has(problem.id));
  // The server's own refusals are known from its receipts.
  const blocked = fresh.filter(({ problem, held }) => problem.error.code === 'blocked' && !held[0]!.wasRefused);
  for (const { problem, held } of fresh) {
    world.changes.problemsSeen.add(problem.id);
    for (const change of held) change.wasRefused = true;
    if (held.some(({ writeIds }) => !writeIds.has(problem.id))) world.count('a blocked call joins a problem');
    if (held[0]!.isWholeRow && problem.conflict?.theirs) checkConflict(world, held[0]!, problem.conflict.fields);
  }
  for (const { held } of blocked) {
    const isCause = (other: Change) =>
      other.wasRefused && !held.includes(other) && held.some((change) => isRelated(world, change, other));
    const hasCause = world.changes.of(tab.device).some(isCause);
    world.check('3 only related writes are blocked', hasCause, () => `${held[0]!.mark} is blocked`);
  }
  return problems;
}

/** Once all is calm, each stored write is committed, or a problem with its data, or was dismissed by the user. */
export function checkOutcomes(world: World, device: Device, tab: Tab) {
  const kept = checkProblems(world, tab).flatMap(({ operations }) => world.changes.recognise(device, operations));
  for (const change of world.changes.of(device)) {
    const { mark, call, committedAt, isDismissed } = change;
    if (call !== 'resolved') continue;
    const places = Number(committedAt !== undefined) + kept.filter((each) => each === change).length;
    const name = committedAt === undefined ? '3 a refused write is kept' : '3 a committed write is no problem';
    world.check(name, places === 1 || (isDismissed && !places), () => `${mark} is in ${places} places`);
    if (change.tab!.isGone) world.check('1 a stored write outlives its tab', places || isDismissed, () => mark);
    else world.check('3 write.server settles', change.server, () => `${mark} has not ended in ${change.tab!.name}`);
  }
}

/** A form's untouched fields are not written, so nobody else's change to them is a conflict. */
function checkConflict(world: World, { mark, effects }: Change, fields: readonly string[]) {
  const untouched = fields.filter((name) => !(name in effects[0]!.values!));
  world.check('3 a saved row conflicts only where it was changed', !untouched.length, () => `${mark}: ${untouched}`);
}

function isRelated({ setup, changes }: World, change: Change, other: Change) {
  const isParent = ({ kind, label }: Effect, child: string) =>
    setup.onDelete === 'cascade' && kind === 'delete' && changes.creationOf(child)?.taskLabel === label;
  return change.effects.some(({ label, taskLabel }) =>
    other.effects.some((each) => each.label === label || each.label === taskLabel || isParent(each, label)),
  );
}
