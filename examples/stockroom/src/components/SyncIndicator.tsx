import { useStatus } from 'landfall/react';
import type { ReactElement } from 'react';
import { useStockroom } from '../data/stockroom';
import { plural } from '../format';

const CONNECTION_LABELS = {
  connecting: 'Connecting',
  online: 'Syncing',
  offline: 'Offline',
  unauthenticated: 'Signed out',
  'upgrade-required': 'Update needed',
};

/** Says whether the server has this device's changes. */
export function SyncIndicator(): ReactElement {
  const { connection, pending } = useStatus(useStockroom().db);
  const synced = connection === 'online' && pending === 0;
  return (
    <span className={`sync ${synced ? 'synced' : connection}`} role="status" aria-label="Sync">
      {synced ? 'Up to date' : CONNECTION_LABELS[connection]}
      {pending > 0 && ` · ${plural(pending, 'change')} waiting`}
    </span>
  );
}
