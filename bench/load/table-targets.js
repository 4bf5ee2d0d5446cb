// The table of targets. Each verdict is computed from the results.
import { count, figure, kilobytes, ms, percent, table } from './table-cells.js';

const LEAST_DEVICES = 15_000;
const MOST_BYTES_FOR_A_DEVICE = 50_000;

const verdict = (isMet) => (isMet ? 'met' : '**missed**');

export function targets({ rates, fanout, reconnect, away, capacity }) {
  const { clients } = reconnect.team;
  const allHeld = ({ allHeldMs }) => allHeldMs;
  const rows = [
    rateRow(`Highest rate with ${count(clients)} devices, rule by team`, rates.floor, [rates.team], 0.4),
    rateRow('Rule by user; rule through a membership table', rates.floor, [rates.user, rates.membership], 0.3),
    rateRow('A query with one include, written through a model with a hook', rates.floor, [rates.include], 0.15),
    timeRow(
      `One write to ${count(fanout.team.clients)} devices on one query, p95`,
      fanout.floor.fromCommitMs.p95,
      fanout.team.fromCommitMs.p95,
      2,
    ),
    timeRow(`${count(clients)} devices reconnect at once`, allHeld(reconnect.floor), allHeld(reconnect.team), 4),
    awayRow(away.team),
    capacityRow(capacity),
  ];
  return table(['Work', 'Floor', 'Landfall', 'Ratio', 'Target', 'Result'], rows);
}

function rateRow(work, floor, searches, leastShare) {
  const shares = searches.map(({ perSecond }) => perSecond / floor.perSecond);
  const rate = ({ perSecond, isCapped }) => `${count(perSecond)}${isCapped ? ' or more' : ''}`;
  return [
    work,
    `${rate(floor)} a second`,
    `${searches.map(rate).join('; ')} a second`,
    // Rounded down, so that a miss never reads as the target itself.
    shares.map((share) => percent(Math.floor(100 * share + 1e-9) / 100)).join('; '),
    `at least ${percent(leastShare)}${searches.length > 1 ? ', each' : ''}`,
    floor.isCapped || !floor.perSecond
      ? "**not shown**: the floor's highest rate was not found"
      : verdict(shares.every((share) => share >= leastShare)),
  ];
}

function timeRow(work, floorMs, landfallMs, most, [floorNote, landfallNote] = ['', '']) {
  const ratio = landfallMs / floorMs;
  const times = [ms(floorMs) + floorNote, ms(landfallMs) + landfallNote];
  return [work, ...times, `${figure(Math.ceil(10 * ratio) / 10)}×`, `at most ${most}×`, verdict(ratio <= most)];
}

/** The floor keeps no ranges, so here Landfall is set against itself. */
function awayRow({ rows, otherWrites, quiet, busy }) {
  const work = `${count(rows)} rows kept, away while other tenants wrote ${count(otherWrites)}`;
  const notes = [' (Landfall, with no such writes)', ` (${ms(busy.firstMs)} the first time)`];
  return timeRow(work, quiet.medianMs, busy.medianMs, 2, notes);
}

function capacityRow({ floor, team }) {
  const held = ({ clients, rssPerDevice }) => `${count(clients)}, at ${kilobytes(rssPerDevice)} each`;
  return [
    'Devices held by one process',
    held(floor),
    held(team),
    `${figure(team.rssPerDevice / floor.rssPerDevice)}×`,
    `${count(LEAST_DEVICES)}, at under ${kilobytes(MOST_BYTES_FOR_A_DEVICE)} each`,
    verdict(team.clients >= LEAST_DEVICES && team.rssPerDevice < MOST_BYTES_FOR_A_DEVICE),
  ];
}
