import { test } from 'vitest';
import { startSimulator } from './run';
import type { Counts } from './world/world';

const { SEEDS = '1-1000', BREAK } = process.env;
const seeds = SEEDS.split(',').flatMap((span) => {
  const [first, last = first] = span.split('-').map(Number) as [number, number?];
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
});
const print = (line: string) => void process.stdout.write(`${line}\n`);

test(`seeds ${SEEDS}`, { timeout: 0 }, async ({ onTestFinished }) => {
  const simulator = await startSimulator();
  onTestFinished(() => simulator.close());
  const startMs = performance.now();
  const totals: Counts = {};
  const failed: number[] = [];
  for (const [index, seed] of seeds.entries()) {
    const { failure, counts } = await simulator.run(seed, seeds.length === 1 ? print : undefined);
    for (const [name, count] of Object.entries(counts)) totals[name] = (totals[name] ?? 0) + count;
    if (failure) {
      failed.push(seed);
      print(`Seed ${seed}: ${seeds.length === 1 ? failure.stack : failure.message.slice(0, 400)}`);
    }
    if (failure && BREAK) return print(`The broken ${BREAK} was caught after ${index + 1} seeds.`);
    if (index % 100 === 99) print(`${index + 1} seeds run, ${failed.length} failed`);
  }
  if (seeds.length > 1)
    for (const name of Object.keys(totals).sort()) print(`${String(totals[name]).padStart(9)}  ${name}`);
  print(`${seeds.length} seeds in ${Math.round((performance.now() - startMs) / 1000)} s, ${failed.length} failed`);
  if (BREAK) throw new Error(`No seed caught the broken ${BREAK}.`);
  if (failed.length) throw new Error(`Seeds ${failed} failed. Replay one with: npm run simulate -- ${failed[0]}`);
});
