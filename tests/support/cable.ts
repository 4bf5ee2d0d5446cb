import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

export interface Cable {
  /** Leads to the server while the cable is whole. */
  url: string;
  /** Breaks open connections and each new one. Unlike a browser's offline mode, this outlasts a restart. */
  cut(): void;
  mend(): void;
}

/** A TCP relay to a server on loopback, for the current test. */
export async function layCable(serverPort: number): Promise<Cable> {
  const sockets = new Set<Socket>();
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

  const relay = createServer({ noDelay: true }, (device) => {
    if (!whole) return void device.destroy();
    const server = connect({ port: serverPort, host: '127.0.0.1', noDelay: true });
    forward(device, server);
    forward(server, device);
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    cut();
    relay.close();
  });

  return { url: `http://127.0.0.1:${(relay.address() as AddressInfo).port}/`, cut, mend: () => void (whole = true) };
}
