// The load test: builds the package, runs the parts that were asked for, and stores or prints their figures.
import { writeFile } from 'node:fs/promises';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { buildAsPublished, buildServerAlone } from './build.js';
import { readOptions } from './options.js';
import { describeStep } from './rates.js';

const { runs, size, out, isDefault } = readOptions();
await (isDefault ? buildAsPublished() : buildServerAlone());
const { Rig } = await import('./rig.js');
const rig = new Rig();
const machine = {
  cpu: cpus()[0].model.trim(),
  cores: availableParallelism(),
  memory: totalmem(),
  node: process.version,
};
const results = { date: new Date().toISOString().slice(0, 10), machine, size };
try {
  await rig.start();
  machine.postgres = (await rig.sql('SHOW server_version'))[0].server_version;
  for (const { name, part, scenario } of runs) {
    console.error(`${Math.round(performance.now() / 1000)} s: ${name}, ${scenario}`);
    const result = await rig.withScenario(scenario, part.database?.(size) ?? size, () => part.measure(rig, size));
    (results[name] ??= {})[scenario] = result;
    if (size.rate) printFixedRate(scenario, result);
  }
  if (rig.measured.elapsedMs) results.otherCores = Math.max(rig.measured.othersMs, 0) / rig.measured.elapsedMs;
  console.error(`${Math.round(performance.now() / 1000)} s: done`);
} catch (error) {
  console.error(`The run failed. Until then: ${JSON.stringify(results)}`);
  throw error;
} finally {
  await rig.stop();
}

const round = (_name, value) => (typeof value === 'number' && !Number.isInteger(value) ? +value.toPrecision(4) : value);
const json = `${JSON.stringify(results, round, 2)}\n`;
if (isDefault || out) await writeFile(out ?? new URL('results.json', import.meta.url), json);
else if (!size.rate) console.log(json);
if (isDefault) await import('./tables.js');

function printFixedRate(scenario, step) {
  const cores = Object.entries(step.cores).map(([party, share]) => `${party} ${Math.round(100 * share)}%`);
  const [from, to] = Object.values(step.serverUptimeMs).map((ms) => (ms / 1000).toFixed(1));
  console.log(`${scenario}, ${describeStep(step)}`);
  console.log(`Of one core: ${cores.join(', ')}. Measured from ${from} s to ${to} s after the server's start.`);
}
