// Landfall beside Zero, whose figures come from a run of their own.
import { readFileSync } from 'node:fs';
import { bestStep, count, figure, megabytes, ms, table } from './table-cells.js';

export function peer({ small: { team } }) {
  const zero = JSON.parse(readFileSync(new URL('zero/results.json', import.meta.url), 'utf8'));
  const stepCells = (step) =>
    step
      ? [figure(step.perSecond), ms(step.fromDueMs.p95), ms(step.cpuMsPerWrite.server), ms(step.cpuMsPerWrite.database)]
      : ['none', '', '', ''];
  const { empty, atRest, afterFirstWrites } = zero.memory;
  const zeroMemory = [empty.pss, atRest.perClient.pss, afterFirstWrites.perClient.pss];
  const ownMemory = [team.emptyRss, team.rssPerDevice.atRest, team.rssPerDevice.afterWrites];
  const columns = [
    [count(team.clients), ...stepCells(bestStep(team)), ...ownMemory.map(megabytes)],
    [count(zero.size.clients), ...stepCells(zero.highestKeptUp), ...zeroMemory.map(megabytes)],
  ];
  const names = [
    'Clients',
    'Highest rate, in writes a second',
    'p95 from when due, at that rate',
    'Server CPU for a write',
    "PostgreSQL's CPU for a write",
    'Memory with no client',
    'More for each client, at rest',
    'More for each client, after writes',
  ];
  const rows = names.map((name, i) => [name, ...columns.map((column) => column[i])]);
  return table(['', 'Landfall', `Zero ${zero.versions.zero}, on ${zero.date}`], rows);
}
