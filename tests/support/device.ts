import 'fake-indexeddb/auto';
import axios, { AxiosError, type AxiosResponse, type InternalAxiosRequestConfig } from 'axios';
import { IDBFactory } from 'fake-indexeddb';
import type { Schema } from 'landfall';
import type { Client, ClientOptions } from 'landfall/client';
import { filter, firstValueFrom, timeout, type Observable } from 'rxjs';
import { onTestFinished } from 'vitest';
import { openClientOn } from '../../packages/client/src/api/open';
import { defaultPlatform, type Platform } from '../../packages/client/src/platform';

export interface Exchange {
  route: 'push' | 'pull';
  request: any;
  /** The answer's text, once the server has given it, even if it was then dropped. */
  response?: string;
}

/** Stands between a request and the network. `send` gives the server's answer. */
export type Tamper = (exchange: Exchange, send: () => Promise<AxiosResponse>) => Promise<AxiosResponse>;

/** What a request that gets no answer fails with. */
export const lost = () => new AxiosError('Network Error', AxiosError.ERR_NETWORK);

/** A device's way to the server, over real HTTP. It can be cut and tampered with, and records what passes. */
export class Wire {
  readonly exchanges: Exchange[] = [];
  tamper: Tamper = (_exchange, send) => send();
  readonly http = axios.create({ proxy: false, adapter: (config) => this.carry(config) });
  private connection = new AbortController();

  /** Breaks the requests under way and each new one. */
  cut() {
    this.connection.abort();
  }

  mend() {
    this.connection = new AbortController();
  }

  /** Lets the server handle the next pushes, and drops all that could tell the device how they went. */
  dropAnswers(pushes: number) {
    let remaining = pushes;
    this.tamper = async (exchange, send) => {
      const isDropped = exchange.route === 'push' && remaining > 0;
      const response = await send();
      if (isDropped) remaining--;
      if (isDropped || (remaining > 0 && JSON.parse(response.data).receipts?.length)) throw lost();
      return response;
    };
  }

  of(route: Exchange['route']) {
    return this.exchanges.filter((exchange) => exchange.route === route);
  }

  private async carry(config: InternalAxiosRequestConfig) {
    const { signal } = this.connection;
    if (signal.aborted) throw lost();
    const exchange: Exchange = {
      route: config.url!.endsWith('/push') ? 'push' : 'pull',
      request: JSON.parse(config.data),
    };
    this.exchanges.push(exchange);
    return this.tamper(exchange, async () => {
      const either = AbortSignal.any([signal, config.signal as AbortSignal]);
      const response = await axios.getAdapter('http')({ ...config, signal: either, validateStatus: null });
      exchange.response = response.data;
      return response;
    });
  }
}

export type DeviceOptions<S extends Schema, M> = Partial<ClientOptions<S, M>> & { platform?: Partial<Platform> };

export interface Device<S extends Schema, M = Record<never, never>> {
  db: Client<S, M>;
  wire: Wire;
  indexedDB: IDBFactory;
  /** Cuts the wire, and waits until the client has noticed. */
  goOffline(): Promise<void>;
  goOnline(): Promise<void>;
  /** Closes the client and opens a new one on the same storage, which replaces `db`. */
  restart(options?: DeviceOptions<S, M>): Promise<Client<S, M>>;
  /** One more client on the same storage. */
  openTab(options?: DeviceOptions<S, M>): Promise<Client<S, M>>;
}

/** A client with storage of its own, for the current test. Its user is `ada` unless the options say otherwise. */
export async function openDevice<S extends Schema, M extends object = Record<never, never>>(
  { schema, url }: { schema: S; url: string },
  given: DeviceOptions<S, M> = {},
): Promise<Device<S, M>> {
  const wire = new Wire();
  const indexedDB = given.platform?.indexedDB ?? new IDBFactory();
  async function openTab(overrides: DeviceOptions<S, M> = {}) {
    const { platform, ...options } = { ...given, ...overrides };
    const defaults = { schema, url, http: wire.http, user: userNamed('ada') };
    const db = await openClientOn({ ...defaultPlatform(), indexedDB, ...platform }, { ...defaults, ...options });
    onTestFinished(() => db.close());
    return db;
  }
  const device: Device<S, M> = {
    db: await openTab(),
    wire,
    indexedDB,
    openTab,
    async goOffline() {
      wire.cut();
      await when(device.db.status$, ({ connection }) => connection === 'offline');
    },
    async goOnline() {
      wire.mend();
      device.db.resume();
      await when(device.db.status$, ({ connection }) => connection === 'online');
    },
    async restart(options) {
      await device.db.close();
      return (device.db = await openTab(options));
    },
  };
  return device;
}

export function userNamed(id: string) {
  return { id, token: () => id };
}

/** The first value that passes `test`. */
export function when<T>(values: Observable<T>, test: (value: T) => unknown = () => true): Promise<T> {
  const overdue = new Error(`No value passed ${test}`);
  const giveUp = () => {
    throw overdue;
  };
  return firstValueFrom(
    values.pipe(
      filter((value) => Boolean(test(value))),
      timeout({ first: 20_000, with: giveUp }),
    ),
  );
}

/** Subscribes until the test ends or `stop` is called, and keeps every value. */
export function record<T>(values: Observable<T>) {
  const all: T[] = [];
  const subscription = values.subscribe((value) => all.push(value));
  onTestFinished(() => subscription.unsubscribe());
  return {
    all,
    get last() {
      return all.at(-1)!;
    },
    until: (test: (value: T) => unknown) => when(values, test),
    stop: () => subscription.unsubscribe(),
  };
}

/** For `until`: the server is confirming this snapshot, and nothing is pending in it. */
export function isSynced(snapshot: { complete: boolean; fromCache: boolean; hasPendingWrites: boolean }) {
  return snapshot.complete && !snapshot.fromCache && !snapshot.hasPendingWrites;
}
