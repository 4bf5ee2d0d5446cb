// Rewrites the tables of docs/scaling.md, each between its two comments, from results.json.
import { readFile, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';

const page = fileURLToPath(new URL('../../docs/scaling.md', import.meta.url));
const results = JSON.parse(await readFile(new URL('results.json', import.meta.url), 'utf8'));
const { date, machine, loadAverage, baseline, teams, personal, shared, bystander, triggers } = results;
const { idle, writing, memory, reconnect, saturation } = teams;

// The test itself keeps no more than three processes running. Beside other work, its times say little.
const loads = [loadAverage.before, baseline.writing.loadAverage, writing.loadAverage, loadAverage.after];
const isBusy = Math.max(...loads) > machine.cores + 3;

const figure = (value) => value.toLocaleString('en', { maximumSignificantDigits: value < 100 ? 2 : 3 });
const ms = (value) => (value < 1000 ? `${figure(value)} ms` : `${figure(value / 1000)} s`);
const megabytes = (bytes) => `${figure(bytes / 1e6)} MB`;
const percent = (cores) => `${Math.round(100 * cores)}%`;
const verdict = (isMet) => (isMet ? 'met' : '**missed**');
const table = (head, rows) => [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

const RUN_HEAD = ['Devices', 'Writes a second', 'p50', 'p95', 'p99', 'Snapshots a write', 'Statements a write'];
const CPU_HEAD = ['Server', 'PostgreSQL', 'Generator'];
const cpuCells = ({ server, database, generator }) => [server, database, generator].map(percent);
const lastKeptUp = (steps) => steps.findLast(({ isKeptUp }) => isKeptUp);

function targets() {
  const teamSize = writing.clients / results.size.teams;
  const ratio = writing.fromCommitMs.p95 / baseline.writing.fromCommitMs.p95;
  const rows = [
    [
      'A write wakes only its team',
      `${figure(writing.wakesPerWrite)} pulls woken for each write, in teams of ${teamSize}`,
      verdict(writing.wakesPerWrite <= teamSize),
    ],
    [
      'Idle devices cost the database no more than their renewals',
      `${figure(idle.renewalsPerSecond)} renewals, ${figure(idle.snapshotsPerSecond)} snapshots and ${figure(idle.statementsPerSecond)} statements a second; ${figure(baseline.idle.statementsPerSecond)} statements with ${baseline.idle.clients} devices`,
      verdict(idle.wakes === 0 && idle.snapshotsPerSecond <= idle.renewalsPerSecond),
    ],
    [
      'Under 100 kB of memory for a held pull',
      `${figure(memory.rssPerPull / 1000)} kB resident, ${figure(memory.heapPerPull / 1000)} kB of live heap; the process grew from ${megabytes(memory.emptyRss)} to ${megabytes(memory.rss)}`,
      verdict(memory.rssPerPull < 100_000),
    ],
    [
      `Commit to delivery at p95 at most 3× that with ${baseline.writing.clients} devices`,
      `${ms(writing.fromCommitMs.p95)} against ${ms(baseline.writing.fromCommitMs.p95)}: ${figure(ratio)}×`,
      isBusy ? '**not shown**: the machine was busy' : verdict(ratio <= 3),
    ],
    [
      `${figure(shared.clients)} devices on one query: the answer is computed once`,
      `${figure(shared.snapshotsPerWrite)} snapshots and ${figure(shared.wakesPerWrite)} woken pulls for each write`,
      shared.wakesPerWrite < shared.clients / 2
        ? '**not shown**: writes came faster than their deliveries'
        : verdict(shared.snapshotsPerWrite < 2),
    ],
  ];
  return table(['Target', 'Measured', 'Result'], rows);
}

function delivery() {
  const rows = [baseline.writing, teams.firstWrites, writing, shared].map((run) => [
    figure(run.clients) + (run === shared ? ' in one team' : run === teams.firstWrites ? ', new process' : ''),
    `${run.perSecond}, for ${run.seconds} s`,
    ...['p50', 'p95', 'p99'].map((at) => ms(run.fromCommitMs[at])),
    figure(run.snapshotsPerWrite),
    figure(run.statementsPerWrite),
    ...cpuCells(run.cores),
  ]);
  return table([...RUN_HEAD, ...CPU_HEAD], rows);
}

function rising() {
  const rowsOf = (rule, steps) =>
    steps.map(({ perSecond, fromCommitMs, fromDueMs, cores, isKeptUp }) => [
      rule,
      figure(perSecond),
      ms(fromCommitMs.p95),
      ms(fromDueMs.p95),
      ...cpuCells(cores),
      isKeptUp ? 'yes' : '**no**',
    ]);
  return table(
    ['Rule', 'Writes a second', 'p95 from commit', 'p95 from when due', ...CPU_HEAD, 'Kept up'],
    [...rowsOf('by team', saturation), ...rowsOf('by user', personal)],
  );
}

function reconnecting() {
  const { clients, missedWrites, caughtUpMs, allHeldMs, reconciliations, peakRss } = reconnect;
  const times = [caughtUpMs.p50, caughtUpMs.p95, allHeldMs].map(ms);
  return table(
    ['Devices', 'Writes missed', 'Caught up, p50', 'p95', 'All held again', 'Reconciliations', 'Peak memory'],
    [[figure(clients), missedWrites, ...times, reconciliations, megabytes(peakRss)]],
  );
}

function following() {
  const rows = bystander.map(({ perSecond, wakes, cores }) => [
    figure(perSecond),
    wakes,
    ...cpuCells(cores).slice(0, 2),
  ]);
  return table(['Writes a second', 'Pulls woken', 'Server', 'PostgreSQL'], rows);
}

function triggerCost() {
  const rows = triggers.map(({ name, withMs, withoutMs }) => [
    name,
    ms(withoutMs),
    ms(withMs),
    `${figure(withMs / withoutMs)}×`,
  ]);
  return table(['Statement', 'Without triggers', 'With', 'Ratio'], rows);
}

/** Across processes a team's devices rarely meet, so a write costs what it does under the rule by user. */
function sizing() {
  const unshared = lastKeptUp(personal) ?? personal[0];
  const sizes = [100_000, 1_000_000].map((devices, i) => {
    const processes = devices / writing.clients;
    const writes = processes * writing.perSecond;
    const forWrites = (party) => (writes * unshared.cpuMsPerWrite[party]) / 1000;
    const forLog = (party) => (processes * bystander[i].cores[party] * writes) / bystander[i].perSecond;
    return [
      figure(writes),
      figure(processes),
      `${figure((processes * Math.max(memory.rss, reconnect.peakRss)) / 1e9)} GB`,
      figure(processes * idle.cores.server + forWrites('server')),
      figure(forLog('server')),
      figure(forWrites('database')),
      figure(forLog('database')),
    ];
  });
  const names = [
    'Writes a second',
    `Processes, at ${figure(writing.clients)} devices each`,
    'Their memory',
    'Server cores for requests',
    'Server cores for following the log',
    'PostgreSQL cores for pushes and pulls',
    'PostgreSQL cores for the processes that follow the log',
  ];
  return table(
    ['Devices online', '100,000', '1,000,000'],
    names.map((name, i) => [name, sizes[0][i], sizes[1][i]]),
  );
}

function hardware() {
  const { cores, cpu, node, postgres } = machine;
  const [least, most] = [Math.min(...loads), Math.max(...loads)].map(figure);
  const lines = [
    `Measured on ${date}: ${cores} cores of ${cpu}, ${Math.round(machine.memory / 2 ** 30)} GiB, Node ${node}, PostgreSQL ${postgres}.`,
    `The load average was between ${least} and ${most}.`,
    results.note,
    isBusy &&
      '**Other work had much of the machine, so the times and rates below do not show what it can do, and the sizing is rough.**',
  ];
  return lines.filter(Boolean).join('\n');
}

let text = await readFile(page, 'utf8');
for (const part of [hardware, targets, delivery, rising, reconnecting, following, triggerCost, sizing]) {
  const slot = new RegExp(`(<!-- ${part.name} -->)[^]*?(<!-- end -->)`);
  if (!slot.test(text)) throw new Error(`docs/scaling.md has no place for the table "${part.name}".`);
  text = text.replace(slot, (_, start, end) => `${start}\n\n${part()}\n\n${end}`);
}
await writeFile(page, await format(text, { ...(await resolveConfig(page)), filepath: page }));
