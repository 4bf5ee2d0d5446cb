// The sizing table: arithmetic on the results, for fleets that no test here can hold.
import { bestStep, count, figure, table } from './table-cells.js';

const FLEETS = [100_000, 1_000_000];
const SECONDS_BETWEEN_WRITES = 250;

export function sizing({ rates, capacity, reconnect, following }) {
  const { clients, idle, rss, emptyRss } = capacity.team;
  // Across processes a team's devices rarely meet, so a write costs what it does under the rule by user.
  const { cpuMsPerWrite } = bestStep(rates.user) ?? rates.user.steps.at(-1);
  // A process needs the most when all its devices reconnect, which is measured with fewer.
  const peakRss = emptyRss + ((reconnect.team.peakRss - emptyRss) * clients) / reconnect.team.clients;
  const columns = FLEETS.map((devices, i) => {
    const processes = Math.ceil(devices / clients);
    const writes = devices / SECONDS_BETWEEN_WRITES;
    const forWrites = (party) => (writes * cpuMsPerWrite[party]) / 1000;
    const log = following.team[i];
    const forLog = (party) => (processes * log.cores[party] * writes) / log.perSecond;
    return {
      'Writes a second': figure(writes),
      [`Processes, at ${count(clients)} devices each`]: count(processes),
      'Their memory': `${figure((processes * Math.max(rss, peakRss)) / 1e9)} GB`,
      'Server cores for requests': figure((devices / clients) * idle.cores.server + forWrites('server')),
      'Server cores for following the log': figure(forLog('server')),
      'PostgreSQL cores for pushes and pulls': figure(forWrites('database')),
      'PostgreSQL cores for the processes that follow the log': figure(forLog('database')),
    };
  });
  const rows = Object.keys(columns[0]).map((name) => [name, ...columns.map((column) => column[name])]);
  return table(['Devices online', ...FLEETS.map(count)], rows);
}
