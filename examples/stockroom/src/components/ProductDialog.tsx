import { fromForm, toForm } from 'landfall/forms';
import type { FormEvent, ReactElement } from 'react';
import { CATEGORIES, schema } from '../../shared/schema';
import type { Product } from '../data/catalogue';
import { useStockroom } from '../data/stockroom';
import { Dialog } from './Dialog';
import { ErrorNote } from './ErrorNote';
import { Input } from './Input';
import { useAction } from './use-action';

const INPUTS = ['name', 'sku', 'price'] as const;

/** The price is typed as the person writes numbers, such as 1.234,50 in German. `navigator.language` may be no locale. */
const FORMAT = { locale: new Intl.NumberFormat().resolvedOptions().locale, textInputs: ['price'] } as const;

/** Edits `product`, or adds a new one. It closes once the change is stored on this device. */
export function ProductDialog({ product, onClose }: { product?: Product; onClose: () => void }): ReactElement {
  const products = useStockroom().db.collection('products');
  const action = useAction(onClose, INPUTS);
  const strings = product && toForm(schema, 'products', product, FORMAT);
  const input = (name: (typeof INPUTS)[number]) => ({
    name,
    defaultValue: strings?.[name],
    fault: action.faults?.[name],
  });

  function save(event: FormEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = event.currentTarget;
    action.run(() => {
      if (!product) return products.add(fromForm(schema, 'products', form, { ...FORMAT, create: true }));
      // With `base`, only what the person changed is written, and an edit that arrived meanwhile is not lost.
      const values = fromForm(schema, 'products', form, { ...FORMAT, base: product });
      return products.doc(product.id).update(values, { base: product });
    });
  }

  function remove({ id, name }: Product): void {
    if (confirm(`Delete "${name}" and its stock?`)) action.run(() => products.doc(id).delete({ base: product }));
  }

  return (
    <Dialog title={product ? 'Edit product' : 'Add product'} onClose={onClose}>
      <form onSubmit={save}>
        <Input data-autofocus full label="Name" maxLength={120} {...input('name')} />
        <Input label="SKU" maxLength={24} {...input('sku')} />
        <Input label="Price (€)" inputMode="decimal" {...input('price')} />
        <label className="full">
          Category
          <select aria-label="Category" name="category" defaultValue={strings?.category}>
            {CATEGORIES.map((category) => (
              <option key={category}>{category}</option>
            ))}
          </select>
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
