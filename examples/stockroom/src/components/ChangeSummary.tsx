import type { Operation } from 'landfall';
import { useDoc } from 'landfall/react';
import type { ReactElement } from 'react';
import * as v from 'valibot';
import { Transfer } from '../../shared/mutators';
import type { Warehouse } from '../data/catalogue';
import { useStockroom } from '../data/stockroom';
import { plural, PRODUCT_LABELS } from '../format';

interface Props {
  operation: Operation;
  warehouses: readonly Warehouse[];
}

/** Says in the user's words what a change was meant to do. */
export function ChangeSummary({ operation, warehouses }: Props): ReactElement {
  const { db } = useStockroom();
  const name = useDoc(db.collection('products').doc(productIdOf(operation))).row?.name ?? 'a product';
  const place = (id: unknown): string => warehouses.find((warehouse) => warehouse.id === id)?.name ?? 'a warehouse';

  if (operation.type === 'mutate') {
    const { count, from, to } = v.parse(Transfer, operation.args);
    return <h3>{`Move ${plural(count, 'unit')} of ${name} from ${place(from)} to ${place(to)}`}</h3>;
  }
  if (operation.collection === 'stocks') return <h3>Book in a delivery of {name}</h3>;
  if (operation.type === 'delete') return <h3>Delete {name}</h3>;

  const values = Object.entries(PRODUCT_LABELS)
    .filter(([field]) => field in operation.data && (operation.type !== 'create' || operation.data[field]))
    .map(([field, label]) => `${label}: ${String(operation.data[field])}`);
  return (
    <>
      <h3>{operation.type === 'create' ? 'Add a product' : `Edit ${name}`}</h3>
      <p className="excerpt">{values.join(' · ')}</p>
    </>
  );
}

// A stock's key starts with its product's.
function productIdOf(operation: Operation): string {
  return operation.type === 'mutate' ? v.parse(Transfer, operation.args).productId : String([operation.key].flat()[0]);
}
