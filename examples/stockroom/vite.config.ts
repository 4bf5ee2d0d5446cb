import { defineConfig } from 'vite';
import { cordovaPlugin } from './build/cordova-plugin.ts';
import { serviceWorkerPlugin } from './build/service-worker-plugin.ts';

export default defineConfig(({ mode }) => ({
  // Relative addresses let the build run from any folder or origin.
  base: './',
  plugins: [
    mode === 'cordova'
      ? cordovaPlugin(process.env.VITE_SYNC_URL ?? 'http://127.0.0.1:4400/sync')
      : serviceWorkerPlugin(),
  ],
}));
