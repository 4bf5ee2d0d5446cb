import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { startVitest } from 'vitest/node';

const USAGE = `Usage: npm run simulate -- [seeds] [--set choices] [--without actions] [--first] [--break part]
  seeds      1-1000 (the default), a list such as 3,20-30, or one seed, which is replayed with its trace
  --set      pins choices of the setup, such as pool=1,models=on
  --without  leaves actions out, such as 'lock rows,mutate'
  --first    stops at the first seed that fails
  --break    puts a defect into a part that sabotage.ts names, and succeeds at the first seed that catches it
The variables SEEDS and BREAK do the same as seeds and --break.`;

const options = {
  set: { type: 'string' },
  without: { type: 'string' },
  first: { type: 'boolean' },
  break: { type: 'string' },
};
const { values, positionals } = parseArgs({ allowPositionals: true, strict: false, options });
const seeds = positionals.join() || process.env.SEEDS || '1-1000';
const isSpan = (span) => /^\d+(-\d+)?$/.test(span) && !(Number(span.split('-')[0]) > Number(span.split('-')[1]));
if (
  !seeds.split(',').every(isSpan) ||
  Object.entries(values).some(([name, value]) => typeof value !== options[name]?.type)
) {
  console.error(USAGE);
  process.exit(2);
}

process.env.SEEDS = seeds;
process.env.PINS = values.set ?? '';
process.env.WITHOUT = values.without ?? '';
process.env.FIRST = values.first ? 'true' : '';
if (values.break) process.env.BREAK = values.break;
// A replay, and a search for the first seed that fails, go in order.
const isInOrder = /^\d+$/.test(seeds) || values.first || process.env.BREAK;
process.env.JOBS = String(isInOrder ? 1 : Math.min(availableParallelism(), 2));
const vitest = await startVitest('test', [], { config: 'tests/simulation/vitest.config.ts', watch: false });
await vitest.close();

const totals = {};
for (const { meta } of vitest.state.getFiles().flatMap(({ tasks }) => tasks))
  for (const [name, count] of Object.entries(meta.totals ?? {})) totals[name] = (totals[name] ?? 0) + count;
for (const name of Object.keys(totals).sort()) console.log(`${String(totals[name]).padStart(9)}  ${name}`);
