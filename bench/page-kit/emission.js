import { median } from '../harness/stats.js';
import { assertRows, firstPage, STATUS } from '../rows.js';

export const EMISSION_DATA = [10_000, { statuses: 76 }];

/** 75 queries have a status to themselves. 25 share one, and differ in an owner that they leave out. */
export const FILTERS = [
  ...Array.from({ length: 75 }, (_, i) => ({ status: `status ${i + 1}` })),
  ...Array.from({ length: 25 }, (_, i) => ({ status: STATUS, notOwner: 1000 + i })),
];

const WARM_UP_WRITES = 50;
const WRITES = 100;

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

  async measure() {
    return { oneMs: await this.#series(0, 1), manyMs: await this.#series(75, 25) };
  }

  /** Changes the title of the first row of one query, which `count` queries show. */
  async #series(index, count) {
    const times = [];
    for (let i = 0; i < WARM_UP_WRITES + WRITES; i++) {
      const { id } = this.#shown[index][0];
      const title = `title ${++this.#step}`;
      const emitted = new Promise((resolve) => (this.#awaited = { title, count, seen: new Set(), resolve }));
      const startMs = performance.now();
      const [endMs] = await Promise.all([emitted, this.write(id, { title })]);
      times.push(endMs - startMs);
      this.rows.set(id, { ...this.rows.get(id), title });
      await new Promise((resolve) => setTimeout(resolve));
    }
    const rows = [...this.rows.values()];
    FILTERS.forEach((filter, i) => assertRows(this.#shown[i], firstPage(rows, filter), `Query ${i}`));
    return median(times.slice(WARM_UP_WRITES));
  }
}
