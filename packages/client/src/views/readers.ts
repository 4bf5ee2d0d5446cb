import type { CollectionModel } from '@landfall/shared';
import type { Entry } from '../cache/entry';
import type { Demand, Wishes } from '../sync/demands';
import type { Resolver } from './resolver';

/** Who is using the cache. Eviction spares what they need, and a write borrows the rows that they have in memory. */
export class Readers {
  /** The resolvers of this tab's open views. */
  readonly resolvers = new Set<Resolver>();
  /** What tabs ask of the network, by their ids: this one, and while it leads, the others. */
  readonly tabs = new Map<string, { readonly wishes: Wishes }>();
  /** When a view last let go of a range: between two values of `cacheRevision`. Not stored, so a read costs no write. */
  readonly readAt = new Map<number, number>();

  get demands(): Demand[] {
    return [...this.tabs.values()].flatMap(({ wishes }) => wishes.demands);
  }

  /** The ids of the ranges that open views rest on. Offline, or through a narrower query, no demand names them. */
  get rangesRead(): number[] {
    return [...this.resolvers].flatMap(({ rangesRead }) => rangesRead);
  }

  entry(collection: CollectionModel, id: string): Entry | undefined {
    for (const { evaluation } of this.resolvers) {
      const entry = evaluation?.collections.has(collection) && evaluation.rows.of(collection).get(id)?.entry;
      if (entry) return entry;
    }
    return undefined;
  }
}
