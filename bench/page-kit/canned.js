import { byKey, makeRows, newestFirst } from '../rows.js';

/** The rows of the `store` scenarios, in the order in which every contender gets them. */
export function rowsToStore({ count, isInKeyOrder }) {
  return makeRows(count).sort(isInKeyOrder ? byKey : newestFirst);
}
