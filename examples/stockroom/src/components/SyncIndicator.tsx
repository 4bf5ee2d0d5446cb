import type { ReactElement } from 'react';
import { useObservable } from '../data/hooks';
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
export function SyncIndicator(): ReactElement | null {
  const status = useObservable(useStockroom().db.status$).value;
  if (!status) return null;

  const { connection, pending } = status;
  const synced = connection === 'online' && pending === 0;
  return (
    <span className={`sync ${synced ? 'synced' : connection}`} role="status" aria-label="Sync">
      {synced ? 'Up to date' : CONNECTION_LABELS[connection]}
      {pending > 0 && ` · ${plural(pending, 'change')} waiting`}
    </span>
  );
}
