import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openRules, startServer } from '../support/server';
import { stories } from './model/arbitraries';
import { play, tally } from './model/player';
import { village, VILLAGE_DDL, VISIBLE_NOTES } from './model/village';

const numRuns = Number(process.env.QUERY_RUNS ?? 12);
const seed = Number(process.env.QUERY_SEED ?? 1);
const path = process.env.QUERY_PATH;

test.for([false, true])(
  'snapshots equal independent SQL online, and offline when complete (read rule: %s)',
  { timeout: (numRuns + 1) * 30_000 },
  async (isGuarded) => {
    const rules = { ...openRules(village), ...(isGuarded && { notes: { read: () => VISIBLE_NOTES } }) };
    const server = await startServer(village, { ddl: VILLAGE_DDL, rules });
    Object.assign(tally, { emissions: 0, online: 0, offline: 0, offlineComplete: 0, pendingComplete: 0 });
    await fc.assert(
      fc.asyncProperty(stories, (story) => play(server, story, isGuarded)),
      { numRuns, seed, path, endOnFailure: true, unbiased: true },
    );
    expect(server.errors).toEqual([]);
    if (process.env.QUERY_RUNS) console.info(tally);
    if (path) return;
    // A client that never said `complete` offline would pass all of the above.
    expect(tally.offlineComplete).toBeGreaterThan(tally.offline / 2);
    expect(tally.pendingComplete).toBeGreaterThan(tally.offline / 10);
  },
);
