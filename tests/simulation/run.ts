import { faultActions, openView, readActions } from './actions/devices';
import { editingActions } from './actions/editing';
import { migrationActions } from './actions/migrations';
import { populate, sqlActions, USERS } from './actions/sql';
import { writeActions } from './actions/writes';
import { readFootprint } from './checks/postgres';
import { healAndConverge } from './heal';
import { openDatabase } from './world/database';
import { Random } from './world/random';
import { Server } from './world/server';
import { chooseSetup, describeSetup, type Setup } from './world/setup';
import { Tab } from './world/tab';
import { World } from './world/world';

export const ACTIONS = Object.entries({
  ...writeActions,
  ...editingActions,
  ...readActions,
  ...sqlActions,
  ...faultActions,
  ...migrationActions,
});

/** Many short seeds find more than a few long ones, and their traces are easier to read. */
const STEPS = [20, 20, 30, 45];

export type Simulator = Awaited<ReturnType<typeof startSimulator>>;

/** How to run a seed. */
export interface RunOptions {
  /** Choices that are made in the seed's place. */
  pins?: Partial<Setup>;
  /** The names of actions to leave out. */
  without?: readonly string[];
  print?: (line: string) => void;
}

/** One PostgreSQL on which seeds run one after another, each with tables and a server of its own. */
export async function startSimulator() {
  const database = await openDatabase();
  const server = new Server();
  const { TZ } = process.env;
  return {
    /** The seed has passed unless the world has a `failure`. */
    async run(seed: number, { pins, without = [], print }: RunOptions = {}) {
      const script = new Random(seed).fork();
      const setup = chooseSetup(script, pins);
      const world = new World(script.fork(), setup, database, server, print);
      world.log(`setup: ${describeSetup(setup).join()}`);
      for (const choice of describeSetup(setup)) world.count(choice);
      process.env.TZ = setup.processZone;
      await database.reset(setup);
      const footprint = await readFootprint(database);
      try {
        await server.start(world);
        await play(world, script, without);
        await healAndConverge(world);
        const after = await readFootprint(database);
        world.check('8 only PostgreSQL', after === footprint && !JSON.parse(after).privileged, () => after);
      } catch (error) {
        world.fail(error);
      }
      for (const tab of world.tabs) tab.kill();
      await database.rollBack();
      await Promise.allSettled([...world.flights.all].map(({ result }) => result));
      await server.stop();
      return world;
    },
    async close() {
      if (TZ === undefined) delete process.env.TZ;
      else process.env.TZ = TZ;
      await database.close();
    },
  };
}

/** Nothing that happens affects the draws from `script`, so the seed fixes the actions even where requests race. */
async function play(world: World, script: Random, without: readonly string[]) {
  const { clock, network } = world;
  await populate(world);
  for (let devices = script.pick([2, 2, 2, 3]); devices > 0; devices--) world.addDevice(script.pick(USERS));
  network.faultRate = script.pick([0, 0.05, 0.15, 0.3]);
  // Each seed leaves some actions out and favours others, which reaches corners that an even mix does not.
  const isOn = (name: string) => !without.includes(name) && (world.isConcurrent || !(name in migrationActions));
  const weights = ACTIONS.map(([name, [weight]]) => weight * script.pick([0, 1, 1, 1, 3]) * Number(isOn(name)));
  const totalWeight = weights.reduce((sum, weight) => sum + weight);

  for (let steps = script.pick(STEPS); steps > 0; steps--) {
    let roll = (script.uint32() / 2 ** 32) * totalWeight;
    const [name, [, run]] = ACTIONS[weights.findIndex((weight) => (roll -= weight) < 0)]!;
    const random = (world.random = script.fork());
    world.log(`step: ${name}`);
    for (const device of world.devices) if (device.tabs.every(({ isGone }) => isGone)) new Tab(world, device);
    const tab = random.pick(world.tabs.filter(({ isUsable }) => isUsable));
    if (tab && !tab.watchers.size && random.chance(0.7)) openView(world, tab);
    if (tab) {
      world.count(name);
      world.log(`${tab.name}: ${name}`);
      await run(world, tab);
    }
    // The next action often comes while transactions of this one are still open.
    if (tab && random.chance(0.4)) await world.settle(random.between(0, 8));
    else await clock.advance(random.pick([0, 10, 40, 40, 150, 150, 400, random.between(0, 4000)]));
  }
}
