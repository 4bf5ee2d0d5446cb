import { useState, type FormEvent, type ReactElement } from 'react';
import { CATEGORIES } from '../../shared/schema';
import type { Product } from '../data/catalogue';
import { useStockroom } from '../data/stockroom';
import { Choice } from './Choice';
import { Dialog } from './Dialog';
import { ErrorNote } from './ErrorNote';
import { useAction } from './use-action';

type Values = Omit<Product, 'id'>;

const BLANK: Values = { name: '', sku: '', category: CATEGORIES[0], price: '' };

/** Edits `product`, or adds a new one. It closes once the change is stored on this device. */
export function ProductDialog({ product, onClose }: { product?: Product; onClose: () => void }): ReactElement {
  const products = useStockroom().db.collection('products');
  const [changes, setChanges] = useState<Partial<Values>>({});
  const action = useAction(onClose);
  const values = { ...BLANK, ...product, ...changes };
  const change = (patch: Partial<Values>): void => setChanges({ ...changes, ...patch });

  function save(event: FormEvent): void {
    event.preventDefault();
    if (!product) action.run(() => products.add({ ...BLANK, ...changes }));
    else if (Object.keys(changes).length === 0) onClose();
    // With `base`, a change that arrived while the form was open counts as a conflict too.
    else action.run(() => products.doc(product.id).update(changes, { base: product }));
  }

  function remove({ id, name }: Product): void {
    if (confirm(`Delete "${name}" and its stock?`)) action.run(() => products.doc(id).delete({ base: product }));
  }

  return (
    <Dialog title={product ? 'Edit product' : 'Add product'} onClose={onClose}>
      <form onSubmit={save}>
        <label className="full">
          Name
          <input
            data-autofocus
            required
            pattern=".*\S.*"
            maxLength={120}
            value={values.name}
            onChange={(event) => change({ name: event.target.value })}
          />
        </label>
        <label>
          SKU
          <input
            required
            pattern="\S+"
            title="No spaces"
            maxLength={24}
            value={values.sku}
            onChange={(event) => change({ sku: event.target.value })}
          />
        </label>
        <label>
          Price (€)
          <input
            required
            inputMode="decimal"
            pattern="\d{1,9}(\.\d{1,2})?"
            title="An amount such as 19.90"
            value={values.price}
            onChange={(event) => change({ price: event.target.value })}
          />
        </label>
        <label className="full">
          Category
          <Choice
            label="Category"
            options={CATEGORIES}
            value={values.category}
            onChange={(category) => change({ category })}
          />
        </label>
        <ErrorNote message={action.error} />
        <footer>
          {product && (
            <button type="button" className="danger" onClick={() => remove(product)}>
              Delete
            </button>
          )}
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button className="primary" disabled={action.busy}>
            Save
          </button>
        </footer>
      </form>
    </Dialog>
  );
}
