import { byKey, makeRows, newestFirst } from '../rows.js';

/** The rows of the `store` scenarios, in the order in which every contender gets them. */
export function rowsToStore({ count, isInKeyOrder }) {
  return makeRows(count).sort(isInKeyOrder ? byKey : newestFirst);
}

/** The JSON text of each page of `items`, as `wrap` makes a response of it. */
export function cannedPages(items, pageRows, wrap = (page) => page) {
  return Array.from({ length: Math.ceil(items.length / pageRows) }, (_, i) =>
    JSON.stringify(wrap(items.slice(i * pageRows, (i + 1) * pageRows), i)),
  );
}
