import { it } from 'vitest';
import { describeInBrowser } from '../support/browser';
import { buildStockroom } from '../support/stockroom';
import { ENGINES, type Session } from './support/engines';
import { runOfflineScenario } from './support/offline-scenario';

const installed = (session: Session) => session.evaluate(() => navigator.serviceWorker.ready.then(() => true));

for (const engine of ENGINES) {
  describeInBrowser(
    `the demo without a network, in ${engine.name}`,
    () => {
      const serve = buildStockroom();

      it('keeps three pages and the edits across a browser restart, then syncs them', async () => {
        const { sql, cable } = await serve();
        await runOfflineScenario({ engine, url: cable.url, cable, sql, installed });
      });
    },
    engine.needs,
  );
}
