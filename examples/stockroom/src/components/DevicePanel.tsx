import { useCallback, useSyncExternalStore, type ReactElement } from 'react';
import { useStockroom } from '../data/stockroom';
import { plural } from '../format';
import { ErrorNote } from './ErrorNote';
import { useAction } from './use-action';

/** The offline copy, and the inspector with its switches that make the network misbehave. */
export function DevicePanel(): ReactElement {
  const { inspector } = useStockroom();
  const showInspector = useCallback((slot: HTMLElement | null) => slot?.append(inspector), [inspector]);

  return (
    <aside className="device-panel">
      <OfflineCopyCard />
      <div ref={showInspector} />
    </aside>
  );
}

function OfflineCopyCard(): ReactElement {
  const { offlineCopy } = useStockroom();
  const state = useSyncExternalStore(offlineCopy.subscribe, offlineCopy.state);
  const action = useAction();

  return (
    <section className="card">
      <h2>On this device</h2>
      {state.phase === 'off' && (
        <p className="muted hint">What you have seen works offline. Download the rest to search all of it anywhere.</p>
      )}
      {state.phase === 'downloading' && (
        <>
          <progress aria-label="Download" max={state.total} value={state.total ? state.loaded : undefined} />
          <p className="muted">
            {state.total
              ? `${state.loaded.toLocaleString('en')} of ${plural(state.total, 'product')}`
              : 'Waiting for the server…'}
          </p>
        </>
      )}
      {state.phase === 'ready' && <p className="success">The whole catalogue is available offline.</p>}
      <ErrorNote message={state.phase === 'failed' ? state.message : action.error} />
      {state.phase === 'off' || state.phase === 'failed' ? (
        <button onClick={offlineCopy.keep}>Make available offline</button>
      ) : (
        <button onClick={() => action.run(offlineCopy.release)}>
          {state.phase === 'ready' ? 'Stop keeping it' : 'Cancel download'}
        </button>
      )}
    </section>
  );
}
