/** Whether `real_keys` says how old its rows are. */
export const HAS_KEY_AGES = `EXISTS (
    SELECT FROM pg_attribute WHERE attrelid = 'landfall.real_keys'::regclass AND attname = 'created_at')`;

/**
 * The part of the second migration that only pruning needs. A running pg_dump would keep it waiting for hours, so it
 * does nothing if the table is in use, and pruning runs it again.
 */
export const ADD_KEY_AGES = `DO $$
BEGIN
  IF NOT ${HAS_KEY_AGES} THEN
    LOCK landfall.real_keys NOWAIT;
    ALTER TABLE landfall.real_keys ADD COLUMN IF NOT EXISTS created_at timestamptz NOT NULL DEFAULT now();
    CREATE INDEX IF NOT EXISTS real_keys_by_age ON landfall.real_keys (created_at);
  END IF;
EXCEPTION WHEN lock_not_available THEN NULL;
END
$$`;

/**
 * The statements that build the `landfall` schema; the one at index `n` leads to version `n + 1`.
 * A released migration never changes, and a new one must leave the tables usable by the release before it.
 */
export const MIGRATIONS: readonly string[] = [
  `CREATE TABLE landfall.state (
  only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
  version integer NOT NULL,
  cursor_secret uuid NOT NULL DEFAULT gen_random_uuid(),
  pruned_xid xid8 NOT NULL DEFAULT '0',
  log_oid oid NOT NULL
);

CREATE TABLE landfall.changes (
  id bigint GENERATED ALWAYS AS IDENTITY,
  xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
  logged_at timestamptz NOT NULL DEFAULT now(),
  size integer NOT NULL,
  source text NOT NULL,
  columns text,
  old_rows text,
  new_rows text
);
CREATE INDEX changes_by_xid ON landfall.changes (xid);
-- Without this, a publication FOR ALL TABLES would forbid pruning.
ALTER TABLE landfall.changes REPLICA IDENTITY FULL;

CREATE TABLE landfall.receipts (
  user_id text NOT NULL,
  write_id uuid NOT NULL,
  device uuid NOT NULL,
  xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
  created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
  confirmed_at timestamptz,
  outcome text NOT NULL,
  PRIMARY KEY (user_id, write_id)
);
CREATE INDEX receipts_unconfirmed ON landfall.receipts (user_id, device) WHERE confirmed_at IS NULL;
CREATE INDEX receipts_confirmed ON landfall.receipts (confirmed_at) WHERE confirmed_at IS NOT NULL;

CREATE TABLE landfall.pruned_receipts (
  user_id text NOT NULL,
  device uuid NOT NULL,
  created_through timestamptz NOT NULL,
  PRIMARY KEY (user_id, device)
);

CREATE TABLE landfall.real_keys (
  user_id text NOT NULL,
  temporary_key bigint NOT NULL,
  real_key bigint NOT NULL,
  PRIMARY KEY (user_id, temporary_key)
);

INSERT INTO landfall.state (version, log_oid) VALUES (0, 'landfall.changes'::regclass)`,

  `${ADD_KEY_AGES};

-- The index of the log. It lists, for each of the columns, the entries that "through" shows and "since" does not.
CREATE TABLE IF NOT EXISTS landfall.indexed_columns (
  source text NOT NULL,
  name text NOT NULL,
  since pg_snapshot NOT NULL,
  through pg_snapshot NOT NULL,
  basis text NOT NULL,
  PRIMARY KEY (source, name)
);
CREATE TABLE IF NOT EXISTS landfall.change_index (
  topic bigint NOT NULL,
  xid xid8 NOT NULL,
  PRIMARY KEY (topic, xid)
);
CREATE INDEX IF NOT EXISTS change_index_by_xid ON landfall.change_index (xid);

-- Crash recovery and a promotion empty this table. Both may lose commits, and use their transaction ids again.
-- An event trigger may refuse it, as one does that publishes each new table.
DO $$
BEGIN
  CREATE UNLOGGED TABLE IF NOT EXISTS landfall.boot (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    id uuid NOT NULL DEFAULT gen_random_uuid()
  );
  INSERT INTO landfall.boot DEFAULT VALUES ON CONFLICT DO NOTHING;
EXCEPTION
  WHEN lock_not_available OR deadlock_detected THEN RAISE;
  WHEN OTHERS THEN NULL;
END
$$;

-- A standby refuses any query that names an unlogged table. Without a row there, the time at which the statistics
-- were reset serves, since crash recovery resets them. It is the second choice, as PostgreSQL 14 reads it from a file.
CREATE OR REPLACE FUNCTION landfall.boot_id() RETURNS text LANGUAGE plpgsql STABLE AS $$
DECLARE
  boot_id text;
BEGIN
  IF pg_is_in_recovery() THEN
    RETURN 'standby';
  ELSIF to_regclass('landfall.boot') IS NOT NULL THEN
    boot_id := (SELECT id FROM landfall.boot);
  END IF;
  IF boot_id IS NULL THEN
    RETURN concat('reset ', extract(epoch FROM pg_stat_get_bgwriter_stat_reset_time()));
  END IF;
  RETURN boot_id;
END
$$`,
];
