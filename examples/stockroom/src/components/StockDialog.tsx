import { increment } from 'landfall';
import { fromForm } from 'landfall/forms';
import { useState, type FormEvent, type ReactElement } from 'react';
import { schema } from '../../shared/schema';
import { quantityIn, type Stock, type StockedProduct, type Warehouse } from '../data/catalogue';
import { useStockroom } from '../data/stockroom';
import { Dialog } from './Dialog';
import { ErrorNote } from './ErrorNote';
import { Input } from './Input';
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
  const action = useAction(onClose, ['quantity']);
  const stocked = warehouses.find((warehouse) => quantityIn(product.stocks, warehouse) > 0);
  const [source, setSource] = useState(String(stocked?.id ?? SUPPLIER));
  const origin = warehouses.find(({ id }) => String(id) === source);

  function submit(event: FormEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = event.currentTarget;
    action.run(() => {
      const { productId, warehouseId: to, quantity: count } = fromForm(schema, 'stocks', form) as Stock;
      if (origin) return db.mutate.transferStock({ productId, from: origin.id, to, count });
      // An increment never conflicts, so deliveries booked on several devices add up.
      return db
        .collection('stocks')
        .doc([productId, to])
        .set({ quantity: increment(count) }, { merge: true });
    });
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
        <input type="hidden" name="productId" value={product.id} />
        <label>
          From
          <select aria-label="From" value={source} onChange={(event) => setSource(event.target.value)}>
            {warehouses.map(option)}
            <option value={SUPPLIER}>A delivery</option>
          </select>
        </label>
        <label>
          To
          <select aria-label="To" name="warehouseId" required>
            {warehouses.filter((warehouse) => warehouse !== origin).map(option)}
          </select>
        </label>
        <Input
          data-autofocus
          full
          label="Units"
          name="quantity"
          type="number"
          required
          min={1}
          max={origin ? quantityIn(product.stocks, origin) : 100_000}
          defaultValue={1}
          fault={action.faults?.quantity}
        />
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
