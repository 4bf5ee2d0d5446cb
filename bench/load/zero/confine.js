// Loaded first into each of Zero's processes, to keep it on loopback and to end it with its parent.
import { Server } from 'node:net';

// Zero listens on every interface, and has no setting for it.
const { listen } = Server.prototype;
Server.prototype.listen = function (options, ...rest) {
  if (options?.port === undefined) throw new Error('Cannot keep this listener on loopback.');
  return listen.call(this, { ...options, host: '127.0.0.1' }, ...rest);
};

// Its workers have process groups of their own, so they would outlive an interrupted run.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
