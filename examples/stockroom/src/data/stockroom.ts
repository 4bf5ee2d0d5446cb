import { openClient, type Client, type Problem } from 'landfall/client';
import { createContext, useContext } from 'react';
import type { BehaviorSubject } from 'rxjs';
import { DEMO_ACCOUNT } from '../../shared/account';
import { mutators } from '../../shared/mutators';
import { schema } from '../../shared/schema';
import { storedFlag } from './flag';
import { createLossyNetwork, type LossyNetwork } from './lossy-network';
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
  network: LossyNetwork;
  offlineCopy: OfflineCopy;
  /** The "Go offline" switch. */
  paused$: BehaviorSubject<boolean>;
}

/** Opens the data on this device. It never waits for the network. */
export async function openStockroom(): Promise<Stockroom> {
  const network = createLossyNetwork();
  const db = await openClient({
    name: 'stockroom',
    schema,
    mutators,
    url: SYNC_URL,
    user: { id: DEMO_ACCOUNT.id, token: async () => DEMO_ACCOUNT.token },
    http: network.http,
  });

  const paused$ = storedFlag('paused');
  paused$.subscribe((paused) => (paused ? db.pause() : db.resume()));

  return { db, network, paused$, offlineCopy: manageOfflineCopy(db) };
}

/** Hands the open {@link Stockroom} to the components. */
export const StockroomContext = createContext<Stockroom | undefined>(undefined);

/** The open {@link Stockroom}. */
export function useStockroom(): Stockroom {
  const stockroom = useContext(StockroomContext);
  if (!stockroom) throw new Error('useStockroom must be called inside a StockroomContext.');
  return stockroom;
}
