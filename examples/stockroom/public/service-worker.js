// Keeps the app's own files, so that it loads offline. Its data is Landfall's job, and passes by untouched.
/* global BUILD -- the list of files, which the build puts in front of this one */
const PREFIX = 'stockroom-';
const CACHE = PREFIX + BUILD.version;

self.addEventListener('install', (event) => {
  const requests = BUILD.files.map((file) => new Request(file, { cache: 'reload' }));
  event.waitUntil(
    caches
      .open(CACHE)
      .then((cache) => cache.addAll(requests))
      .then(() => self.skipWaiting()),
  );
});

self.addEventListener('activate', (event) => {
  event.waitUntil(removeOlderBuilds().then(() => self.clients.claim()));
});

self.addEventListener('fetch', (event) => {
  const { request } = event;
  const file = request.url.split('?')[0].replace(self.registration.scope, '') || 'index.html';
  if (request.method !== 'GET' || !BUILD.files.includes(file)) return;
  event.respondWith(caches.match(file, { cacheName: CACHE }).then((cached) => cached ?? fetch(request)));
});

async function removeOlderBuilds() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
}
