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

const isCordova = import.meta.env.MODE === 'cordova';
const deviceReady = new Promise<unknown>((resolve) =>
  isCordova ? document.addEventListener('deviceready', resolve) : resolve(undefined),
);

deviceReady.then(openStockroom).then(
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

// A packaged app has its files on the device already.
if (import.meta.env.PROD && !isCordova && 'serviceWorker' in navigator) {
  navigator.serviceWorker
    .register('service-worker.js')
    .catch((error: unknown) => console.warn(`Stockroom will not reload offline. ${messageOf(error)}`));
}
