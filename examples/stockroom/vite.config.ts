import { defineConfig } from 'vite';
import { serviceWorkerPlugin } from './build/service-worker-plugin.ts';

export default defineConfig({
  // Relative addresses let the build run from any folder or origin.
  base: './',
  plugins: [serviceWorkerPlugin()],
});
