// The app under load: teams that each follow their own newest open tasks.

export const TEAM_SIZE = 10;
export const PAGE_ROWS = 50;
export const ROWS_PER_TEAM = 200;

export const QUERY = { collection: 'tasks', where: { status: 'open' }, orderBy: [['created_at', 'desc']] };

/** Rows of about 300 bytes, half of them open, under keys that are unrelated to their order. */
export function createTasks(table, teams) {
  return `
    CREATE TABLE ${table} (
      id uuid PRIMARY KEY, team integer NOT NULL, status text NOT NULL, title text NOT NULL, body text NOT NULL,
      private_to text, revision integer NOT NULL DEFAULT 0, created_at timestamptz NOT NULL
    );
    INSERT INTO ${table} (id, team, status, title, body, created_at)
    SELECT md5(n::text)::uuid, n % ${teams}, CASE n / ${teams} % 2 WHEN 0 THEN 'open' ELSE 'done' END,
      'Task ' || n, repeat(md5('body' || n), 4), timestamptz '2025-01-01Z' + n * interval '1 second'
    FROM generate_series(0, ${teams * ROWS_PER_TEAM - 1}) n;
    CREATE INDEX ON ${table} (team, status, created_at DESC, id);
    ANALYZE ${table}`;
}

/** A token is `team.member`. It costs nothing to check, so the figures leave an app's own sign-in out. */
export function authenticate({ headers }) {
  const id = headers.authorization.slice('Bearer '.length);
  return { id, team: parseInt(id) };
}
