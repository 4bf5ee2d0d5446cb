import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';

/** Gives `wanted` if it is free on loopback, or with no wish any free port. */
export async function availablePort(wanted?: number): Promise<number> {
  const probe = createServer().listen(wanted ?? 0, '127.0.0.1');
  try {
    await once(probe, 'listening');
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw cause;
    throw new Error(
      `Embedded PostgreSQL cannot start: port ${wanted} is already in use. ` +
        'Stop the program that holds it, choose another port, or name none to get a free one.',
      { cause },
    );
  }
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}
