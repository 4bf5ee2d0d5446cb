import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.ts';
import { sabotage } from './sabotage.ts';

export default defineConfig({
  ...base,
  plugins: process.env.BREAK ? [sabotage(process.env.BREAK)] : [],
  test: { ...base.test, globalSetup: [], include: ['tests/simulation/seeds.run.ts'] },
});
