import { RESERVED_NAMES } from '@landfall/shared';

/** Turns a database's name into the schema's. */
export type Spelling = (name: string) => string;

/** `order_id`, `Order ID` and `ORDER_ID` all become `orderId`. */
export function camelCase(name: string): string {
  const words = name.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [name];
  return words
    .map((word) => (word === word.toUpperCase() ? word.toLowerCase() : word))
    .map((word, i) => word.replace(/^./u, (first) => (i ? first.toUpperCase() : first.toLowerCase())))
    .join('');
}

/** Hands out names that differ from each other and from those that filters reserve. */
export class Names {
  private readonly taken = new Set(RESERVED_NAMES);

  constructor(private readonly spell: Spelling) {}

  /** The first of `wishes` that is free, or else the last with a number. */
  take(...wishes: string[]): string {
    // In `orderBy`, a dot leads through a relation.
    const spelled = wishes.map((wish) => this.spell(wish).replaceAll('.', '_'));
    let name = spelled.find((wish) => !this.taken.has(wish));
    for (let number = 2; name === undefined || this.taken.has(name); number++) name = `${spelled.at(-1)}${number}`;
    this.taken.add(name);
    return name;
  }
}
