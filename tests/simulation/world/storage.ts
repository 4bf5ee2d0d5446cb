import 'fake-indexeddb/auto';
import { IDBFactory } from 'fake-indexeddb';

/** What can happen to a transaction that writes. After `unreported` it is committed, but the page is told otherwise. */
export const STORAGE_FAULTS = ['quota', 'aborted', 'disconnected', 'unreported'] as const;
export type StorageFault = (typeof STORAGE_FAULTS)[number];

/** One device's IndexedDB. */
export class Disk {
  readonly factory = new IDBFactory();
  /** The requests to open and the transactions that have not ended. */
  readonly busy = new Set<object>();
  /** The next transactions that write meet these. */
  faults: StorageFault[] = [];

  constructor(
    /** Hears of each outbox record whose transaction has completed, before the page does. */
    private readonly onStored: (record: any) => void,
    private readonly onFault: (fault: StorageFault) => void,
  ) {}

  /** A tab's way in. After `cut`, its open transactions are rolled back and nothing answers it any more. */
  connect() {
    const connections: IDBDatabase[] = [];
    let isCut = false;
    const open = (name: string, version: number) => {
      if (isCut) return {};
      const request = this.factory.open(name, version);
      this.busy.add(request);
      request.addEventListener('success', () => {
        this.busy.delete(request);
        connections.push(request.result);
        this.watch(request.result);
        if (isCut) request.result.close();
      });
      return request;
    };
    const cut = () => {
      isCut = true;
      for (const tx of [...this.busy] as any[])
        if (connections.includes(tx.db) && tx._state !== 'finished') tx._abort('AbortError');
      for (const connection of connections) connection.close();
    };
    return { indexedDB: { open } as IDBFactory, cut };
  }

  /** Every record of an object store, read without the client. */
  async read(store: string): Promise<any[]> {
    const [database] = await this.factory.databases();
    const connection = await resultOf(this.factory.open(database!.name!));
    return resultOf(connection.transaction(store).objectStore(store).getAll()).finally(() => connection.close());
  }

  private watch(connection: IDBDatabase) {
    const begin = connection.transaction.bind(connection);
    connection.transaction = (stores, mode, options) => {
      const fault = mode === 'readwrite' && !String(stores).includes('mail') ? this.faults.shift() : undefined;
      if (fault) this.onFault(fault);
      if (fault === 'disconnected') connection.close();
      const tx = begin(stores, mode, options);
      this.follow(tx, fault);
      return tx;
    };
  }

  private follow(tx: any, fault: StorageFault | undefined) {
    const records: unknown[] = [];
    this.busy.add(tx);
    if (tx.mode === 'readwrite' && tx.objectStoreNames.contains('outbox')) {
      const outbox = tx.objectStore('outbox');
      const put = outbox.put.bind(outbox);
      outbox.put = (record: unknown, key: string) => (records.push(record), put(record, key));
    }
    if (fault === 'quota') tx.commit = () => tx._abort('QuotaExceededError');
    if (fault === 'aborted') tx.commit = () => tx._abort('UnknownError');
    const dispatch = tx.dispatchEvent.bind(tx);
    tx.dispatchEvent = (event: { type: string }) => {
      this.busy.delete(tx);
      if (event.type === 'complete') records.forEach(this.onStored);
      if (event.type === 'complete' && fault === 'unreported') {
        event.type = 'abort';
        tx.error = new DOMException('Connection to Indexed Database server lost', 'UnknownError');
      }
      return dispatch(event);
    };
  }
}

function resultOf<T>(request: IDBRequest<T>) {
  return new Promise<T>((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
