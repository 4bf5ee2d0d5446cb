import type { Write } from 'landfall/client';
import type { Change } from '../model/changes';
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
  };
  call.then(
    ({ id, server }) => {
      if (tab!.isGone) return;
      change.call = 'resolved';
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
  const fresh = problems.filter(({ id }) => !world.changes.withWriteId(id)!.wasRefused);
  for (const { id } of fresh) world.changes.withWriteId(id)!.wasRefused = true;
  for (const { id, error } of problems) {
    const change = world.changes.withWriteId(id)!;
    if (error.code !== 'blocked' || !fresh.some((problem) => problem.id === id)) continue;
    const hasCause = world.changes
      .of(tab.device)
      .some((other) => other !== change && other.wasRefused && isRelated(change, other));
    world.check('3 only related writes are blocked', hasCause, () => `${change.mark} is blocked`);
  }
  return problems;
}

/** Once all is calm, each stored write is committed, or a problem with its data, or was dismissed by the user. */
export function checkOutcomes(world: World, device: Device, tab: Tab) {
  const kept = checkProblems(world, tab).map(({ operations }) => world.changes.recognise(device, operations));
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

function isRelated(change: Change, other: Change) {
  const { effects } = other;
  return change.effects.some(({ label, taskLabel }) =>
    effects.some((each) => each.label === label || each.label === taskLabel),
  );
}
