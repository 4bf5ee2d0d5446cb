import { memo } from 'react';
import { LOW_STOCK, quantityIn, type StockedProduct, type Warehouse } from '../data/catalogue';
import { formatPrice } from '../format';

interface Props {
  product: StockedProduct;
  warehouses: readonly Warehouse[];
  pending: boolean;
  onEdit: (product: StockedProduct) => void;
  onStock: (product: StockedProduct) => void;
  onNotes: (product: StockedProduct) => void;
}

/** One product. An unchanged row keeps its identity between snapshots, so it is not rendered again. */
export const ProductRow = memo(function ProductRow({ product, warehouses, pending, onEdit, onStock, onNotes }: Props) {
  return (
    <tr>
      <th scope="row">
        <button className="link" onClick={() => onEdit(product)}>
          {product.name}
        </button>
        {pending && (
          <span className="pending" title="Saved on this device, and not yet on the server">
            Pending
          </span>
        )}
        <small className="muted">
          {product.sku} · {product.category}
        </small>
        {product.notes && <small className="first-line">{product.notes}</small>}
      </th>
      <td className="number price">{formatPrice(product.price)}</td>
      {warehouses.map((warehouse) => {
        const quantity = quantityIn(product.stocks, warehouse);
        const level = quantity === 0 ? 'none' : quantity <= LOW_STOCK ? 'low' : 'plenty';
        return (
          <td key={warehouse.id} className="number quantity" data-label={warehouse.name}>
            <span className={level}>{quantity}</span>
          </td>
        );
      })}
      <td className="row-action">
        <button className="small" aria-label={`Notes on ${product.name}`} onClick={() => onNotes(product)}>
          Notes
        </button>
        <button className="small" aria-label={`Stock of ${product.name}`} onClick={() => onStock(product)}>
          Stock
        </button>
      </td>
    </tr>
  );
});
