import { medianTime } from '../harness/stats.js';
import { firstPage, makeRows, scatteredChanges, withChanges } from '../rows.js';

export const CACHED_ROWS = 10_000;
const WRITES = 200;

/**
 * Times inserts, which give the key that they made; then updates of one field, in rows from all over the cache and in
 * those of the first page. Gives the rows that must result, too.
 */
export async function timeSingleWrites({ insert, update, showPage }) {
  const rows = makeRows(CACHED_ROWS);
  const byId = new Map(rows.map((row) => [row.id, row]));
  const changed = scatteredChanges(rows, WRITES).map(({ id, title }) => ({ ...byId.get(id), title }));
  const page = firstPage(rows);
  const shown = changed.map(({ title }, i) => ({ ...page[i % page.length], title }));
  const added = makeRows(WRITES, { seed: 3 }).map(({ id, ...data }) => data);
  const retitle = ({ id, title }) => update(id, { title });
  const insertMs = await medianTime(added, async (data) => (data.id = await insert(data)));
  const updateMs = await medianTime(changed, retitle);
  await showPage?.();
  const updateShownMs = await medianTime(shown, retitle);
  return {
    times: { insertMs, updateMs, updateShownMs },
    expected: withChanges(rows, [...added, ...changed, ...shown]),
  };
}
