import { bundleKb, landfallKb } from '../../scripts/size-measure.js';
import { BENCH, BUILT } from '../harness/paths.js';
import { idleHour } from './idling.js';
import { catchUp, deepPage, reload } from './reading.js';
import { firstSync, largeSync, layout, store100k, store10k, storeUnordered } from './storing.js';
import { emission, longQueue, oneRow, send, write, writeStrict } from './writing.js';

const size = {
  samplesPerRun: 0,
  prepare: () => ({
    Landfall: () => landfallKb(BUILT),
    Dexie: async () => ({ ownKb: await bundleKb(`export { default, liveQuery } from 'dexie';`, { from: BENCH }) }),
  }),
};

/**
 * A scenario's `prepare(lab)` gives a function for each contender, which takes one sample and throws if a result is
 * wrong. `warmUps` rounds are thrown away, and `samplesPerRun` rounds count as one run.
 */
export const SCENARIOS = {
  'store-10k': store10k,
  'store-100k': store100k,
  'store-unordered': storeUnordered,
  'first-sync': firstSync,
  write,
  'write-strict': writeStrict,
  emission,
  reload,
  send,
  'one-row': oneRow,
  'long-queue': longQueue,
  'catch-up': catchUp,
  'deep-page': deepPage,
  'large-sync': largeSync,
  'idle-hour': idleHour,
  size,
  layout,
};
