// Serves the demo on loopback until it is told to stop. Settings: PORT, DATABASE_URL, STOCKROOM_DATA.
import { fileURLToPath } from 'node:url';
import { startEmbeddedPostgres } from 'landfall/server';
import { Sequelize } from 'sequelize';
import { createApp } from './app';

const DEFAULT_PORT = 4400;

const inDemoFolder = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
const opened: Array<() => Promise<unknown>> = [];

function readPort(): number {
  const port = Number(process.env.PORT || DEFAULT_PORT);
  if (Number.isInteger(port) && port >= 0 && port <= 65_535) return port;
  throw new Error(`PORT must be a whole number from 0 to 65535, not "${process.env.PORT}".`);
}

async function databaseUrl(): Promise<string> {
  const { DATABASE_URL, STOCKROOM_DATA } = process.env;
  if (DATABASE_URL) {
    if (/^postgres(ql)?:\/\//.test(DATABASE_URL)) return DATABASE_URL;
    throw new Error('DATABASE_URL must start with postgres://. Unset it to use embedded PostgreSQL.');
  }
  const postgres = await startEmbeddedPostgres({ directory: STOCKROOM_DATA || inDemoFolder('.data') });
  opened.push(() => postgres.stop());
  return postgres.url;
}

async function start(): Promise<void> {
  const port = readPort();
  const sequelize = new Sequelize(await databaseUrl(), { logging: false });
  opened.push(() => sequelize.close());
  await sequelize.authenticate().catch((cause: Error) => {
    throw new Error(`the database does not answer (${cause.message}). Check DATABASE_URL.`, { cause });
  });

  const app = await createApp(sequelize, inDemoFolder('dist'));
  opened.push(() => app.close());
  const address = await app.listen({ host: '127.0.0.1', port }).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code !== 'EADDRINUSE') throw cause;
    throw new Error(`port ${port} is already in use. Stop the program that holds it, or set PORT to another.`, {
      cause,
    });
  });
  console.log(`Stockroom is running at ${address} (Ctrl-C stops it)`);
}

// The handlers stay on, since npm passes on a Ctrl-C that the terminal has already delivered.
const toldToStop = new Promise((resolve) => {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
});

try {
  await start();
  await toldToStop;
} catch (error) {
  console.error(`Stockroom cannot start: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
} finally {
  for (const close of opened.reverse()) await close();
}
