// The parts of a run, in order. Each is run once for each of its scenarios, with a new database and process.
import { TEAM_SIZE } from './app.js';
import { away, createLargeTeam } from './away.js';
import { withFleet } from './fleet.js';
import { following, idle, reconnect, writing, writingInTurn } from './phases.js';
import { highestRate, warmUp } from './rates.js';
import { SCENARIOS } from './scenarios.js';
import { triggerCost } from './triggers.js';

export const FEW_TEAMS = 5;

/** The fleet at which Zero is measured. */
const SMALL_TEAMS = 20;
const MODERATE_RATE = 20;

/** The part `capacity` has this many times the devices of the others. */
const CAPACITY_FACTOR = 3;

/**
 * `measure(rig, size)` gives a part's result. `database(size)` replaces the usual one, and `sockets(size)` is the most
 * that the part opens, where it has a large fleet.
 */
export const PARTS = {
  rates: {
    scenarios: Object.keys(SCENARIOS),
    // A device that writes while its pull is held opens a second connection.
    sockets: ({ teams }) => 2 * teams * TEAM_SIZE,
    measure: (rig, size) => withFleet(rig, size, (fleet) => highestRate(fleet, size)),
  },
  fanout: {
    scenarios: ['floor', 'team'],
    sockets: ({ teams }) => 4 * teams,
    measure: (rig, { teams, seconds }) =>
      withFleet(rig, { teams: 1, teamSize: 2 * teams }, async (fleet) => {
        await writingInTurn(fleet, 2 * seconds);
        return writingInTurn(fleet, 5 * seconds);
      }),
  },
  reconnect: {
    scenarios: ['floor', 'team', 'membership'],
    sockets: ({ teams }) => 2 * teams * TEAM_SIZE,
    measure: (rig, { teams, seconds, maxRate }) =>
      withFleet(rig, { teams }, async (fleet) => {
        // After these writes, the devices' cursors differ as they would in use.
        await warmUp(fleet, seconds, maxRate);
        return reconnect(fleet, Math.ceil(1.2 * teams));
      }),
  },
  away: {
    scenarios: ['team'],
    database: ({ teams }) => ({ teams, extraSql: createLargeTeam(teams) }),
    // One team stays online, as someone would on a server that takes so many writes.
    measure: (rig, { teams }) => withFleet(rig, { teams: 1 }, () => away(rig, teams)),
  },
  capacity: {
    scenarios: ['floor', 'team'],
    database: ({ teams }) => ({ teams: CAPACITY_FACTOR * teams }),
    sockets: ({ teams, seconds }) => CAPACITY_FACTOR * teams * TEAM_SIZE + MODERATE_RATE * seconds,
    async measure(rig, { teams, seconds }) {
      const empty = await rig.sample({ collect: true });
      return withFleet(rig, { teams: CAPACITY_FACTOR * teams }, async (fleet) => {
        const result = { writing: await writing(fleet, MODERATE_RATE, seconds), idle: await idle(fleet, seconds) };
        const [busy, full] = [await rig.sample(), await rig.sample({ collect: true })];
        const clients = fleet.devices.length;
        const rssPerDevice = (busy.rss - empty.rss) / clients;
        const heapPerDevice = (full.heapUsed - empty.heapUsed) / clients;
        return { clients, emptyRss: empty.rss, rss: busy.rss, rssPerDevice, heapPerDevice, ...result };
      });
    },
  },
  // Delivery to large fleets comes from the other parts, since connecting one takes long.
  delivery: {
    scenarios: ['team'],
    measure: (rig, { seconds, maxRate }) =>
      withFleet(rig, { teams: FEW_TEAMS }, async (fleet) => {
        await warmUp(fleet, seconds, maxRate);
        return writing(fleet, MODERATE_RATE, 2 * seconds);
      }),
  },
  small: {
    scenarios: ['team'],
    database: () => ({ teams: SMALL_TEAMS }),
    async measure(rig, size) {
      const empty = await rig.sample({ collect: true });
      return withFleet(rig, { teams: SMALL_TEAMS }, async (fleet) => {
        const clients = fleet.devices.length;
        const growth = async () => ((await rig.sample()).rss - empty.rss) / clients;
        const atRest = await growth();
        const rates = await highestRate(fleet, size);
        return { clients, ...rates, emptyRss: empty.rss, rssPerDevice: { atRest, afterWrites: await growth() } };
      });
    },
  },
  following: {
    scenarios: ['team'],
    measure: (rig, { seconds }) =>
      withFleet(rig, { teams: 1 }, async (fleet) => [
        await following(fleet, 400, seconds),
        await following(fleet, 4000, seconds),
      ]),
  },
  triggers: {
    scenarios: ['team'],
    async measure(rig, { teams }) {
      await rig.stopServer();
      return triggerCost(rig, teams);
    },
  },
};

/** What `--rate` runs in place of the parts. The window says where the measured writes lie in a profile. */
export const FIXED_RATE = {
  ...PARTS.rates,
  measure: (rig, { teams, seconds, rate }) =>
    withFleet(rig, { teams }, async (fleet) => {
      await warmUp(fleet, Math.min(seconds, 6), rate);
      const fromMs = (await rig.sample()).uptimeMs;
      const step = await writing(fleet, rate, seconds);
      return { ...step, serverUptimeMs: { from: fromMs, to: (await rig.sample()).uptimeMs } };
    }),
};
