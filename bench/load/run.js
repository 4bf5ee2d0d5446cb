import { execFileSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { TEAM_SIZE } from './app.js';
import { Fleet } from './fleet.js';
import { bystanding, idle, reconnect, saturation, writing } from './phases.js';
import { triggerCost } from './triggers.js';

const USAGE = `Usage: npm run bench:load -- [--teams 5..1000] [--seconds 1..600] [--only part,...] [--out file]
  --teams    teams of ${TEAM_SIZE} devices (500)
  --seconds  the length of the main run (60); the others are shortened alike
  --only     some of: baseline, teams, personal, shared, bystander, triggers
  --out      where the JSON goes; a run with no options writes bench/load/results.json and docs/scaling.md`;

const WRITES_PER_SECOND = 20;
const BASELINE_TEAMS = 5;

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const PARTS = {
  async baseline(rig, { seconds }) {
    return withFleet(rig, { teams: BASELINE_TEAMS }, async (fleet) => {
      // The server's code is compiled first, or the baseline would be slow and the ratio kind.
      await writing(fleet, 100, seconds / 12);
      return { writing: await writing(fleet, WRITES_PER_SECOND, seconds / 2), idle: await idle(fleet, seconds / 6) };
    });
  },
  async teams(rig, { teams, seconds }) {
    // In a process that earlier work has grown, the pulls would seem to need less memory.
    await rig.killServer();
    await rig.startServer();
    const empty = await rig.sample({ collect: true });
    return withFleet(rig, { teams }, async (fleet) => {
      const result = {
        idle: await idle(fleet, seconds / 3),
        // The process is new, so as in the baseline its first writes compile its code. They are reported apart.
        firstWrites: await writing(fleet, WRITES_PER_SECOND, seconds / 4),
        writing: await writing(fleet, WRITES_PER_SECOND, seconds),
      };
      const [busy, full] = [await rig.sample(), await rig.sample({ collect: true })];
      const each = (bytes) => bytes / fleet.devices.length;
      const memory = {
        emptyRss: empty.rss,
        rss: busy.rss,
        rssPerPull: each(busy.rss - empty.rss),
        heapPerPull: each(full.heapUsed - empty.heapUsed),
      };
      // After those writes, the devices' cursors differ as they would in use.
      const reconnected = await reconnect(fleet, (WRITES_PER_SECOND * seconds) / 2);
      // The reconnection has put all holds in step, so they are spread out again.
      fleet.disconnect();
      await fleet.connect();
      return { ...result, memory, reconnect: reconnected, saturation: await saturation(fleet, seconds / 10) };
    });
  },
  personal: (rig, { teams, seconds }) =>
    withFleet(rig, { teams, rule: 'personal' }, (fleet) => saturation(fleet, seconds / 10)),
  shared: (rig, { teams, seconds }) =>
    withFleet(rig, { teams: 1, teamSize: 2 * teams }, (fleet) => writing(fleet, 1, seconds / 4)),
  bystander: (rig, { seconds }) =>
    withFleet(rig, { teams: 1 }, async (fleet) => [
      await bystanding(fleet, 400, seconds / 12),
      await bystanding(fleet, 4000, seconds / 12),
    ]),
  async triggers(rig, { teams }) {
    await rig.killServer();
    return triggerCost(rig, teams);
  },
};

async function withFleet(rig, shape, work) {
  const fleet = new Fleet(rig, { teamSize: TEAM_SIZE, ...shape });
  try {
    await fleet.connect();
    const result = await work(fleet);
    fleet.disconnect();
    await fleet.until('no pull is held', async () => (await rig.sample()).held_pulls === 0);
    return result;
  } finally {
    fleet.disconnect();
  }
}

function readOptions() {
  const options = Object.fromEntries(['teams', 'seconds', 'only', 'out'].map((name) => [name, { type: 'string' }]));
  const { values, positionals } = parseArgs({ options, strict: false });
  const { teams = 500, seconds = 60, only = Object.keys(PARTS).join(), out, ...unknown } = values;
  const parts = String(only).split(',');
  const isWithin = (given, least, most) => /^\d+$/.test(given) && given >= least && given <= most;
  const isValid =
    isWithin(teams, BASELINE_TEAMS, 1000) && isWithin(seconds, 1, 600) && parts.every((part) => part in PARTS);
  if (!isValid || out === true || positionals.length || Object.keys(unknown).length) {
    console.error(USAGE);
    process.exit(2);
  }
  return { teams: Number(teams), seconds: Number(seconds), parts, out, isDefault: !Object.keys(values).length };
}

const { parts, out, isDefault, ...size } = readOptions();
const build = ['--no-dts', '--no-sourcemap', '--logLevel', 'error', '--out-dir', path('dist')];
execFileSync(process.execPath, ['node_modules/tsdown/dist/run.mjs', ...build], {
  cwd: path('../..'),
  stdio: 'inherit',
});
const { Rig } = await import('./rig.js');
const rig = new Rig();
const machine = {
  cpu: cpus()[0].model.trim(),
  cores: availableParallelism(),
  memory: totalmem(),
  node: process.version,
};
const results = { date: new Date().toISOString().slice(0, 10), machine, size, loadAverage: { before: loadavg()[0] } };
try {
  await rig.start(size.teams);
  machine.postgres = (await rig.sql('SHOW server_version'))[0].server_version;
  for (const part of Object.keys(PARTS).filter((name) => parts.includes(name))) {
    console.error(`${Math.round(performance.now() / 1000)} s: ${part}`);
    results[part] = await PARTS[part](rig, size);
  }
  results.loadAverage.after = loadavg()[0];
} catch (error) {
  console.error(`The run failed. Until then: ${JSON.stringify(results)}`);
  throw error;
} finally {
  await rig.stop();
}

const round = (_name, value) => (typeof value === 'number' && !Number.isInteger(value) ? +value.toPrecision(4) : value);
const json = `${JSON.stringify(results, round, 2)}\n`;
if (isDefault || out) await writeFile(out ?? path('results.json'), json);
else console.log(json);
if (isDefault) await import('./tables.js');
