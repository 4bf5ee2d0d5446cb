// WebKitGTK's MiniBrowser, driven through its inspector. Under WebDriver it keeps no storage on disk, so nothing
// would survive a restart.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { onTestFinished, vi } from 'vitest';
import WebSocket from 'ws';
import { findProgram } from '../../support/browser';
import type { Session } from './engines';

const FOLDERS = ['/usr/lib/x86_64-linux-gnu', '/usr/lib/aarch64-linux-gnu', '/usr/libexec'].map(
  (folder) => `${folder}/webkit2gtk-4.1`,
);
const UNCAUGHT = /^(\w*Error:|Unhandled Promise Rejection|Script error)|Content Security Policy/;
const PATIENCE = { timeout: 120_000, interval: 100 };

export const MINI_BROWSER = findProgram("WebKitGTK's MiniBrowser", 'WEBKIT_PATH', ['MiniBrowser'], FOLDERS);
export const XVFB = findProgram('Xvfb', 'XVFB_PATH', ['Xvfb']);

export async function startWebKit(profile: string, url: string, errors: string[]): Promise<Session> {
  const screen = spawn(XVFB.path!, ['-displayfd', '1', '-nolisten', 'tcp'], { stdio: ['ignore', 'pipe', 'ignore'] });
  const stopScreen = stopper(screen);
  const [display] = await once(screen.stdout, 'data');
  const inspector = `127.0.0.1:${await freePort()}`;
  const env = {
    PATH: process.env.PATH,
    HOME: profile,
    LANG: 'C.UTF-8',
    DISPLAY: `:${String(display).trim()}`,
    WEBKIT_INSPECTOR_HTTP_SERVER: inspector,
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
    DBUS_SESSION_BUS_ADDRESS: 'disabled:',
    NO_AT_BRIDGE: '1',
  };
  const stopBrowser = stopper(spawn(MINI_BROWSER.path!, [url], { env, stdio: ['ignore', 'pipe', 'ignore'] }));

  const path = await vi.waitFor(async () => {
    const targets = await (await fetch(`http://${inspector}/`)).text();
    return /\/socket\/\d+\/\d+\/WebPage/.exec(targets)![0];
  }, PATIENCE);
  const send = await inspect(`ws://${inspector}${path}`, errors);

  async function evaluate(script: (...args: any[]) => unknown, ...args: unknown[]) {
    const expression = `(async () => (${script})(...${JSON.stringify(args)}))().then(
      (value) => ({ value }), (error) => ({ error: String(error) }))`;
    const promise = await send('Runtime.evaluate', { expression });
    const settled = await send('Runtime.awaitPromise', {
      promiseObjectId: promise.result.objectId,
      returnByValue: true,
    });
    const { value, error } = settled.result.value;
    if (error) throw new Error(error);
    return value;
  }

  await vi.waitUntil(
    () => evaluate(() => location.href !== 'about:blank' && document.readyState === 'complete').catch(() => false),
    PATIENCE,
  );
  // It also reports what was logged before.
  await send('Console.enable', {});
  return { evaluate, quit: () => stopBrowser().then(stopScreen) };
}

/** Connects to a page. Commands and answers travel inside messages to and from its current target. */
async function inspect(address: string, errors: string[]) {
  const socket = new WebSocket(address).on('error', () => {});
  const waiting = new Map<number, (answer: any) => void>();
  let targetId: string | undefined;
  let lastId = 0;

  socket.on('message', (data) => {
    const outer = JSON.parse(String(data));
    if (outer.error) waiting.get(outer.id)?.(outer);
    if (outer.method === 'Target.targetCreated' && outer.params.targetInfo.type === 'page')
      targetId = outer.params.targetInfo.targetId;
    if (outer.method !== 'Target.dispatchMessageFromTarget') return;
    const inner = JSON.parse(outer.params.message);
    waiting.get(inner.id)?.(inner);
    const logged = inner.method === 'Console.messageAdded' && inner.params.message;
    // Failed requests are logged under the same sources as uncaught errors, so only the text tells them apart.
    if (logged?.level === 'error' && UNCAUGHT.test(logged.text)) errors.push(logged.text);
  });
  await vi.waitUntil(() => targetId, PATIENCE);

  return async function send(method: string, params: object) {
    const id = ++lastId;
    const message = JSON.stringify({ id, method, params });
    socket.send(JSON.stringify({ id, method: 'Target.sendMessageToTarget', params: { targetId, message } }));
    const { result, error } = await new Promise<any>((resolve) => waiting.set(id, resolve));
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  };
}

/** Ends a program, at the latest with the test. Its helpers share its output, which closes when the last has ended. */
function stopper(child: ChildProcess) {
  const closed = once(child, 'close');
  child.stdout!.on('data', () => {});
  const stop = async () => void (child.kill(), await closed);
  onTestFinished(stop);
  return stop;
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
