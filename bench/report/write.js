// Rewrites the marked parts of docs/performance.md, and its chart, from the results of `npm run bench`.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as prettier from 'prettier';
import { RESULTS, ROOT } from '../harness/paths.js';
import { chart, times } from './chart.js';
import { againstPeers, budgets, growth } from './comparisons.js';
import { figuresOf, format } from './figures.js';

const results = JSON.parse(readFileSync(process.argv[2] ?? RESULTS, 'utf8'));
const figure = figuresOf(results);
const peers = againstPeers(figure);

const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
const verdict = (target, isMet) => (isMet === undefined ? 'none' : `${target}: ${isMet ? 'met' : '**missed**'}`);

/** One row for each measure of a scenario, and one column for each of its contenders. */
function byContender(scenario, measures) {
  const contenders = Object.keys(results.scenarios[scenario].samples);
  const cells = (measure) => contenders.map((contender) => figure(scenario, contender, measure).text);
  return table(
    ['', ...contenders],
    Object.entries(measures).map(([measure, label]) => [label, ...cells(measure)]),
  );
}

function machine() {
  const { processor, cores, memoryGb, system, node, chromium, packages } = results.machine;
  const scenarios = Object.values(results.scenarios);
  const loads = scenarios.flatMap(({ load }) => load);
  const distinct = (name) => [...new Set(scenarios.map((scenario) => scenario[name]))].sort().join(' and ');
  const versions = Object.entries(packages).filter(([name]) => /dexie|replicache|tanstack|pouchdb/.test(name));
  const caveat = Math.max(...loads) > 2 * cores ? ' The machine was busy, so take the figures as rough.' : '';
  return `Measured on ${distinct('date')}, with ${distinct('runs')} runs, on ${cores} cores of ${processor} with ${memoryGb} GB,
under ${system}, Node ${node} and Chromium ${chromium}. The load average, which includes the benchmark itself, was
${format(Math.min(...loads))} to ${format(Math.max(...loads))}.${caveat}
The peers are ${versions.map(([name, version]) => `\`${name}\` ${version}`).join(', ')}.`;
}

const PARTS = {
  machine,
  peers: () =>
    table(
      ['Work', 'Landfall', 'Peer', "Peer's time", 'As fast', 'Target'],
      peers.map(({ work, ours, theirs, ratio, least, isMet }) => [
        work,
        ours.text,
        theirs.label,
        theirs.text,
        times(ratio),
        verdict(`${least}×`, isMet),
      ]),
    ),
  growth: () =>
    table(
      ['Work', 'Small', 'Large', 'As long', 'At most'],
      growth(figure).map(({ work, small, large, ratio, most, isMet }) => [
        work,
        small.text,
        large.text,
        times(ratio),
        verdict(`${most}×`, isMet),
      ]),
    ),
  budgets: () =>
    table(
      ['Measure', 'Figure', 'Under'],
      budgets(figure).map(({ work, ours, bound, unit, isMet }) => [
        work,
        ours.text,
        verdict(`${bound} ${unit}`, isMet),
      ]),
    ),
  'large-sync': () =>
    byContender('large-sync', {
      ms: 'Time, while traced',
      longestTaskCpuMs: 'Longest task, in processor time',
      pagePeakMb: "Page's heap at its highest, garbage included",
      pageAfterMb: "Page's heap afterwards",
      serverBeforeMb: "Server's resident memory before",
      serverPeakMb: "Server's resident memory at its highest",
    }),
  layout: () => byContender('layout', { storeMs: 'Store 30,000 rows', changeMs: 'Change 10', readMs: 'Read 50' }),
};

const page = join(ROOT, 'docs/performance.md');
const text = readFileSync(page, 'utf8').replace(
  /(<!-- ([\w-]+) -->)[^]*?(<!-- end -->)/g,
  (_all, start, name, end) => `${start}\n\n${PARTS[name]()}\n\n${end}`,
);
writeFileSync(page, await prettier.format(text, { ...(await prettier.resolveConfig(page)), filepath: page }));
writeFileSync(join(ROOT, 'docs/performance.svg'), chart(peers));
