import { useEffect, useState, type Dispatch, type ReactElement, type SetStateAction } from 'react';
import { SORTS, STOCK_FILTERS, type View } from '../data/catalogue';
import { Choice } from './Choice';

const TYPING_PAUSE_MS = 150;

/** Search, stock filter and sort order. */
export function Toolbar({ view, onChange }: { view: View; onChange: Dispatch<SetStateAction<View>> }): ReactElement {
  const [typed, setTyped] = useState(view.search);

  useEffect(() => {
    const search = typed.trim();
    const timer = setTimeout(
      () => onChange((old) => (old.search === search ? old : { ...old, search })),
      TYPING_PAUSE_MS,
    );
    return () => clearTimeout(timer);
  }, [typed, onChange]);

  return (
    <div className="toolbar" role="search">
      <input
        type="search"
        aria-label="Search"
        placeholder="Search by name or SKU"
        value={typed}
        onChange={(event) => setTyped(event.target.value)}
      />
      <Choice
        label="Stock filter"
        options={STOCK_FILTERS}
        value={view.stock}
        onChange={(stock) => onChange({ ...view, stock })}
      />
      <Choice label="Sort by" options={SORTS} value={view.sort} onChange={(sort) => onChange({ ...view, sort })} />
    </div>
  );
}
