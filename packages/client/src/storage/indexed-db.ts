import { LandfallError } from '@landfall/shared';
import type { Platform } from '../platform';
import { defer, ignore } from '../util';
import { FORMAT } from './records';
import { STORE_NAMES, type Store, type StoreTransaction } from './store';

/** Safari sometimes never answers a request to open. */
const OPEN_TIMEOUT_MS = 5000;
const ATTEMPTS = 3;

/** What browsers throw after they have dropped a connection, as iOS does in the background. */
const LOST_CONNECTION = [
  'InvalidStateError',
  'UnknownError',
  'AbortError',
  'TransactionInactiveError',
  'NotFoundError',
];

/** Opens the database, or rejects with `storage-unavailable` or `upgrade-required`. */
export async function openIndexedDb(
  platform: Platform,
  name: string,
  durability: IDBTransactionDurability,
): Promise<Store> {
  let connection: Promise<IDBDatabase> | undefined;
  let isClosed = false;

  const drop = (dropped: typeof connection): void => {
    if (connection === dropped) connection = undefined;
    dropped?.then((db) => db.close(), ignore);
  };

  const connect = (): Promise<IDBDatabase> => {
    const opened: Promise<IDBDatabase> = open(platform, name, () => {
      // Closing at once lets a newer tab upgrade the database, or the browser delete it.
      drop(opened);
      store.onLost?.();
    });
    opened.catch(() => drop(opened));
    return opened;
  };

  const store: Store = {
    isDurable: true,
    async transact(stores, mode, work) {
      for (let attempt = 1; ; attempt++) {
        if (isClosed) throw new LandfallError('closed', 'The client is closed. Open a new one.');
        const current = (connection ??= connect());
        let tx: IDBTransaction | undefined;
        try {
          tx = (await current).transaction(stores, mode, { durability });
          const done = mode === 'readwrite' && completionOf(tx);
          const result = await work(adapt(tx), attempt > 1);
          if (done) {
            tx.commit?.();
            await done;
          }
          return result;
        } catch (thrown) {
          // When one request fails, the others report only that the transaction was aborted.
          const error = errorOf(tx) ?? thrown;
          abort(tx);
          const kind = (error as Error | undefined)?.name ?? '';
          if (!LOST_CONNECTION.includes(kind) || attempt === ATTEMPTS) throw toStorageError(error);
          drop(current);
        }
      }
    },
    close() {
      isClosed = true;
      drop(connection);
    },
  };
  await (connection = connect());
  return store;
}

function open(platform: Platform, name: string, onLost: () => void): Promise<IDBDatabase> {
  return new Promise<IDBDatabase>((resolve, reject) => {
    if (!platform.indexedDB) throw new Error('there is no IndexedDB here');
    const request = platform.indexedDB.open(name, FORMAT);
    let isLate = false;
    const cancel = platform.after(OPEN_TIMEOUT_MS, () => {
      isLate = true;
      reject(new Error('IndexedDB did not answer'));
    });
    request.onupgradeneeded = () => STORE_NAMES.forEach((storeName) => request.result.createObjectStore(storeName));
    request.onerror = () => {
      cancel();
      reject(request.error!);
    };
    request.onsuccess = () => {
      cancel();
      const db = request.result;
      if (isLate) return db.close();
      db.addEventListener('versionchange', () => {
        db.close();
        onLost();
      });
      db.addEventListener('close', onLost);
      resolve(db);
    };
  }).catch((error: unknown) => {
    if ((error as Error).name !== 'VersionError') throw unavailable(error);
    throw new LandfallError(
      'upgrade-required',
      'A newer version of the app has upgraded the stored data. Reload the page.',
    );
  });
}

function adapt(tx: IDBTransaction): StoreTransaction {
  const store = (name: string): IDBObjectStore => tx.objectStore(name);
  // A write that fails aborts the transaction, so only reads need a promise.
  return {
    get: (name, key) => resultOf(store(name).get(key)),
    getAll: (name, from, count) =>
      resultOf(store(name).getAll(from === undefined ? null : IDBKeyRange.lowerBound(from), count)),
    put: (name, key, value) => void store(name).put(value, key),
    delete: (name, key) => void store(name).delete(key),
    async deleteAll(name, keys) {
      const span = keys.length > 8 && IDBKeyRange.bound(keys[0], keys[keys.length - 1]);
      if (span && (await resultOf(store(name).count(span))) === keys.length) store(name).delete(span);
      else for (const key of keys) store(name).delete(key);
    },
    clear: (name) => void store(name).clear(),
  };
}

function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error!);
  });
}

function completionOf(tx: IDBTransaction): Promise<void> {
  const { promise, resolve, reject } = defer<void>();
  tx.oncomplete = () => resolve();
  tx.onabort = () => reject(tx.error ?? new DOMException('the transaction was aborted', 'AbortError'));
  return promise;
}

function errorOf(tx: IDBTransaction | undefined): DOMException | undefined {
  return tx?.error ?? undefined;
}

function abort(tx: IDBTransaction | undefined): void {
  try {
    tx?.abort();
  } catch {
    // It has ended already.
  }
}

function toStorageError(error: unknown): unknown {
  const { name, code } = (error ?? {}) as Partial<DOMException>;
  if (name === 'QuotaExceededError') {
    return new LandfallError(
      'storage-full',
      'The device has no room left for this app. Free some space and try again.',
      { cause: error },
    );
  }
  return typeof code === 'number' || LOST_CONNECTION.includes(name!) ? unavailable(error) : error;
}

function unavailable(cause: unknown): LandfallError {
  const message = `Storage is not available (${(cause as Error).message}). Reload the page, or set storage.memoryFallback.`;
  return new LandfallError('storage-unavailable', message, { cause });
}
