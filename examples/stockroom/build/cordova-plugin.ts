import type { Plugin } from 'vite';

/** Turns the build into the `www` folder of the Cordova project, for an app that syncs with `syncUrl`. */
export function cordovaPlugin(syncUrl: string): Plugin {
  if (!/^https?:\/\//.test(syncUrl) || !URL.canParse(syncUrl)) {
    throw new Error(`VITE_SYNC_URL must be a whole address, such as https://example.com/sync, not "${syncUrl}".`);
  }
  // A packaged page has no response headers, so it states its own policy.
  const policy = `default-src 'self'; connect-src 'self' ${new URL(syncUrl).origin}; object-src 'none'; base-uri 'none'`;

  return {
    name: 'cordova',
    config: ({ build }) => ({
      define: { 'import.meta.env.VITE_SYNC_URL': JSON.stringify(syncUrl) },
      // Landfall is taken from its source, so that no other build has to come first.
      resolve: { tsconfigPaths: true },
      build: { outDir: build?.outDir ?? 'cordova/www' },
    }),
    transformIndexHtml: () => [
      { tag: 'meta', attrs: { 'http-equiv': 'Content-Security-Policy', content: policy } },
      // Cordova adds this file when it builds a platform.
      { tag: 'script', attrs: { src: 'cordova.js' } },
    ],
  };
}
