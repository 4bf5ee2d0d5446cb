// Runs the scenarios, and writes their samples as JSON. docs/performance.md describes the method.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, totalmem, type } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { buildAll } from './harness/build.js';
import { Lab } from './harness/lab.js';
import { BENCH, BUILT, RESULTS } from './harness/paths.js';
import { median } from './harness/stats.js';
import { CHROMIUM_PATH } from './harness/tab.js';
import { SCENARIOS } from './scenarios/index.js';

const USAGE = `Usage: npm run bench -- [scenario...] [--runs 3] [--out file] [--only contender] [--profile]
Scenarios: ${Object.keys(SCENARIOS).join(', ')}`;

function fail(message) {
  console.error(`${message}\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const text = { type: 'string' };
  const options = { runs: { ...text, default: '3' }, out: text, only: text, profile: { type: 'boolean' } };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    fail(error.message);
  }
}

const { values, positionals } = readArguments();
const runs = Number(values.runs);
const names = positionals.length ? positionals : Object.keys(SCENARIOS).filter((name) => !SCENARIOS[name].isOptional);
if (!Number.isInteger(runs) || runs < 1) fail('--runs must be a whole number of 1 or more.');
for (const name of names) if (!Object.hasOwn(SCENARIOS, name)) fail(`There is no scenario "${name}".`);
if (!existsSync(CHROMIUM_PATH)) fail('Chromium was not found. Install it, or set CHROMIUM_PATH to its program.');
// Figures taken under a profiler or without the peers are not fit for the docs.
const out = values.out ? resolve(values.out) : values.only || values.profile ? undefined : RESULTS;

/** The contenders take turns, and each round starts with the next one. Gives the samples by contender and measure. */
async function sample({ prepare, warmUps = 0, samplesPerRun = 1 }, lab) {
  const samplers = Object.entries(await prepare(lab)).filter(([name]) => name.startsWith(values.only ?? ''));
  const samples = Object.fromEntries(samplers.map(([name]) => [name, {}]));
  for (let round = 0; round < warmUps + Math.max(runs * samplesPerRun, 1); round++) {
    for (let turn = 0; turn < samplers.length; turn++) {
      const [name, take] = samplers[(round + turn) % samplers.length];
      const measures = Object.entries(await take());
      if (round < warmUps) continue;
      for (const [measure, value] of measures) (samples[name][measure] ??= []).push(Number(value.toPrecision(4)));
    }
  }
  return samples;
}

function describeMachine() {
  const versionOf = (program) => /\d+\.[\d.]+/.exec(execFileSync(program, ['--version'], { stdio: 'pipe' }))[0];
  return {
    processor: cpus()[0].model,
    cores: availableParallelism(),
    memoryGb: Math.round(totalmem() / 2 ** 30),
    system: type(),
    node: process.versions.node,
    chromium: versionOf(CHROMIUM_PATH),
    packages: JSON.parse(readFileSync(join(BENCH, 'package.json'), 'utf8')).dependencies,
  };
}

await buildAll({ isReadable: values.profile });
const { startEmbeddedPostgres } = await import(pathToFileURL(join(BUILT, 'server.js')));
const postgres = await startEmbeddedPostgres();
const earlier = out && existsSync(out) ? JSON.parse(readFileSync(out, 'utf8')).scenarios : {};
const results = { machine: describeMachine(), scenarios: earlier };
try {
  for (const name of names) {
    const lab = new Lab(postgres.url, { isProfiled: values.profile });
    const [startMs, loadBefore] = [performance.now(), loadavg()[0]];
    const samples = await sample(SCENARIOS[name], lab).finally(() => lab.close());
    const seconds = Math.round((performance.now() - startMs) / 1000);
    const load = [loadBefore, loadavg()[0]].map((value) => Number(value.toFixed(2)));
    results.scenarios[name] = { date: new Date().toISOString().slice(0, 10), runs, seconds, load, samples };
    if (out) writeFileSync(out, `${JSON.stringify(results, null, 2)}\n`);
    console.log(`\n${name}: medians, in ${seconds} s at a load average of ${load.join(' to ')}`);
    const medians = (measures) =>
      Object.fromEntries(
        Object.entries(measures).map(([measure, all]) => [measure, Number(median(all).toPrecision(3))]),
      );
    console.table(
      Object.fromEntries(Object.entries(samples).map(([contender, measures]) => [contender, medians(measures)])),
    );
  }
} finally {
  await postgres.stop();
}
