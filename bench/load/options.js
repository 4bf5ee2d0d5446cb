// The command line, and whether the machine allows what it asks for.
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { TEAM_SIZE } from './app.js';
import { FEW_TEAMS, FIXED_RATE, PARTS } from './parts.js';
import { SCENARIOS } from './scenarios.js';

const USAGE = `Usage: npm run bench:load -- [options]
  --only part,...      some of: ${Object.keys(PARTS).join(', ')}
  --scenario name,...  some of: ${Object.keys(SCENARIOS).join(', ')}
  --teams ${FEW_TEAMS}..1000      teams of ${TEAM_SIZE} devices (500); the other sizes follow it
  --seconds 1..600     the length of a step (6); the other lengths follow it
  --max-rate 1..10000  the most writes a second that a search tries (10000)
  --rate 1..10000      in place of the parts, write at this rate for --seconds and print what a write costs
  --out file           where the JSON goes
Only a run with no options writes bench/load/results.json and docs/scaling.md.
SERVER_EXEC_ARGV holds further Node options for the server process, such as --cpu-prof.`;

/** For PostgreSQL's connections, and whatever else is open. */
const SPARE_SOCKETS = 200;

function refuse(message) {
  console.error(message);
  process.exit(2);
}

/** `runs` lists what to measure: `{ name, part, scenario }`. */
export function readOptions() {
  const names = ['only', 'scenario', 'teams', 'seconds', 'max-rate', 'rate', 'out'];
  let values;
  try {
    ({ values } = parseArgs({ options: Object.fromEntries(names.map((name) => [name, { type: 'string' }])) }));
  } catch {
    refuse(USAGE);
  }
  const number = (name, least, most) => {
    const given = values[name];
    if (given === undefined) return undefined;
    return /^\d+$/.test(given) && given >= least && given <= most ? Number(given) : refuse(USAGE);
  };
  const some = (name, known) => {
    const given = values[name]?.split(',') ?? Object.keys(known);
    return given.every((each) => Object.hasOwn(known, each)) ? given : refuse(USAGE);
  };
  const size = {
    teams: number('teams', FEW_TEAMS, 1000) ?? 500,
    seconds: number('seconds', 1, 600) ?? 6,
    maxRate: number('max-rate', 1, 10_000) ?? 10_000,
    rate: number('rate', 1, 10_000),
  };
  if (size.rate && (values.only || !values.scenario)) refuse('--rate needs --scenario, and does not go with --only.');
  const [only, scenarios] = [some('only', PARTS), some('scenario', SCENARIOS)];
  const parts = size.rate ? [['fixedRate', FIXED_RATE]] : Object.entries(PARTS).filter(([name]) => only.includes(name));
  const runs = parts.flatMap(([name, part]) =>
    part.scenarios.filter((each) => scenarios.includes(each)).map((scenario) => ({ name, part, scenario })),
  );
  if (!runs.length) refuse('None of those parts has one of those scenarios.');
  checkSockets(Math.max(...runs.map(({ part }) => part.sockets?.(size) ?? 0)) + SPARE_SOCKETS);
  // A profiler slows the server, so such a run's figures are not the published ones.
  return { runs, size, out: values.out, isDefault: !Object.keys(values).length && !process.env.SERVER_EXEC_ARGV };
}

/** Node has raised its limit on open files as far as it may, and so will the server process. */
function checkSockets(needed) {
  const files = /^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1] ?? Infinity;
  const [first, last] = readFileSync('/proc/sys/net/ipv4/ip_local_port_range', 'utf8').match(/\d+/g);
  const ports = last - first + 1;
  const need = `This run needs ${needed} sockets`;
  if (files < needed) refuse(`${need}, but a process may open ${files} files. Raise ulimit -Hn, or lower --teams.`);
  if (ports < needed)
    refuse(`${need}, but there are ${ports} local ports. Widen net.ipv4.ip_local_port_range, or lower --teams.`);
}
