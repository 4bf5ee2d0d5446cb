// Compares what a fleet's devices received with what the database says.
import { PAGE_ROWS } from './app.js';
import { spreadOf } from './figures.js';

/** For the fleet's last run: from each write's commit, and from when it was due to be sent, to each of its deliveries. */
export async function delaysOf({ rig, writes: byRow }) {
  const writes = [...byRow.values()].flat();
  const rows = await rig.sql(
    `SELECT write_id, extract(epoch FROM pg_xact_commit_timestamp(xid::xid))::float8 * 1000 AS ms
     FROM ${rig.scenario.receipts} WHERE write_id = ANY($1)`,
    [writes.map(({ id }) => id)],
  );
  if (rows.length !== writes.length) throw new Error(`${writes.length} writes left ${rows.length} receipts.`);
  const commitsMs = new Map(rows.map(({ write_id, ms }) => [write_id, ms]));
  const since = (startOf) => spreadOf(writes.flatMap((write) => write.arrivals.map((ms) => ms - startOf(write))));
  return {
    writes: writes.length,
    fromCommitMs: since(({ id }) => commitsMs.get(id)),
    fromDueMs: since(({ dueMs }) => dueMs),
  };
}

/** Throws unless every device holds its team's newest open rows, as the table has them, and what they include. */
export async function verify({ rig, teams, devices }) {
  const rows = await rig.sql(
    `SELECT team, id, revision FROM tasks WHERE status = 'open' AND team < $1 ORDER BY created_at DESC`,
    [teams.length],
  );
  const byTeam = teams.map(() => []);
  for (const row of rows) byTeam[row.team].push(row);
  for (const { team, user, nodes } of devices) {
    const [held, included] = nodes;
    const expected = byTeam[team].slice(0, Math.max(held.size, PAGE_ROWS));
    if (expected.some(({ id, revision }) => held.get(id)?.revision !== revision))
      throw new Error(`The rows of ${user} differ from the table's.`);
    if (included && included.size !== held.size * rig.scenario.includedPerRow)
      throw new Error(`${user} holds ${included.size} included rows for ${held.size} tasks.`);
  }
}
