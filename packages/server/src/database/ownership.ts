import { literal } from '../sql/quote';
import { arraySql, dollarQuoted } from './catalog-query';

/** Landfall's tables in the schema `landfall`. */
export const OWN_TABLES = [
  'state',
  'changes',
  'receipts',
  'pruned_receipts',
  'real_keys',
  'boot',
  'indexed_columns',
  'change_index',
];

/** A pattern for the signatures of Landfall's functions. */
export const OWN_FUNCTIONS = '^landfall[.](log_[0-9a-f]{24}|boot_id)[(][)]$';

/**
 * A statement that gives `owner` those of Landfall's objects that belong to the role which runs it. Otherwise an
 * administrator's migration would leave objects that the server's role can neither read nor replace.
 * A role that may not hand them over, or could not use them afterwards, keeps them.
 */
export function handOverStatement(owner: string): string {
  return `DO ${dollarQuoted(`
DECLARE
  heir name := ${literal(owner)};
  owned record;
BEGIN
  IF heir = current_user OR NOT pg_has_role(heir, 'USAGE') THEN
    RETURN;
  END IF;
  FOR owned IN
    SELECT type, identity FROM (
      SELECT tableoid, oid, relowner FROM pg_class WHERE relnamespace = 'landfall'::regnamespace
      UNION ALL SELECT tableoid, oid, proowner FROM pg_proc WHERE pronamespace = 'landfall'::regnamespace
    ) objects(catalog, oid, owner), pg_identify_object(catalog, oid, 0)
    WHERE pg_get_userbyid(owner) = current_user AND (
      type = 'table' AND name = ANY(${arraySql(OWN_TABLES)}) OR type = 'function' AND identity ~ '${OWN_FUNCTIONS}')
  LOOP
    EXECUTE format('ALTER %s %s OWNER TO %I', owned.type, owned.identity, heir);
  END LOOP;
EXCEPTION WHEN insufficient_privilege THEN NULL;
END
`)}`;
}

/** Selects the owner of what is installed, or else of the schema; nothing if there is no schema. */
export const OWNER = `
  SELECT pg_get_userbyid(coalesce(relowner, nspowner))
  FROM pg_namespace n LEFT JOIN pg_class ON relnamespace = n.oid AND relname = 'state' WHERE nspname = 'landfall'`;
