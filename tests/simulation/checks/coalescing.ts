import type { Change } from '../model/changes';
import type { Device } from '../world/tab';
import type { World } from '../world/world';

/** Tells the model of an outbox record that IndexedDB has stored, and checks it against the one that it replaces. */
export function checkStored(world: World, device: Device, record: { id: string; operations: unknown[] }) {
  const { changes } = world;
  const before = changes.withWriteId(record.id);
  changes.noteStored(device, record);
  const now = changes.withWriteId(record.id);
  if (!before.length) return;
  const describe = () => `${record.id} held ${marksOf(before)}, and now holds ${marksOf(now)}`;
  const isKept = before.every((change, i) => now[i] === change);
  world.check('2 joining loses no call', isKept, describe);
  if (now.length === before.length) return;
  world.check('2 a sent write never changes', !changes.sent.has(record.id), describe);
  const mayJoin = ({ coalesces, effects }: Change) => coalesces && effects[0]!.label === now[0]!.effects[0]!.label;
  world.check('2 only coalescing calls to one row are joined', now.every(mayJoin), describe);
  if (now.some(({ tab }) => tab !== now[0]!.tab)) world.count('calls from several tabs are joined');
}

/** The calls that gave one id have one outcome, in whichever tab they were made. */
export function checkSharedOutcome(world: World, change: Change) {
  for (const other of world.changes.withWriteId(change.writeId!)) {
    if (other === change || other.writeId !== change.writeId || !other.server) continue;
    const describe = () => `${change.mark} is ${change.server}, but ${other.mark} is ${other.server}`;
    world.check('3 joined calls end alike', other.server === change.server, describe);
  }
}

function marksOf(changes: readonly Change[]) {
  return changes.map(({ mark }) => mark).join('+');
}
