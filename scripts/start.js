// Installs, builds and serves the demo.
import './install.js';
import { run } from './run.js';

console.log('Building Landfall and the demo…');
run('npm run --silent build -- --log-level warn');
run('npm run --silent --prefix examples/stockroom build -- --logLevel warn');

// In this process, so that a signal to it reaches the server.
const { createJiti } = await import('jiti');
await createJiti(import.meta.url).import('../examples/stockroom/server/main.ts');
