import { ALWAYS, mustMatch, type ChangeCheck, type SchemaModel } from '@landfall/shared';
import type { Cursors } from '../changes/cursor';
import { includes } from '../changes/snapshot';
import type { ReadAccess } from '../rules/read-access';
import type { ChangeTracer } from './change-tracer';
import { ReadSet } from './read-set';

/** For each collection that a check names, all that the user can read of it; nothing if no rule lets them read it. */
export function checkedReadSets(
  schema: SchemaModel,
  access: ReadAccess,
  names: readonly string[] | undefined,
): Map<string, ReadSet | undefined> {
  return new Map(
    names?.map((name) => {
      const collection = schema.collections.get(name);
      const isReadable = collection && access.granted.includes(collection);
      return [name, isReadable ? new ReadSet(access, collection, { where: ALWAYS, order: [] }) : undefined];
    }),
  );
}

/** The snapshot that all of a check's cursors include; nothing if one of them is not valid. */
export function oldestSnapshot(cursors: Cursors, check: ChangeCheck | undefined): string | undefined {
  let oldest: string | undefined;
  for (const cursor of check?.cursors ?? []) {
    const snapshot = cursors.open(cursor);
    if (!snapshot) return undefined;
    if (!oldest || !includes(snapshot, oldest)) oldest = snapshot;
  }
  return oldest;
}

/** Whether a row that the user could read, before or after, has changed, or their access to the collection has. */
export async function hasVisibleChanges(tracer: ChangeTracer, readSet: ReadSet): Promise<boolean> {
  const { access, rule, ruleDependencies } = readSet;
  if (await tracer.altersAccess(ruleDependencies)) return true;
  const images = tracer
    .changed(readSet)
    .flatMap(([, change]) => change.images.filter((image) => readSet.mayContain(image)));
  if (images.some((image) => mustMatch(rule, image))) return true;
  // The related rows that the rule consults are as they were, so they can judge old versions too.
  return images.length > 0 && (await tracer.passes(access, rule, images)).includes(true);
}
