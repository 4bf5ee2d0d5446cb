// The steps of every request rarely have to wait, and a promise for each would cost more than their work.

/** A value, or the promise of one. */
export type Awaitable<T> = T | Promise<T>;

/** What `next` makes of the value: at once if that is at hand. */
export function andThen<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** All the values: at once if they are at hand. */
export function allOf<T>(values: Awaitable<T>[]): Awaitable<T[]> {
  return values.some((value) => value instanceof Promise) ? Promise.all(values) : (values as T[]);
}
