import { parseArgs } from 'node:util';
import { startVitest } from 'vitest/node';

const USAGE = `Usage: npm run simulate -- [seeds] [--break receipts|cursor|overlay]
  seeds    1-1000 (the default), a list such as 3,20-30, or one seed, which is replayed with its trace
  --break  puts a defect into the product, and succeeds at the first seed that catches it
The variables SEEDS and BREAK do the same.`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  strict: false,
  options: { break: { type: 'string' } },
});
const seeds = positionals.join() || process.env.SEEDS || '1-1000';
const isSpan = (span) => /^\d+(-\d+)?$/.test(span) && !(Number(span.split('-')[0]) > Number(span.split('-')[1]));
if (!seeds.split(',').every(isSpan) || Object.keys(values).some((name) => name !== 'break')) {
  console.error(USAGE);
  process.exit(2);
}

process.env.SEEDS = seeds;
if (values.break) process.env.BREAK = values.break;
const vitest = await startVitest('test', [], { config: 'tests/simulation/vitest.config.ts', watch: false });
await vitest.close();
