import { LandfallError } from 'landfall';
import { usePager, useStatus } from 'landfall/react';
import { useEffect, useRef, useState, type ReactElement } from 'react';
import { productQuery, type StockedProduct, type View, type Warehouse } from '../data/catalogue';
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
  onNotes: (product: StockedProduct) => void;
}

/** The products that match the view, live, with endless scroll. */
export function ProductList({ view, warehouses, onEdit, onStock, onNotes }: Props): ReactElement {
  const { db } = useStockroom();
  const latest = usePager(productQuery(db, view), { pageSize: PAGE_SIZE });
  const { error, loadMore } = latest;
  const { connection } = useStatus(db);
  const loading = !latest.complete && !error && (connection === 'online' || connection === 'connecting');
  // The last search's rows stay until the next has some, so that the list does not blink with each letter.
  const [snapshot, setSnapshot] = useState(latest);
  if (snapshot !== latest && (latest.rows.length > 0 || !loading)) setSnapshot(latest);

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
          {snapshot.rows.map((product) => (
            <ProductRow
              key={product.id}
              product={product}
              warehouses={warehouses}
              pending={snapshot.isPending(product) || product.stocks.some((stock) => snapshot.isPending(stock))}
              onEdit={onEdit}
              onStock={onStock}
              onNotes={onNotes}
            />
          ))}
        </tbody>
      </table>
      <footer className="empty">
        {error ? (
          <ErrorNote message={error.message} />
        ) : loading ? (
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
