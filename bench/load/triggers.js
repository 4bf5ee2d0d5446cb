// What the triggers cost the app's own SQL: the same statements, in turns, on the synced table and on a twin without.
import { createTasks } from './app.js';
import { percentile } from './figures.js';

const ROUNDS = 7;

const update = (rows) => (table) =>
  `UPDATE ${table} SET revision = revision + 1
   WHERE id = ANY(ARRAY(SELECT md5(n::text)::uuid FROM generate_series($1::int, $1::int + ${rows - 1}) n))`;
const insert = (rows) => (table) =>
  `INSERT INTO ${table} (id, team, status, title, body, created_at)
   SELECT gen_random_uuid(), $1, 'done', 'Task ' || n, repeat(md5(n::text), 4), now() FROM generate_series(1, ${rows}) n`;

const WORK = [
  { name: 'Update 1 row', statement: update(1), repeats: 200 },
  { name: 'Insert 1 row', statement: insert(1), repeats: 200 },
  // Waiting for the disk hides much of the trigger's own time.
  { name: 'Update 1 row, without waiting for the disk', statement: update(1), repeats: 200, commit: 'off' },
  { name: 'Update 1,000 rows', statement: update(1000), repeats: 3 },
  { name: 'Insert 1,000 rows', statement: insert(1000), repeats: 3 },
  { name: 'Update 10,000 rows', statement: update(10_000), repeats: 1 },
];

export async function triggerCost(rig, teams) {
  await rig.sql(createTasks('plain_tasks', teams));
  await rig.sql('VACUUM FULL ANALYZE tasks, plain_tasks');
  const results = [];
  for (const { name, statement, repeats, commit = 'on' } of WORK) {
    await rig.sql(`SET synchronous_commit = ${commit}`);
    const times = { tasks: [], plain_tasks: [] };
    for (let turn = 0; turn < ROUNDS * repeats; turn++) {
      for (const table of turn % 2 ? ['tasks', 'plain_tasks'] : ['plain_tasks', 'tasks']) {
        const startMs = performance.now();
        await rig.sql(statement(table), [turn]);
        times[table].push(performance.now() - startMs);
      }
    }
    results.push({ name, withMs: percentile(times.tasks, 0.5), withoutMs: percentile(times.plain_tasks, 0.5) });
  }
  return results;
}
