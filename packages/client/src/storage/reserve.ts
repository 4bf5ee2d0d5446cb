import { delay, type Platform } from '../platform';
import { ignore } from '../util';
import { completionOf, resultOf } from './requests';

/** The reserve belongs to the origin, so all its clients share it. */
const NAMES = [1, 2, 3].map((number) => `landfall-reserve-${number}`);
/** Chromium keeps a value of this size in a file of its own, and frees that at once. */
const PART_BYTES = 100_000;

/** The first page of a query goes first. */
const FILL_DELAY_MS = 250;
const REFILL_DELAY_MS = 30_000;
/** Chromium deletes and compacts files in the background, and tells nobody when it is done. */
const BACKGROUND_WORK_MS = 500;

/**
 * Room that is set aside for the day when the quota is full. Chromium then refuses even the bookkeeping of an eviction,
 * and deleting records makes its files larger until they are compacted. It compacts them when a database is deleted,
 * and three times in a row frees what is unused. So the reserve is three small databases.
 */
export class Reserve {
  private cancel: () => void;
  private last: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(private readonly platform: Platform) {
    this.cancel = this.fillAfter(FILL_DELAY_MS);
  }

  /** Lends the reserve to `free`, which is to delete something, and then has the browser reclaim that. */
  lend(free: () => Promise<unknown>): Promise<void> {
    const loan = this.last.then(async () => {
      await this.setFilled(false).catch(ignore);
      await this.letBrowserWork();
      try {
        await free();
      } finally {
        for (const name of NAMES) {
          await this.deleteDatabase(name);
          await this.letBrowserWork();
        }
        await this.fill();
      }
    });
    this.last = loan.catch(ignore);
    return loan;
  }

  close(): void {
    this.isClosed = true;
    this.cancel();
  }

  private fillAfter(delayMs: number): () => void {
    return this.platform.after(delayMs, () => (this.last = this.last.then(() => this.fill())));
  }

  private async fill(): Promise<void> {
    this.cancel();
    await this.setFilled(true).catch(() => this.isClosed || (this.cancel = this.fillAfter(REFILL_DELAY_MS)));
  }

  private async setFilled(isFilled: boolean): Promise<void> {
    const { platform } = this;
    for (const name of NAMES) {
      const request = platform.indexedDB!.open(name);
      request.onupgradeneeded = () => request.result.createObjectStore('filler');
      const db = await resultOf(request);
      const filler = (mode?: IDBTransactionMode): IDBObjectStore =>
        db.transaction('filler', mode).objectStore('filler');
      try {
        if (!isFilled) await completionOf(filler('readwrite').delete(0).transaction!);
        else if (!(await resultOf(filler().count()))) {
          // Random, since the browser compresses what it can.
          const part = new Uint32Array(PART_BYTES / 4).map(() => platform.randomUint32());
          await completionOf(filler('readwrite').put(part, 0).transaction!);
        }
      } finally {
        db.close();
      }
    }
  }

  private deleteDatabase(name: string): Promise<unknown> {
    return new Promise((resolve) => {
      const request = this.platform.indexedDB!.deleteDatabase(name);
      request.onsuccess = request.onerror = request.onblocked = resolve;
    });
  }

  private letBrowserWork(): Promise<void> {
    return delay(this.platform, BACKGROUND_WORK_MS);
  }
}
