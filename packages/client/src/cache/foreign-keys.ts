import type { CollectionModel, LinkModel, PlainRow, SchemaModel } from '@landfall/shared';

/** One link of a relation with `onDelete`. */
export interface ForeignKey extends LinkModel {
  readonly source: CollectionModel;
  readonly target: CollectionModel;
  /** What `set null` writes. Without it, the key cascades. */
  readonly cleared?: PlainRow;
}

/** The foreign keys that act on a delete. */
export function foreignKeysOf({ collections }: SchemaModel): ForeignKey[] {
  return [...collections.values()]
    .flatMap(({ relations }) => [...relations.values()])
    .flatMap(({ source, target, links, onDelete }) =>
      (onDelete ? links : []).map((link) => {
        const nulls = link.from.flatMap(({ name, nullable }) => (nullable ? [[name, null] as const] : []));
        return { ...link, source, target, cleared: onDelete === 'cascade' ? undefined : Object.fromEntries(nulls) };
      }),
    );
}

/** Those of `keys` that deleting a row of `collection` may set off, at any depth. */
export function reachedByDelete(keys: readonly ForeignKey[], collection: CollectionModel): ForeignKey[] {
  const deleted = new Set([collection]);
  for (const each of deleted)
    for (const { source, target, cleared } of keys) if (target === each && !cleared) deleted.add(source);
  return keys.filter(({ target }) => deleted.has(target));
}
