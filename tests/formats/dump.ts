import { requested } from '../devices/support';

/** An IndexedDB database as JSON. */
export interface Dump {
  name: string;
  version: number;
  stores: Record<string, [key: IDBValidKey, value: any][]>;
}

export async function dumpDatabase(factory: IDBFactory, name: string): Promise<Dump> {
  const database = await requested(factory.open(name));
  const stores: Dump['stores'] = {};
  for (const storeName of Array.from(database.objectStoreNames)) {
    const store = database.transaction(storeName).objectStore(storeName);
    const [keys, values] = await Promise.all([requested(store.getAllKeys()), requested(store.getAll())]);
    stores[storeName] = keys.map((key, i) => [
      key,
      ArrayBuffer.isView(values[i]) ? { uint32: Array.from(values[i] as Uint32Array) } : values[i],
    ]);
  }
  database.close();
  return { name, version: database.version, stores };
}

export async function restoreDatabase(factory: IDBFactory, { name, version, stores }: Dump) {
  const request = factory.open(name, version);
  request.onupgradeneeded = () => {
    for (const [storeName, records] of Object.entries(stores)) {
      const store = request.result.createObjectStore(storeName);
      for (const [key, value] of records) store.put(value.uint32 ? Uint32Array.from(value.uint32) : value, key);
    }
  };
  (await requested(request)).close();
}
