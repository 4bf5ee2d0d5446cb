import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

export interface Cable {
  /** Leads to the server while the cable is whole. */
  url: string;
  /** Breaks open connections and each new one. Unlike a browser's offline mode, this outlasts a restart. */
  cut(): void;
  mend(): void;
  /** Silences the open connections, as a sleep or a change of network does. One breaks when the device next uses it. */
  stall(): void;
}

/** A TCP relay to a server on loopback, for the current test. */
export async function layCable(serverPort: number): Promise<Cable> {
  const sockets = new Set<Socket>();
  const stallers = new Set<() => void>();
  let whole = true;

  function forward(from: Socket, to: Socket) {
    sockets.add(from);
    from.on('error', () => to.destroy()).on('close', () => sockets.delete(from));
    from.pipe(to);
  }

  function cut() {
    whole = false;
    for (const socket of sockets) socket.destroy();
  }

  function stall() {
    for (const staller of stallers) staller();
    stallers.clear();
  }

  const relay = createServer({ noDelay: true }, (device) => {
    if (!whole) return void device.destroy();
    const server = connect({ port: serverPort, host: '127.0.0.1', noDelay: true });
    forward(device, server);
    forward(server, device);
    stallers.add(() => {
      server.unpipe(device);
      device.unpipe(server);
      device.on('data', () => device.resetAndDestroy()).resume();
    });
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    cut();
    relay.close();
  });

  return {
    url: `http://127.0.0.1:${(relay.address() as AddressInfo).port}/`,
    cut,
    stall,
    mend: () => void (whole = true),
  };
}
