import { openClient, type Client, type Problem } from 'landfall/client';
import { mountInspector } from 'landfall/inspector';
import { createContext, useContext } from 'react';
import { DEMO_ACCOUNT } from '../../shared/account';
import { mutators } from '../../shared/mutators';
import { schema } from '../../shared/schema';
import { manageOfflineCopy, type OfflineCopy } from './offline-copy';

// A build that its own server does not serve, such as the Cordova app, sets VITE_SYNC_URL.
const SYNC_URL: string = import.meta.env.VITE_SYNC_URL ?? new URL('sync', location.href).href;

/** The Landfall client, typed by the app's schema and mutators. */
export type Database = Client<typeof schema, typeof mutators>;

/** A write that the server would not take. */
export type RefusedChange = Problem<typeof schema>;

/** What lives for as long as the page does. */
export interface Stockroom {
  db: Database;
  offlineCopy: OfflineCopy;
  /** The element that holds Landfall's inspector. */
  inspector: HTMLElement;
}

/** Opens the data on this device. It never waits for the network. */
export async function openStockroom(): Promise<Stockroom> {
  const db = await openClient({
    name: 'stockroom',
    schema,
    mutators,
    url: SYNC_URL,
    user: { id: DEMO_ACCOUNT.id, token: async () => DEMO_ACCOUNT.token },
  });

  // Mounted at once, so that no write is sent if "Go offline" was left on. On a narrow screen it starts folded.
  const inspector = document.createElement('div');
  mountInspector(db, { target: inspector, open: matchMedia('(min-width: 961px)').matches });

  return { db, inspector, offlineCopy: manageOfflineCopy(db) };
}

/** Hands the open {@link Stockroom} to the components. */
export const StockroomContext = createContext<Stockroom | undefined>(undefined);

/** The open {@link Stockroom}. */
export function useStockroom(): Stockroom {
  const stockroom = useContext(StockroomContext);
  if (!stockroom) throw new Error('useStockroom must be called inside a StockroomContext.');
  return stockroom;
}
