// Rewrites the tables of docs/scaling.md, each between its two comments, from results.json.
// Given another file of results, it prints the page and changes nothing.
import { readFile, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { PARTS } from './parts.js';
import { percent } from './table-cells.js';
import * as partTables from './table-parts.js';
import { peer } from './table-peer.js';
import { sizing } from './table-sizing.js';
import { targets } from './table-targets.js';

/** Beside other work that takes this share of the machine, the test's times say little. */
const BUSY_SHARE = 0.1;

const page = fileURLToPath(new URL('../../docs/scaling.md', import.meta.url));
const [otherFile] = process.argv.slice(2);
const results = JSON.parse(await readFile(otherFile ?? new URL('results.json', import.meta.url), 'utf8'));

const missing = Object.keys(PARTS).filter((name) => PARTS[name].scenarios.some((each) => !results[name]?.[each]));
if (missing.length) {
  console.error(`The results lack all or some of: ${missing.join(', ')}. Run npm run bench:load with no options.`);
  process.exit(1);
}

function hardware({ date, machine, otherCores, note }) {
  const { cores, cpu, memory, node, postgres } = machine;
  const lines = [
    `Measured on ${date}: ${cores} cores of ${cpu}, ${Math.round(memory / 2 ** 30)} GiB, Node ${node}, PostgreSQL ${postgres}.`,
    `Other programs took ${percent(otherCores)} of one core meanwhile.`,
    note,
    otherCores > BUSY_SHARE * cores &&
      '**Other work had much of the machine, so the times, rates and ratios below are rough.**',
  ];
  return lines.filter(Boolean).join('\n');
}

let text = await readFile(page, 'utf8');
for (const [name, tableOf] of Object.entries({ hardware, targets, peer, ...partTables, sizing })) {
  const slot = new RegExp(`(<!-- ${name} -->)[^]*?(<!-- end -->)`);
  if (!slot.test(text)) throw new Error(`docs/scaling.md has no place for the table "${name}".`);
  text = text.replace(slot, (_, start, end) => `${start}\n\n${tableOf(results)}\n\n${end}`);
}
text = await format(text, { ...(await resolveConfig(page)), filepath: page });
if (otherFile) console.log(text);
else await writeFile(page, text);
