import { closedError, LandfallError } from '@landfall/shared';
import type { Platform } from '../platform';
import { ignore } from '../util';
import { FORMAT } from './records';
import { completionOf, resultOf } from './requests';
import { Reserve } from './reserve';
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

/** Starts to open the database. If that fails, the first transaction does, so the wait can be used meanwhile. */
export function openIndexedDb(platform: Platform, name: string, durability: IDBTransactionDurability): Store {
  let connection: Promise<IDBDatabase> | undefined;
  let isClosed = false;
  /** A connection that fails a transaction is closed here, and so never tells of the wipe that may have caused that. */
  let isLossUntold = false;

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

  const reserve = platform.needsReserve ? new Reserve(platform) : undefined;
  const store: Store = {
    isDurable: true,
    reclaim: reserve?.lend.bind(reserve),
    async transact(stores, mode, work) {
      for (let attempt = 1; ; attempt++) {
        if (isClosed) throw closedError();
        const current = (connection ??= connect());
        let tx: IDBTransaction | undefined;
        try {
          tx = (await current).transaction(stores, mode, { durability });
          const done = completionOf(tx);
          done.catch(ignore);
          const result = await work(adapt(tx), attempt > 1);
          if (mode === 'readwrite') {
            tx.commit?.();
            await done;
          }
          if (isLossUntold) store.onLost?.();
          isLossUntold = false;
          return result;
        } catch (thrown) {
          // When one request fails, the others report only that the transaction was aborted.
          const error = tx?.error ?? thrown;
          abort(tx);
          const kind = (error as Error | undefined)?.name ?? '';
          if (!LOST_CONNECTION.includes(kind) || attempt === ATTEMPTS) throw toStorageError(error);
          drop(current);
          isLossUntold = true;
        }
      }
    },
    close() {
      isClosed = true;
      reserve?.close();
      drop(connection);
    },
  };
  connection = connect();
  return store;
}

function open(platform: Platform, name: string, onLost: () => void): Promise<IDBDatabase> {
  return new Promise<IDBDatabase>((resolve, reject) => {
    const missing = platform.indexedDB
      ? ['IDBRequest', 'IDBKeyRange'].find((name) => !(name in globalThis))
      : 'IndexedDB';
    if (missing) throw new Error(`there is no ${missing} here; in Node, import fake-indexeddb/auto`);
    const request = platform.indexedDB!.open(name, FORMAT);
    let isLate = false;
    const cancel = platform.after(OPEN_TIMEOUT_MS, () => {
      isLate = true;
      reject(new Error('IndexedDB did not answer'));
    });
    request.onupgradeneeded = ({ oldVersion }) => {
      if (!oldVersion) STORE_NAMES.forEach((storeName) => request.result.createObjectStore(storeName));
    };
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
  // The failure of a write aborts the transaction, so a promise for each would be wasted.
  return {
    get: (name, key) => resultOf(tx.objectStore(name).get(key)),
    getAll: (name, from, count) =>
      resultOf(tx.objectStore(name).getAll(from === undefined ? null : IDBKeyRange.lowerBound(from), count)),
    count: (name) => resultOf(tx.objectStore(name).count()),
    put: (name, key, value) => void tx.objectStore(name).put(value, key),
    delete: (name, key) => void tx.objectStore(name).delete(key),
    async deleteAll(name, keys) {
      const span = keys.length > 8 && IDBKeyRange.bound(keys[0], keys[keys.length - 1]);
      if (span && (await resultOf(tx.objectStore(name).count(span))) === keys.length) tx.objectStore(name).delete(span);
      else for (const key of keys) tx.objectStore(name).delete(key);
    },
    clear: (name) => void tx.objectStore(name).clear(),
    yieldToPage: () => resultOf(tx.objectStore(tx.objectStoreNames[0]!).count(0.5)),
  };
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
