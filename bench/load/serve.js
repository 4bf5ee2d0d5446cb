// What every server process under load has in common: how it listens, and a channel over which it reports on itself.
import pg from 'pg';

export const POOL_SIZE = 10;

let statements = 0;
const { query } = pg.Client.prototype;
pg.Client.prototype.query = function (...args) {
  statements++;
  return query.apply(this, args);
};

/** `readCounters` gives the server's counters, under Landfall's names. */
export async function serve(app, readCounters) {
  await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT), backlog: 8192 });
  // A normal exit, so that a profile is written.
  process.on('disconnect', () => process.exit());
  process.on('message', async ({ collect }) => {
    if (collect) globalThis.gc();
    const counters = await readCounters();
    const { user, system } = process.cpuUsage();
    const { rss, heapUsed } = process.memoryUsage();
    const peakRss = process.resourceUsage().maxRSS * 1024;
    const serverMs = (user + system) / 1000;
    process.send({ ...counters, statements, serverMs, rss, heapUsed, peakRss, uptimeMs: performance.now() });
  });
  process.send({ port: app.server.address().port });
}
