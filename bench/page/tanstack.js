// TanStack DB in memory, with indexes on the fields that the queries filter and sort by.
import {
  BTreeIndex,
  createCollection,
  createLiveQueryCollection,
  eq,
  localOnlyCollectionOptions,
  not,
} from '@tanstack/db';
import { EMISSION_DATA, EmissionTimer, FILTERS } from '../page-kit/emission.js';
import { makeRows, PAGE_ROWS } from '../rows.js';

let emissions;

export async function prepareEmissions() {
  const rows = makeRows(...EMISSION_DATA);
  const tasks = createCollection(
    localOnlyCollectionOptions({
      getKey: ({ id }) => id,
      initialData: rows,
      autoIndex: 'eager',
      defaultIndexType: BTreeIndex,
    }),
  );
  emissions = new EmissionTimer(
    rows,
    (id, patch) => tasks.update(id, (draft) => void Object.assign(draft, patch)).isPersisted.promise,
  );
  for (const [i, { status, notOwner }] of FILTERS.entries()) {
    const live = createLiveQueryCollection((q) => {
      const ofStatus = q.from({ task: tasks }).where(({ task }) => eq(task.status, status));
      return (notOwner ? ofStatus.where(({ task }) => not(eq(task.ownerId, notOwner))) : ofStatus)
        .orderBy(({ task }) => task.createdAt, { direction: 'desc', stringSort: 'lexical' })
        .limit(PAGE_ROWS);
    });
    live.subscribeChanges(() => emissions.emitted(i, live.toArray));
    emissions.emitted(i, await live.toArrayWhenReady());
  }
}

export const writeToEmission = () => emissions.measure();
