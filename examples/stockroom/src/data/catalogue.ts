import type { OrderBy, Row, RowWith, Where } from 'landfall';
import type { Query } from 'landfall/client';
import { useQuery } from 'landfall/react';
import type { schema } from '../../shared/schema';
import { useStockroom, type Database } from './stockroom';

type Schema = typeof schema;

/** A product on its own. */
export type Product = Row<Schema, 'products'>;

/** A product with its stock in each warehouse. */
export type StockedProduct = RowWith<Schema, 'products', { stocks: true }>;

/** The units of one product in one warehouse. */
export type Stock = Row<Schema, 'stocks'>;

/** A place that holds stock. */
export type Warehouse = Row<Schema, 'warehouses'>;

/** Which products to list, and in what order. */
export interface View {
  search: string;
  stock: { name: string; where: Where<Schema, 'products'> };
  sort: { name: string; orderBy: OrderBy<Schema, 'products'> };
}

/** A warehouse with this many units or fewer is running low. */
export const LOW_STOCK = 5;

/** The list as the app opens. */
export const DEFAULT_VIEW: View = {
  search: '',
  stock: { name: 'Any stock', where: {} },
  sort: { name: 'Name, A to Z', orderBy: [['name', 'asc']] },
};

/** The choices of the stock filter. */
export const STOCK_FILTERS: Array<View['stock']> = [
  DEFAULT_VIEW.stock,
  { name: 'In stock', where: { stocks: { some: { quantity: { gt: 0 } } } } },
  { name: 'Running low', where: { stocks: { some: { quantity: { between: [1, LOW_STOCK] } } } } },
  { name: 'Sold out', where: { stocks: { none: { quantity: { gt: 0 } } } } },
];

/** The choices of sort order. */
export const SORTS: Array<View['sort']> = [
  DEFAULT_VIEW.sort,
  { name: 'Name, Z to A', orderBy: [['name', 'desc']] },
  { name: 'Lowest price', orderBy: [['price', 'asc']] },
  { name: 'Highest price', orderBy: [['price', 'desc']] },
];

/** The query behind a view. Each word of the search must occur in the name or the SKU. */
export function productQuery(db: Database, { search, stock, sort }: View): Query<StockedProduct> {
  const words = search.split(/\s+/).filter(Boolean);
  const matches = words.map((word) => {
    const text = { contains: word, ignoreCase: true };
    return { OR: [{ name: text }, { sku: text }] };
  });
  return db.collection('products').query({
    where: { AND: [stock.where, ...matches] },
    orderBy: sort.orderBy,
    include: { stocks: true },
  });
}

/** All warehouses, live. */
export function useWarehouses(): readonly Warehouse[] {
  const { db } = useStockroom();
  return useQuery(db.collection('warehouses').query()).rows;
}

/** How many units of a product a warehouse holds. */
export function quantityIn(stocks: StockedProduct['stocks'], warehouse: Warehouse): number {
  return stocks.find((stock) => stock.warehouseId === warehouse.id)?.quantity ?? 0;
}
