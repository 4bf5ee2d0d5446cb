import { keyId, keyOf, rowId, type PullResponse } from '@landfall/shared';
import { advanceRange, type AskedRange } from './advance';
import { UnsyncedRanges } from './unsynced-ranges';
import type { CacheEditor } from './editor';
import { rangeOfTag } from './entry';
import { foreignKeysOf } from './foreign-keys';
import { RowUpdates, tagsAfter } from './row-updates';
import type { Range } from './range';
import type { Ranges } from './ranges';
import { holdWrittenRows } from './written';

const ROWS_IN_A_TASK = 1000;

/** Stores the rows of an answer, and moves the ranges that it covers to its cursor. */
export async function applyPull(
  editor: CacheEditor,
  ranges: Ranges,
  asked: readonly AskedRange[],
  response: PullResponse,
): Promise<void> {
  const updates = new RowUpdates();
  const byIndex = new Map(response.ranges.map((update) => [update.index, update]));
  const synced = new Map<Range, AskedRange>();
  for (const [index, each] of asked.entries()) {
    const update = byIndex.get(index) ?? { index };
    if (!update.error) synced.set(await advanceRange(editor, ranges, each, update, updates), each);
  }
  moveCursor(editor, synced, response);
  for (const { collection: name, put = [], gone = [] } of response.touched) {
    const collection = ranges.schema.collections.get(name);
    if (!collection) continue;
    for (const now of put)
      updates.of(collection, rowId(collection, now[1]), { now, writtenKey: keyOf(collection, now[1]) });
    for (const key of gone) updates.of(collection, keyId(collection, key), { isGone: true, writtenKey: key });
  }
  await storeRows(editor, ranges, [...synced.keys()], updates);
}

/** The ranges that are wanted stay in step with the device's cursor. Each of the others gets a cursor of its own. */
function moveCursor(
  editor: CacheEditor,
  synced: ReadonlyMap<Range, AskedRange>,
  { cursor, epoch }: PullResponse,
): void {
  const { state } = editor;
  const left = new Set(state.inStep);
  const inStep: number[] = [];
  for (const [{ record }, { isWanted }] of synced) {
    const wasInStep = left.delete(record.id);
    if (wasInStep && !isWanted) editor.edit(record.id).usedAt = state.syncedAt;
    if (record.isRepairing) continue;
    if (isWanted) inStep.push(record.id);
    else Object.assign(editor.edit(record.id), { cursor, syncedAt: state.cacheRevision });
  }
  for (const id of left) {
    if (editor.records.has(id))
      Object.assign(editor.edit(id), { cursor: state.cursor, syncedAt: state.syncedAt, usedAt: state.syncedAt });
  }
  Object.assign(state, { inStep, cursor, epoch, syncedAt: state.cacheRevision });
}

async function storeRows(
  editor: CacheEditor,
  ranges: Ranges,
  synced: readonly Range[],
  updates: RowUpdates,
): Promise<void> {
  const syncedIds = new Set(synced.map(({ record }) => record.id));
  const isSynced = (tag: number): boolean => syncedIds.has(rangeOfTag(tag));
  const unsynced = new UnsyncedRanges(
    editor,
    [...ranges.byId.values()].filter(({ record }) => !syncedIds.has(record.id)),
    synced,
    foreignKeysOf(ranges.schema),
  );
  for (const [collection, rows] of updates.byCollection) {
    const table = editor.table(collection.name);
    await table.load([...rows.keys()]);
    const unheld = [...rows].filter(
      ([id, row]) => row.writtenKey !== undefined && !tagsAfter(table.get(id), row).some(isSynced),
    );
    if (unheld.length)
      await table.load(
        holdWrittenRows(
          editor,
          ranges,
          collection,
          unheld.map(([, row]) => row.writtenKey!),
          updates,
        ),
      );
    let stored = 0;
    for (const [id, row] of rows) {
      if (++stored % ROWS_IN_A_TASK === 0) await editor.tx.yieldToPage();
      const before = table.get(id);
      const tags = tagsAfter(before, row);
      const [hash, sent] = row.now ?? [before?.hash, before?.sent];
      const isLost = row.isUnaccounted && !row.now && !row.isGone && !tags.some(isSynced);
      if (isLost && before) unsynced.lose(collection, before);
      if (row.isGone || hash !== before?.hash) {
        tags.push(...unsynced.notice(collection, id, before, row.now?.[1], row.writtenKey !== undefined));
      }
      // Its block must be rewritten for the new tag anyway. Stored anew, a page's rows lie together and open quickly.
      if (row.isOfPage && before && row.addedTags.some((tag) => !before.tags.includes(tag)))
        editor.set(table, id, undefined);
      editor.set(table, id, row.isGone || isLost || !sent ? undefined : { id, hash: hash!, tags, sent });
    }
  }
}
