import { LandfallError } from 'landfall';
import { useEffect, useMemo, useRef, useState, type ReactElement } from 'react';
import { productQuery, type StockedProduct, type View, type Warehouse } from '../data/catalogue';
import { useObservable, usePager } from '../data/hooks';
import { useStockroom } from '../data/stockroom';
import { messageOf, plural } from '../format';
import { ErrorNote } from './ErrorNote';
import { ProductRow } from './ProductRow';

const PAGE_SIZE = 40;

interface Props {
  view: View;
  warehouses: readonly Warehouse[];
  onEdit: (product: StockedProduct) => void;
  onStock: (product: StockedProduct) => void;
}

/** The products that match the view, live, with endless scroll. */
export function ProductList({ view, warehouses, onEdit, onStock }: Props): ReactElement {
  const { db } = useStockroom();
  const query = useMemo(() => productQuery(db, view), [db, view]);
  const { value: snapshot, error, loadMore } = usePager(query, PAGE_SIZE);
  const connection = useObservable(db.status$).value?.connection;
  const reachable = connection === 'online' || connection === 'connecting';

  return (
    <section className="card products">
      <table aria-label="Products">
        <thead>
          <tr>
            <th scope="col">Product</th>
            <th scope="col" className="number">
              Price
            </th>
            {warehouses.map(({ id, name }) => (
              <th key={id} scope="col" className="number">
                {name}
              </th>
            ))}
            <td className="row-action" />
          </tr>
        </thead>
        <tbody>
          {snapshot?.rows.map((product) => (
            <ProductRow
              key={product.id}
              product={product}
              warehouses={warehouses}
              pending={snapshot.isPending(product) || product.stocks.some((stock) => snapshot.isPending(stock))}
              onEdit={onEdit}
              onStock={onStock}
            />
          ))}
        </tbody>
      </table>
      <footer className="empty">
        {error ? (
          <ErrorNote message={messageOf(error)} />
        ) : !snapshot || (!snapshot.complete && reachable) ? (
          'Loading…'
        ) : !snapshot.complete ? (
          'You are offline, and this device may not hold every match.'
        ) : snapshot.hasMore ? (
          // A new key tries again after each page and each reconnection.
          <MoreRows key={`${snapshot.rows.length} ${connection}`} loadMore={loadMore} />
        ) : snapshot.rows.length === 0 ? (
          'No product matches.'
        ) : (
          plural(snapshot.rows.length, 'product')
        )}
      </footer>
    </section>
  );
}

/** Asks for the next page when it scrolls into view. */
function MoreRows({ loadMore }: { loadMore: () => Promise<void> }): ReactElement {
  const marker = useRef<HTMLSpanElement>(null);
  const [failure, setFailure] = useState<string>();

  useEffect(() => {
    const explain = (error: unknown): void =>
      setFailure(
        error instanceof LandfallError && error.code === 'offline'
          ? 'The rest will load when you are back online.'
          : messageOf(error),
      );
    const observer = new IntersectionObserver(
      (entries) => {
        if (entries.some((entry) => entry.isIntersecting)) loadMore().catch(explain);
      },
      { rootMargin: '400px' },
    );
    if (marker.current) observer.observe(marker.current);
    return () => observer.disconnect();
  }, [loadMore]);

  return <span ref={marker}>{failure ?? 'Loading more…'}</span>;
}
