import { median } from '../harness/stats.js';
import { assertRows, firstPage, laterTime, STATUS } from '../rows.js';

export const EMISSION_DATA = [10_000, { statuses: 76 }];

/** 75 queries have a status to themselves. 25 share one, and differ in an owner that they leave out. */
export const FILTERS = [
  ...Array.from({ length: 75 }, (_, i) => ({ status: `status ${i + 1}` })),
  ...Array.from({ length: 25 }, (_, i) => ({ status: STATUS, notOwner: 1000 + i })),
];

/** Times writes from the call until each affected query has its new rows. */
export class EmissionTimer {
  #shown = [];
  #awaited;
  #step = 0;

  constructor(rows, write) {
    this.rows = new Map(rows.map((row) => [row.id, row]));
    this.write = write;
  }

  /** The query with this filter has emitted. */
  emitted(index, rows) {
    this.#shown[index] = rows;
    const awaited = this.#awaited;
    if (awaited && rows[0]?.title === awaited.title && awaited.seen.add(index).size === awaited.count)
      awaited.resolve(performance.now());
  }

  /** An edit changes the title of a page's first row. A move also brings its last row to the top. */
  async measure() {
    const [one, many] = [
      { index: 0, count: 1 },
      { index: 75, count: 25 },
    ];
    return {
      editOneMs: await this.#series(one, 100),
      editManyMs: await this.#series(many, 100),
      moveOneMs: await this.#series(one, 20, true),
      moveManyMs: await this.#series(many, 20, true),
    };
  }

  /** The first third of the writes warms up. */
  async #series({ index, count }, writes, isMove) {
    const times = [];
    for (let i = 0; i < writes * 1.5; i++) {
      const { id } = this.#shown[index].at(isMove ? -1 : 0);
      const title = `title ${++this.#step}`;
      const patch = isMove ? { title, createdAt: laterTime(this.#step) } : { title };
      const emitted = new Promise((resolve) => (this.#awaited = { title, count, seen: new Set(), resolve }));
      const startMs = performance.now();
      const [endMs] = await Promise.all([emitted, this.write(id, patch)]);
      times.push(endMs - startMs);
      this.rows.set(id, { ...this.rows.get(id), ...patch });
      await new Promise((resolve) => setTimeout(resolve));
    }
    const rows = [...this.rows.values()];
    FILTERS.forEach((filter, i) => assertRows(this.#shown[i], firstPage(rows, filter), `Query ${i}`));
    return median(times.slice(-writes));
  }
}
