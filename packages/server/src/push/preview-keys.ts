// The keys that a device's preview of a mutator showed: which of them got rows, and the writes that name the others.
import {
  isNumbered,
  isProvisionalKey,
  keysIn,
  LandfallError,
  MutatorKeys,
  newKeyPart,
  repeatableSource,
  UUID,
  type CollectionModel,
  type KeySource,
  type PreviewedCall,
  type PushedWrite,
  type SchemaModel,
} from '@landfall/shared';
import type { Db } from '../connections/db';
import { deleteUnmadeKeys, insertUnmadeKeys, readUnmadeKeys } from '../receipts/unmade-keys';
import { selectByKeys } from '../sql/select';
import { judgeOfRuns } from './recomputed';
import type { PushState } from './state';

/** A run has given a key of the preview to the wrong row, and must be repeated. */
export class KeysMisplaced extends Error {}

/** The keys for the runs of a write, if it calls a mutator. */
export function mutatorKeysFor(schema: SchemaModel, write: PushedWrite): MutatorKeys | undefined {
  const call = callOf(write);
  if (!call) return undefined;
  const sources = new Map<CollectionModel, KeySource>();
  // A device that could choose a key could aim the mutator's unrestricted writes at any row.
  const rows = call.previewed?.rows.filter(([name, index, key]) => {
    const collection = schema.collections.get(name);
    const parts = collection?.key.filter(({ generated }, _, all) => generated || all.length === 1) ?? [];
    if (!collection || !parts.length) return false;
    if (!sources.has(collection)) sources.set(collection, repeatableSource(call.seed ?? write.id, collection.table));
    return key === newKeyPart(parts[index % parts.length]!, sources.get(collection)!);
  });
  const spare = repeatableSource(write.id, ' spare');
  const checked = { ...call, previewed: rows && { ...call.previewed, rows } };
  return new MutatorKeys(checked, write.id, (part) => newKeyPart(part, spare), judgeOfRuns());
}

/** The keys that the first preview of a write showed. */
export function previewKeysOf(write: PushedWrite): string[] {
  return callOf(write)?.previewed?.rows.map(([, , key]) => String(key)) ?? [];
}

/** The keys that a refusal leaves unmade. Those of a retry are on record already, unless the first try made them. */
export function firstPreviewKeysOf(write: PushedWrite): string[] {
  return callOf(write)?.seed ? [] : previewKeysOf(write);
}

/** Within a mutator's transaction, records which keys of its preview have no row, and gives them. */
export async function storeUnmadeKeys(
  db: Db,
  { caller, deps, realKeys }: PushState,
  write: PushedWrite,
  keys: MutatorKeys,
): Promise<string[]> {
  const { previewed, seed } = callOf(write)!;
  const made = new Set(keys.rows.map(({ key }) => String(key)));
  // A write that was too old to be recognised may have made its rows before it was retried.
  for (const [name, , key] of seed ? (previewed?.rows ?? []) : []) {
    const collection = deps.schema.collections.get(name);
    if (realKeys.has(String(key))) made.add(String(key));
    else if (
      !made.has(String(key)) &&
      UUID.test(String(key)) &&
      collection?.key.length === 1 &&
      !isNumbered(collection.key[0]!)
    ) {
      const found = await selectByKeys(db, caller.permissions.read.unrestricted, collection, [key]);
      if (found.length) made.add(String(key));
    }
  }
  const unmade = previewKeysOf(write).filter((key) => !made.has(key));
  if (seed) await deleteUnmadeKeys(db, caller, previewKeysOf(write));
  await insertUnmadeKeys(db, caller, unmade);
  return unmade;
}

/** Takes note of the unmade keys among `keys`. `hasAny` says whether the user has any on record. */
export async function loadUnmadeKeys(
  db: Db,
  { caller, unmadeKeys }: PushState,
  keys: readonly string[],
  hasAny: boolean,
): Promise<void> {
  const stored = new Set(hasAny ? await readUnmadeKeys(db, caller, keys) : []);
  for (const key of keys) {
    if (stored.has(key) || isProvisionalKey(key)) unmadeKeys.add(key);
    else unmadeKeys.delete(key);
  }
}

/** The refusal of a write that addresses or refers to a row which only a preview had. */
export function unmadeRowRefusal({ unmadeKeys }: PushState, { operations }: PushedWrite): LandfallError | undefined {
  if (!unmadeKeys.size) return undefined;
  const named = operations.map((each) => (each.type === 'mutate' ? each.args : [each.key, each.data, each.transforms]));
  const key = keysIn(JSON.stringify(named)).find((each) => unmadeKeys.has(each));
  if (key === undefined) return undefined;
  return new LandfallError(
    'not-found',
    `The row ${key} was only in a mutator's preview: the server did not make it, or could not tell it from another. Dismiss this write, and make it anew on the row that is there now.`,
  );
}

/** The mutator call of a write, if it is one. */
export function callOf({ operations: [first] }: PushedWrite): PreviewedCall | undefined {
  return first?.type === 'mutate' ? first : undefined;
}
