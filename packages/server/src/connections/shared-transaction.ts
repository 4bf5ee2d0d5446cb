import type { Db } from './db';

/** Serves some items with one statement, and answers each in its place. */
export type Serve<Item, Result> = (db: Db, items: readonly Item[]) => Promise<readonly Result[]>;

/** One transaction, in which the work of many requests runs side by side, and their statements in turn. */
export class SharedTransaction {
  /** By kind, the items whose statement has not begun. */
  private readonly gathering = new Map<
    string,
    { readonly items: unknown[]; readonly results: Promise<readonly unknown[]> }
  >();
  private last: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(private readonly db: Db) {}

  /**
   * Runs `statement` once every request has asked for all that it can without waiting for the database, and no other
   * is running. After a failure it runs none.
   */
  async inTurn<T>(statement: (db: Db) => Promise<T>): Promise<T> {
    await new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
    if (this.isClosed) throw new Error('The transaction has ended.');
    const result = this.last.then(() => statement(this.db));
    this.last = result;
    return result;
  }

  /** The item's result, from one call of `serve` for up to `most` items that are of this kind. */
  async gather<Item, Result>(kind: string, item: Item, serve: Serve<Item, Result>, most = Infinity): Promise<Result> {
    let group = this.gathering.get(kind);
    if (!group || group.items.length >= most) {
      const items: Item[] = [];
      const results = this.inTurn((db) => {
        if (this.gathering.get(kind)?.items === items) this.gathering.delete(kind);
        return serve(db, items);
      });
      this.gathering.set(kind, (group = { items, results }));
    }
    const place = group.items.push(item) - 1;
    return (await group.results)[place] as Result;
  }

  /** Resolves when its last statement has ended, and begins no other. It rejects if any has failed. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.last;
  }
}
