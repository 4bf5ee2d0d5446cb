import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { BUILT } from '../harness/paths.js';

/** An isolated page gets a clock that is exact to 5 µs. Scripts may be cached, as an app's are. */
const HEADERS = {
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-embedder-policy': 'require-corp',
  'cache-control': 'max-age=3600',
};

/** Answers `/page/<name>` and `/page/<name>.js`. The page and its server share an origin, so no preflight is needed. */
export function servePage({ url }, response) {
  const name = basename(url);
  const isScript = name.endsWith('.js');
  response.writeHead(200, { ...HEADERS, 'content-type': isScript ? 'text/javascript' : 'text/html' });
  response.end(
    isScript
      ? readFileSync(join(BUILT, 'page', name))
      : `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><script src="${name}.js"></script>
         <script>started = subject[sessionStorage.getItem('step')]?.()</script>`,
  );
}

/** Tells the harness the port, answers its questions about memory, and ends when it hangs up. */
export function reportTo(server) {
  process.on('message', () =>
    process.send({ nowMb: process.memoryUsage.rss() / 1e6, peakMb: (process.resourceUsage().maxRSS * 1024) / 1e6 }),
  );
  process.on('disconnect', () => process.exit());
  process.send(server.address().port);
}
