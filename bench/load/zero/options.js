// The command line.
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { TEAM_SIZE } from '../app.js';

const DEFAULTS = {
  teams: '20',
  seconds: '6',
  // Landfall's steps with more between them, so that a near miss costs Zero little.
  rates: '5,10,15,20,25,35,50,75,100,150,200,300,450,700,1000,1500',
  // Zero's own default.
  workers: String(Math.max(1, availableParallelism() - 1)),
};

const USAGE = `Usage: npm run bench:load:zero -- [--teams 1..1000] [--seconds 1..60] [--rates n,...] [--workers 1..30] [--out file]
  --teams    teams of ${TEAM_SIZE} clients (${DEFAULTS.teams})
  --seconds  the length of a step (${DEFAULTS.seconds}); rests shrink with it, and under 6 the memory is not to be trusted
  --rates    rising writes a second, tried until one is not kept up (${DEFAULTS.rates})
  --workers  Zero's sync workers (${DEFAULTS.workers}, one fewer than the cores)
  --out      where the JSON goes (bench/load/zero/results.json)`;

const isWithin = (given, least, most) => /^\d+$/.test(given) && given >= least && given <= most;

export function readOptions() {
  const options = Object.fromEntries([...Object.keys(DEFAULTS), 'out'].map((name) => [name, { type: 'string' }]));
  const { values, positionals } = parseArgs({ options, strict: false });
  const { teams, seconds, rates: list, workers, out, ...unknown } = { ...DEFAULTS, ...values };
  const rates = String(list).split(',');
  const isValid =
    isWithin(teams, 1, 1000) &&
    isWithin(seconds, 1, 60) &&
    isWithin(workers, 1, 30) &&
    rates.every((rate, i) => isWithin(rate, Number(rates[i - 1] ?? 0) + 1, 10_000));
  if (!isValid || out === true || positionals.length || Object.keys(unknown).length) {
    console.error(USAGE);
    process.exit(2);
  }
  return { teams: Number(teams), seconds: Number(seconds), rates: rates.map(Number), workers: Number(workers), out };
}
