import { useState, type ReactElement } from 'react';
import { DEFAULT_VIEW, useWarehouses, type Product, type StockedProduct } from '../data/catalogue';
import { DevicePanel } from './DevicePanel';
import { NotesDialog } from './NotesDialog';
import { Problems } from './Problems';
import { ProductDialog } from './ProductDialog';
import { ProductList } from './ProductList';
import { StockDialog } from './StockDialog';
import { SyncIndicator } from './SyncIndicator';
import { Toolbar } from './Toolbar';

/** The whole screen. */
export function App(): ReactElement {
  const warehouses = useWarehouses();
  const [view, setView] = useState(DEFAULT_VIEW);
  const [editing, setEditing] = useState<Product | 'new'>();
  const [stocking, setStocking] = useState<StockedProduct>();
  const [noting, setNoting] = useState<Product>();

  return (
    <>
      <header className="top-bar">
        <span className="brand">
          <img src="icon.svg" alt="" width="28" height="28" />
          Stockroom
        </span>
        <Problems warehouses={warehouses} />
        <SyncIndicator />
      </header>
      <div className="page">
        <main>
          <div className="heading">
            <h1>Products</h1>
            <button className="primary" onClick={() => setEditing('new')}>
              Add product
            </button>
          </div>
          <Toolbar view={view} onChange={setView} />
          <ProductList
            view={view}
            warehouses={warehouses}
            onEdit={setEditing}
            onStock={setStocking}
            onNotes={setNoting}
          />
        </main>
        <DevicePanel />
      </div>
      {editing && (
        <ProductDialog product={editing === 'new' ? undefined : editing} onClose={() => setEditing(undefined)} />
      )}
      {stocking && <StockDialog product={stocking} warehouses={warehouses} onClose={() => setStocking(undefined)} />}
      {noting && <NotesDialog product={noting} onClose={() => setNoting(undefined)} />}
    </>
  );
}
