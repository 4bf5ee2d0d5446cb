import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { workingDirectoryName, type Cluster } from './cluster';
import { program, type Installation } from './installation';

const READY = 'database system is ready to accept connections';
const KEPT_LOG_CHARS = 4_000;

/** How to run a server. */
export interface Launch {
  installation: Installation;
  cluster: Cluster;
  port: number;
  /** Folders to remove if this process dies while the server runs. */
  scratch: string[];
}

/** A server that accepts connections, or the log of one that gave up. */
export type LaunchResult = { started: true; stop: () => Promise<void> } | { started: false; log: string };

/** Runs PostgreSQL on loopback, and waits until it is ready or has exited. */
export function launchPostmaster({ installation, cluster, port, scratch }: Launch): Promise<LaunchResult> {
  const settings = { port, listen_addresses: '127.0.0.1', unix_socket_directories: '', lc_messages: 'C' };
  const server = spawn(
    program(installation, 'postgres'),
    [
      '-D',
      workingDirectoryName(cluster.dataDirectory, installation),
      ...Object.entries(settings).map(([name, value]) => `--${name}=${value}`),
    ],
    {
      ...installation.account,
      cwd: cluster.dataDirectory,
      env: { ...process.env, LC_ALL: 'C' },
      stdio: ['ignore', 'ignore', 'pipe'],
      // Out of reach of Ctrl-C, so that the app can finish its work before it stops the database.
      detached: process.platform !== 'win32',
    },
  );
  const closed = Promise.all([whenClosed(server), stopWithThisProcess(server, scratch)]);
  const stop = async (): Promise<void> => {
    const running = server.exitCode === null && server.signalCode === null;
    if (running && server.pid) requestShutdown(server.pid, installation);
    await closed;
  };

  return new Promise((resolve, reject) => {
    let log = '';
    server.stderr.setEncoding('utf8').on('data', (text: string) => {
      log = log.slice(-KEPT_LOG_CHARS) + text;
      if (log.includes(READY)) resolve({ started: true, stop });
    });
    server.once('error', reject);
    void closed.then(() => resolve({ started: false, log: log.trim() }));
  });
}

/** Asks a server for a fast shutdown, which ends its sessions and keeps all that they committed. */
export function requestShutdown(pid: number, installation: Installation): void {
  if (process.platform === 'win32') {
    spawnSync(program(installation, 'pg_ctl'), ['kill', 'INT', String(pid)]);
    return;
  }
  try {
    process.kill(pid, 'SIGINT');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}

// A shell waits on a pipe from this process. The pipe closes however this process ends, `kill -9` included.
async function stopWithThisProcess(server: ChildProcess, scratch: string[]): Promise<void> {
  if (process.platform === 'win32' || !server.pid) return;
  const script = 'read _; kill -INT "$0"; [ $# = 0 ] || { sleep 2; rm -rf -- "$@"; }';
  const watchdog = spawn('/bin/sh', ['-c', script, String(server.pid), ...scratch], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  // Without a shell, the next start evicts an abandoned server instead.
  watchdog.on('error', () => undefined);
  server.once('exit', () => watchdog.kill());
  await whenClosed(watchdog);
}

function whenClosed(child: ChildProcess): Promise<void> {
  return new Promise((resolve) => child.once('close', () => resolve()));
}
