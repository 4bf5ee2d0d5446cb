// `merge` owns the three-way merge of two edits to one value. It may use `values`.
// The device and the server must agree, so it depends on no clock and on no engine's Unicode tables.
import type { FieldSpec } from '../values/field-spec';
import { isRecord, jsonEqual, type Json } from '../values/json';
import { mergeWords } from './words';

/**
 * The value with both edits, or `undefined` if they conflict or the field has no `merge` option. Swapping `mine` and
 * `theirs` gives an equal result. A `null` base counts as empty, while an edit to `null` conflicts with any other.
 */
export function mergeValues(field: FieldSpec, base: Json, mine: Json, theirs: Json): Json | undefined {
  const merged = field.merge && merge(base, mine, theirs, field.merge === 'words');
  return merged === CONFLICT ? undefined : merged;
}

const CONFLICT = Symbol();

/** `undefined` stands for a key that is absent. */
type Version = Json | undefined;

function merge(base: Version, mine: Version, theirs: Version, byWords?: boolean): Version | typeof CONFLICT {
  if (jsonEqual(mine, base) || jsonEqual(mine, theirs)) return theirs;
  if (jsonEqual(theirs, base)) return mine;
  const versions = [base ?? (byWords ? '' : {}), mine, theirs];
  if (byWords && versions.every((version) => typeof version === 'string'))
    return mergeWords(...(versions as [string, string, string])) ?? CONFLICT;
  if (!versions.every(isRecord)) return CONFLICT;
  // Maps, so that `__proto__` and `constructor` are keys like any other.
  const [before, own, merged] = versions.map((version) => new Map(Object.entries(version as Record<string, Json>)));
  for (const key of new Set([...before!.keys(), ...own!.keys()])) {
    const value = merge(before!.get(key), own!.get(key), merged!.get(key));
    if (value === CONFLICT) return value;
    if (value === undefined) merged!.delete(key);
    else merged!.set(key, value);
  }
  return Object.fromEntries(merged!);
}
