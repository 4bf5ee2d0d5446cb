import { increment } from 'landfall';
import { useState, type FormEvent, type ReactElement } from 'react';
import { quantityIn, type StockedProduct, type Warehouse } from '../data/catalogue';
import { useStockroom } from '../data/stockroom';
import { Dialog } from './Dialog';
import { ErrorNote } from './ErrorNote';
import { useAction } from './use-action';

const SUPPLIER = 'supplier';

interface Props {
  product: StockedProduct;
  warehouses: readonly Warehouse[];
  onClose: () => void;
}

/** Moves stock between warehouses, or books in a delivery. */
export function StockDialog({ product, warehouses, onClose }: Props): ReactElement {
  const { db } = useStockroom();
  const action = useAction(onClose);
  const stocked = warehouses.find((warehouse) => quantityIn(product.stocks, warehouse) > 0);
  const [source, setSource] = useState(String(stocked?.id ?? SUPPLIER));
  const origin = warehouses.find(({ id }) => String(id) === source);

  function submit(event: FormEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const to = Number(form.get('to'));
    const count = Number(form.get('count'));
    const destination = db.collection('stocks').doc([product.id, to]);
    action.run(() =>
      origin
        ? db.mutate.transferStock({ productId: product.id, from: origin.id, to, count })
        : // An increment never conflicts, so deliveries booked on several devices add up.
          destination.set({ quantity: increment(count) }, { merge: true }),
    );
  }

  const option = ({ id, name }: Warehouse): ReactElement => (
    <option key={id} value={id}>
      {name}
    </option>
  );

  return (
    <Dialog title="Move stock" subtitle={product.name} onClose={onClose}>
      <dl className="levels">
        {warehouses.map((warehouse) => (
          <div key={warehouse.id}>
            <dt className="muted">{warehouse.name}</dt>
            <dd>{quantityIn(product.stocks, warehouse)}</dd>
          </div>
        ))}
      </dl>
      <form onSubmit={submit}>
        <label>
          From
          <select aria-label="From" value={source} onChange={(event) => setSource(event.target.value)}>
            {warehouses.map(option)}
            <option value={SUPPLIER}>A delivery</option>
          </select>
        </label>
        <label>
          To
          <select aria-label="To" name="to" required>
            {warehouses.filter((warehouse) => warehouse !== origin).map(option)}
          </select>
        </label>
        <label className="full">
          Units
          <input
            data-autofocus
            name="count"
            type="number"
            required
            min={1}
            max={origin ? quantityIn(product.stocks, origin) : 100_000}
            defaultValue={1}
          />
        </label>
        <ErrorNote message={action.error} />
        <footer>
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button className="primary" disabled={action.busy}>
            {origin ? 'Transfer' : 'Book in'}
          </button>
        </footer>
      </form>
    </Dialog>
  );
}
