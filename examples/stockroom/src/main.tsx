import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './components/App';
import { openStockroom, StockroomContext } from './data/stockroom';
import { messageOf } from './format';
import './styles/base.css';
import './styles/layout.css';
import './styles/products.css';
import './styles/dialogs.css';

const root = createRoot(document.body.appendChild(document.createElement('div')));

openStockroom().then(
  (stockroom) =>
    root.render(
      <StrictMode>
        <StockroomContext value={stockroom}>
          <App />
        </StockroomContext>
      </StrictMode>,
    ),
  (error: unknown) =>
    root.render(
      <p className="empty" role="alert">
        Stockroom cannot open. {messageOf(error)}
      </p>,
    ),
);

if (import.meta.env.PROD && 'serviceWorker' in navigator) {
  navigator.serviceWorker
    .register('service-worker.js')
    .catch((error: unknown) => console.warn(`Stockroom will not reload offline. ${messageOf(error)}`));
}
