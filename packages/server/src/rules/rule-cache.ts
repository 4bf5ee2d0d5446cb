import { isRecord, signatureOf, type CollectionModel, type Filter } from '@landfall/shared';
import { RecentlyUsed } from '../runtime/recently-used';
import type { Tables } from '../tables/tables';
import { ReadAccess, type ReadGrant } from './read-access';

/** The part of `memoryBytes` that each of its two caches may take, and estimates of their heap. */
const MEMORY_SHARE = 0.05;
const BYTES_FOR_A_CHARACTER = 12;
const BYTES_FOR_AN_ENTRY = 600;

/** Deeper than any valid rule. It also ends a cycle. */
const MAX_DEPTH = 1000;

/** The rules run for every request, but mostly give what they gave before. This spares checking that again. */
export class RuleCache {
  private readonly filters: RecentlyUsed<Filter>;
  private readonly readers: RecentlyUsed<ReadAccess>;

  constructor(
    private readonly tables: Tables,
    memoryBytes: number,
  ) {
    this.filters = new RecentlyUsed(MEMORY_SHARE * memoryBytes);
    this.readers = new RecentlyUsed(MEMORY_SHARE * memoryBytes, () => tables.all);
  }

  /** What `parse` makes of a rule's result, or has made of an equal one. */
  filterOf(collection: CollectionModel, result: unknown, parse: () => Filter): Filter {
    const text = exactText(result, 0);
    if (text === undefined) return parse();
    const key = `${collection.name} ${text}`;
    return this.filters.get(key) ?? this.filters.set(key, parse(), weigh(key));
  }

  /** One object for all readers who have these grants, which are in the order of `rules`. */
  accessFor(rules: ReadonlyMap<CollectionModel, unknown>, grants: readonly (ReadGrant | null)[]): ReadAccess {
    let key = '';
    for (const grant of grants) {
      key += `\n${grant && signatureOf(grant.rows)}`;
      grant?.fields.forEach((visible, { name }) => (key += `\t${name}\t${signatureOf(visible)}`));
    }
    const known = this.readers.get(key);
    if (known) return known;
    const byCollection = new Map([...rules.keys()].map((collection, i) => [collection, grants[i]!]));
    return this.readers.set(key, new ReadAccess(this.tables, byCollection), weigh(key));
  }
}

function weigh(key: string): number {
  return BYTES_FOR_AN_ENTRY + BYTES_FOR_A_CHARACTER * key.length;
}

/** A text that only equal values share; nothing unless the value is plain. JSON would drop an `undefined`, which denies. */
function exactText(value: unknown, depth: number): string | undefined {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'number' || typeof value === 'boolean' || value === null) return String(value);
  if (typeof value === 'bigint') return `${value}n`;
  const isList = Array.isArray(value);
  if (depth > MAX_DEPTH || !(isList || isRecord(value))) return undefined;
  if (!isList && Object.getOwnPropertySymbols(value).length) return undefined;
  let text = isList ? '[' : '{';
  for (const name of isList ? value.keys() : Object.keys(value)) {
    const part = exactText((value as Record<string, unknown>)[name], depth + 1);
    if (part === undefined) return undefined;
    text += isList ? `${part},` : `${JSON.stringify(name)}:${part},`;
  }
  return text + (isList ? ']' : '}');
}
