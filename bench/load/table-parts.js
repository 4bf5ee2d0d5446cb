// A table for each part of a run.
import { bestStep, CONTENDERS, count, figure, kilobytes, megabytes, ms, percent, table } from './table-cells.js';

const PARTIES = ['Server', 'PostgreSQL', 'Generator'];
const byParty = ({ server, database, generator }) => [server, database, generator];
const byContender = (part, cellsOf) => Object.entries(part).map(([name, run]) => [CONTENDERS[name], ...cellsOf(run)]);

export function delivery({ delivery, rates, fanout }) {
  const row = (name, run) => [
    name,
    count(run.clients) + (run.perSecond ? '' : ' in one team'),
    run.perSecond ? `${run.perSecond} a second, for ${run.seconds} s` : `${run.writes}, one at a time`,
    ...['p50', 'p95', 'p99'].map((at) => ms(run.fromCommitMs[at])),
    ...[run.wakesPerWrite, run.snapshotsPerWrite, run.statementsPerWrite].map(figure),
  ];
  return table(
    ['Server', 'Devices', 'Writes', 'p50', 'p95', 'p99', 'Wakes a write', 'Snapshots a write', 'Statements a write'],
    [
      row('Landfall', delivery.team),
      row('Landfall', rates.team.steps[0]),
      row('Floor', rates.floor.steps[0]),
      row('Landfall', fanout.team),
      row('Floor', fanout.floor),
    ],
  );
}

/** Of each search, the two steps between which the limit lies. */
export function rising({ rates }) {
  const rows = Object.entries(rates).flatMap(([name, search]) =>
    [bestStep(search), search.steps.findLast(({ isKeptUp }) => !isKeptUp)]
      .filter(Boolean)
      .map((step) => [
        CONTENDERS[name],
        count(step.perSecond),
        step.isKeptUp ? 'yes' : '**no**',
        ms(step.fromDueMs.p95),
        ...byParty(step.cpuMsPerWrite).map(ms),
        ...[step.statementsPerWrite, step.wakesPerWrite, step.snapshotsPerWrite].map(figure),
      ]),
  );
  const costs = [...PARTIES.map((party) => `${party} CPU`), 'Statements', 'Wakes', 'Snapshots'];
  const head = ['Contender', 'Writes a second', 'Kept up', 'p95 from when due', ...costs];
  return `${table(head, rows)}\n\nCPU and counts are for one write, with its deliveries.`;
}

export function reconnecting({ reconnect }) {
  return table(
    [
      'Contender',
      'Devices',
      'Writes missed',
      'Caught up, p50',
      'p95',
      'All held again',
      'Reconciliations',
      'Peak memory',
    ],
    byContender(reconnect, ({ clients, missedWrites, caughtUpMs, allHeldMs, reconciliations, peakRss }) => [
      ...[clients, missedWrites].map(count),
      ...[caughtUpMs.p50, caughtUpMs.p95, allHeldMs].map(ms),
      count(reconciliations),
      megabytes(peakRss),
    ]),
  );
}

export function returning({ away }) {
  const { rows, ownChanges, otherWrites, quiet, busy } = away.team;
  const row = (writes, { firstMs, medianMs, returns: [first] }) => [
    ...[rows, ownChanges, writes].map(count),
    ...[firstMs, medianMs].map(ms),
    first.trips,
    first.reconciliations,
  ];
  return table(
    ['Rows kept', 'Of them changed', "Other tenants' writes", 'First return', 'Median', 'Trips', 'Reconciliations'],
    [row(0, quiet), row(otherWrites, busy)],
  );
}

export function holding({ capacity }) {
  const memory = ['Process', 'Resident, each', 'Live heap, each'];
  const idling = ['Renewals a second', 'Statements a second', 'Server, idle', 'PostgreSQL, idle'];
  return table(
    ['Contender', 'Devices', ...memory, 'Delivery, p95', ...idling],
    byContender(capacity, ({ clients, rss, rssPerDevice, heapPerDevice, writing, idle }) => [
      count(clients),
      megabytes(rss),
      ...[rssPerDevice, heapPerDevice].map(kilobytes),
      ms(writing.fromCommitMs.p95),
      ...[idle.renewalsPerSecond, idle.statementsPerSecond].map(figure),
      ...[idle.cores.server, idle.cores.database].map(percent),
    ]),
  );
}

export function following({ following: { team } }) {
  return table(
    ['Writes a second', 'Pulls woken', 'Server', 'PostgreSQL'],
    team.map(({ perSecond, wakes, cores }) => [
      figure(perSecond),
      wakes,
      percent(cores.server),
      percent(cores.database),
    ]),
  );
}

export function triggerCost({ triggers }) {
  return table(
    ['Statement', 'Without triggers', 'With', 'Ratio'],
    triggers.team.map(({ name, withMs, withoutMs }) => [
      name,
      ms(withoutMs),
      ms(withMs),
      `${figure(withMs / withoutMs)}×`,
    ]),
  );
}
