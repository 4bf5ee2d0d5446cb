// Reports the size of the client in a browser, and fails above the ceiling.
import { join } from 'node:path';
import { root } from './run.js';
import { buildModules, bundleKb, landfallKb } from './size-measure.js';

const CEILING_KB = 58;
const FORMS_CEILING_KB = 5;

const built = join(root, '.data/size');
await buildModules(built);
const { ownKb, wholeKb } = await landfallKb(built);
console.log(`landfall and landfall/client, minified and gzipped:
  ${ownKb.toFixed(1)} kB without axios and rxjs (ceiling ${CEILING_KB})
  ${wholeKb.toFixed(1)} kB with them`);
if (ownKb > CEILING_KB) {
  console.error('The client is over its ceiling. Take weight out, or move what is optional to an entry of its own.');
  process.exitCode = 1;
}

const withForms = ['index', 'client', 'forms'].map((entry) => `export * from './${entry}.js';`).join('');
const formsKb = (await bundleKb(withForms, { from: built, external: ['axios', 'rxjs'] })) - ownKb;
console.log(`landfall/forms adds ${formsKb.toFixed(1)} kB (ceiling ${FORMS_CEILING_KB})`);
if (formsKb > FORMS_CEILING_KB) {
  console.error('landfall/forms is over its ceiling. Take weight out.');
  process.exitCode = 1;
}
