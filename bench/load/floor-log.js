// The floor's change log: its tables, and the latest version of each changed row, kept in memory by team.

export const INSTALL = `
  CREATE SCHEMA floor;
  CREATE TABLE floor.secret AS SELECT gen_random_uuid()::text AS secret;
  CREATE TABLE floor.log (id bigserial, xid xid8 NOT NULL DEFAULT pg_current_xact_id(), key uuid NOT NULL);
  CREATE INDEX ON floor.log (xid);
  CREATE TABLE floor.receipts (
    user_id text, write_id uuid, xid xid8 NOT NULL DEFAULT pg_current_xact_id(), outcome text NOT NULL,
    PRIMARY KEY (user_id, write_id)
  );
  CREATE FUNCTION floor.log_change() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN INSERT INTO floor.log (key) VALUES (NEW.id); RETURN NULL; END';
  CREATE TRIGGER log_change AFTER UPDATE ON tasks FOR EACH ROW EXECUTE FUNCTION floor.log_change()`;

/** The task `t` as a pull carries it, with a hash of 52 bits. */
export const HASHED_ROW = `'[' || (hashtextextended(t::text, 0) & ${2 ** 52 - 1}) || ',' || to_json(t) || ']'`;

// Entries are chosen by snapshot, not by id, so a transaction that commits late is not passed over.
// The outer join gives the snapshot when there are no entries.
const POLL = `
  SELECT pg_current_snapshot()::text AS snapshot, changes.* FROM (SELECT) one LEFT JOIN (
    SELECT l.id, l.xid, l.key, t.team, ${HASHED_ROW} AS text
    FROM floor.log l, LATERAL (SELECT * FROM tasks WHERE id = l.key LIMIT 1) t
    WHERE l.xid >= pg_snapshot_xmin($1) AND l.xid < pg_snapshot_xmax(pg_current_snapshot())
      AND NOT pg_visible_in_snapshot(l.xid, $1)
  ) changes ON true ORDER BY id`;

export class Log {
  /** It sees no transaction, so a new process's first poll reads the whole log. */
  snapshot = '1:1:';
  /** By team and key: `{ xid, text }`. */
  teams = new Map();

  /** Reads the new entries with their rows, in one statement. Gives the teams that they concern. */
  async poll(client) {
    const { rows } = await client.query(POLL, [this.snapshot]);
    const changed = new Set();
    for (const { xid, key, team, text } of rows) {
      if (key === null) continue;
      if (!this.teams.has(team)) this.teams.set(team, new Map());
      this.teams.get(team).set(key, { xid: Number(xid), text });
      changed.add(team);
    }
    this.snapshot = rows[0].snapshot;
    return changed;
  }

  /** The team's rows whose last change `snapshot` does not see. */
  rowsSince(team, snapshot) {
    const [, end, running] = snapshot.split(':');
    const [xmax, unfinished] = [Number(end), running ? running.split(',').map(Number) : []];
    const rows = [];
    for (const { xid, text } of this.teams.get(team)?.values() ?? [])
      if (xid >= xmax || unfinished.includes(xid)) rows.push(text);
    return rows;
  }
}
