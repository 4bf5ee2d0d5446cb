import { useState, type ReactElement } from 'react';
import type { RefusedChange } from '../data/stockroom';
import { formatPrice, PRODUCT_LABELS } from '../format';
import { Dialog } from './Dialog';
import { ErrorNote } from './ErrorNote';
import { useAction } from './use-action';

const SIDES = ['mine', 'theirs'] as const;

type Side = (typeof SIDES)[number];

interface Props {
  problem: RefusedChange;
  conflict: NonNullable<RefusedChange['conflict']>;
  onClose: () => void;
}

/** Shows both versions of a product side by side, and lets the user choose for each field that clashes. */
export function ConflictDialog({ problem, conflict, onClose }: Props): ReactElement {
  const { base, mine, theirs, fields } = conflict;
  const [choices, setChoices] = useState<Record<string, Side>>({});
  const action = useAction(onClose);
  const chosen = (field: string): Side => choices[field] ?? 'mine';
  const clashes = (field: string): boolean => Boolean(mine && theirs) && fields.includes(field);

  // My edits, those that did not clash included, less the ones given up.
  function combination(): Parameters<RefusedChange['resolve']>[0] {
    if (!mine || !theirs) return 'mine';
    const edits = problem.operations.flatMap((operation) =>
      'data' in operation ? Object.entries(operation.data) : [],
    );
    const kept = edits.filter(([field]) => chosen(field) === 'mine');
    return kept.length > 0 ? Object.fromEntries(kept) : 'theirs';
  }

  function cell(field: string, side: Side): ReactElement | string {
    const row = conflict[side];
    if (!row) return <em className="muted">Deleted</em>;
    const text = field === 'price' ? formatPrice(String(row[field])) : String(row[field]);
    if (!clashes(field)) return text;
    return (
      <label>
        <input
          type="radio"
          name={field}
          checked={chosen(field) === side}
          onChange={() => setChoices({ ...choices, [field]: side })}
        />
        {text}
      </label>
    );
  }

  return (
    <Dialog title="Two versions" subtitle={String((theirs ?? mine ?? base).name)} wide onClose={onClose}>
      <table className="versions">
        <thead>
          <tr>
            <td />
            <th scope="col">Yours</th>
            <th scope="col">On the server</th>
          </tr>
        </thead>
        <tbody>
          {Object.entries(PRODUCT_LABELS).map(([field, label]) => (
            <tr key={field} className={fields.includes(field) ? 'clash' : undefined}>
              <th scope="row">{label}</th>
              {SIDES.map((side) => (
                <td key={side}>{cell(field, side)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <ErrorNote message={action.error} />
      <footer>
        <button disabled={action.busy} onClick={() => action.run(() => problem.resolve('theirs'))}>
          Discard my change
        </button>
        <button
          className="primary"
          disabled={action.busy}
          onClick={() => action.run(() => problem.resolve(combination()))}
        >
          {!mine ? 'Delete anyway' : !theirs ? 'Restore mine' : 'Save my choice'}
        </button>
      </footer>
    </Dialog>
  );
}
