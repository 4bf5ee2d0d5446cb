import type { ReactElement } from 'react';
import type { BehaviorSubject } from 'rxjs';
import { useObservable } from '../data/hooks';
import { useStockroom } from '../data/stockroom';
import { plural } from '../format';
import { ErrorNote } from './ErrorNote';
import { useAction } from './use-action';

/** The offline copy, and switches that make the network misbehave. */
export function DevicePanel(): ReactElement {
  const { paused$, network } = useStockroom();
  const dropped = useObservable(network.dropped$).value ?? 0;

  return (
    <aside className="device-panel">
      <OfflineCopyCard />
      <section className="card">
        <h2>Try a bad network</h2>
        <Switch label="Go offline" hint="Keep working. Changes wait on this device." flag$={paused$} />
        <Switch
          label="Drop the next response"
          hint="The server saves your next change, but its answer is lost. It still counts once."
          flag$={network.dropNext$}
        />
        {dropped > 0 && <p className="muted">{plural(dropped, 'response')} dropped so far.</p>}
      </section>
    </aside>
  );
}

function OfflineCopyCard(): ReactElement {
  const { offlineCopy } = useStockroom();
  const state = useObservable(offlineCopy.state$).value ?? { phase: 'off' };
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

function Switch({
  label,
  hint,
  flag$,
}: {
  label: string;
  hint: string;
  flag$: BehaviorSubject<boolean>;
}): ReactElement {
  const on = useObservable(flag$).value ?? false;
  return (
    <label className="switch">
      <span>
        {label}
        <small className="muted hint">{hint}</small>
      </span>
      <input type="checkbox" role="switch" aria-label={label} checked={on} onChange={() => flag$.next(!on)} />
    </label>
  );
}
