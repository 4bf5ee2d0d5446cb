import { faultActions, openView, readActions } from './actions/devices';
import { populate, sqlActions, USERS } from './actions/sql';
import { writeActions } from './actions/writes';
import { readFootprint } from './checks/postgres';
import { healAndConverge } from './heal';
import { openDatabase } from './world/database';
import { Server } from './world/server';
import { Tab } from './world/tab';
import { World } from './world/world';

export const ACTIONS = Object.entries({ ...writeActions, ...readActions, ...sqlActions, ...faultActions });

/** Many short seeds find more than a few long ones, and their traces are easier to read. */
const STEPS = [20, 20, 30, 45];

export type Simulator = Awaited<ReturnType<typeof startSimulator>>;

/** One database and one server, on which seeds run one after another. */
export async function startSimulator() {
  const database = await openDatabase();
  const footprint = await readFootprint(database);
  const server = new Server(database);
  await server.start();
  return {
    /** The seed has passed unless the world has a `failure`. */
    async run(seed: number, print?: (line: string) => void) {
      const world = new World(seed, database, server, print);
      await database.reset();
      server.isStructureDue = true;
      await server.readLog();
      try {
        await play(world);
        await healAndConverge(world);
        const after = await readFootprint(database);
        world.check('8 only PostgreSQL', after === footprint && !JSON.parse(after).privileged, () => after);
      } catch (error) {
        world.fail(error);
      }
      for (const tab of world.tabs) tab.kill();
      await server.dropHolds();
      for (const error of server.errors.splice(0)) world.fail(error);
      return world;
    },
    async close() {
      await server.stop();
      await database.close();
    },
  };
}

async function play(world: World) {
  const { random, clock, network } = world;
  await populate(world);
  for (let devices = random.pick([2, 2, 2, 3]); devices > 0; devices--) world.addDevice(random.pick(USERS));
  network.faultRate = random.pick([0, 0.05, 0.15, 0.3]);
  // Each seed leaves some actions out and favours others, which reaches corners that an even mix does not.
  const weights = ACTIONS.map(([, [weight]]) => weight * random.pick([0, 1, 1, 1, 3]));
  const totalWeight = weights.reduce((sum, weight) => sum + weight);

  for (let steps = random.pick(STEPS); steps > 0; steps--) {
    for (const device of world.devices) if (device.tabs.every(({ isGone }) => isGone)) new Tab(world, device);
    const tab = random.pick(world.tabs.filter(({ isUsable }) => isUsable));
    if (tab && !tab.watchers.size && random.chance(0.7)) openView(world, tab);
    if (tab) {
      let roll = (random.uint32() / 2 ** 32) * totalWeight;
      const [name, [, run]] = ACTIONS[weights.findIndex((weight) => (roll -= weight) < 0)]!;
      world.count(name);
      world.log(`${tab.name}: ${name}`);
      await run(world, tab);
    }
    // The next action often comes while transactions of this one are still open.
    if (tab && random.chance(0.4)) await world.settle(random.between(0, 8));
    else await clock.advance(random.pick([0, 10, 40, 40, 150, 150, 400, random.between(0, 4000)]));
  }
}
