import { AxiosError, type AxiosAdapter } from 'axios';
import { checkReply } from '../checks/wire';
import type { Hold, Reply } from './server';
import type { Tab } from './tab';
import type { World } from './world';

interface Request {
  name: string;
  tab: Tab;
  route: string;
  authorization: string;
  body: any;
  isAbandoned(): boolean;
  /** No reply means a broken connection. Only the first call counts. */
  answer(reply?: Reply): void;
}

/** The server ends a hold by itself after this much real time, so a seed must take less. */
const LONGEST_WAIT_MS = 25_000;

/** Carries requests and replies, each with a delay of its own, and loses, repeats or mangles some of them. */
export class Network {
  /** The chance that something happens to a message. */
  faultRate = 0;
  private readonly held = new Map<Request, Hold>();
  private requests = 0;
  private isLogDue = false;

  constructor(private readonly world: World) {}

  adapterFor(tab: Tab): AxiosAdapter {
    return (config) =>
      new Promise((resolve, reject) =>
        this.send({
          name: `${tab.name} ${config.url}#${++this.requests}`,
          tab,
          route: config.url!,
          authorization: String(config.headers.Authorization),
          body: JSON.parse(config.data),
          isAbandoned: () => config.signal!.aborted || tab.isGone,
          answer: (reply) =>
            reply
              ? resolve({ status: reply.status, data: reply.text, statusText: '', headers: {}, config })
              : reject(new AxiosError('Network Error', AxiosError.ERR_NETWORK)),
        }),
      );
  }

  /** Something was committed, so the server's tail will soon read the log. */
  expectWakes() {
    const { clock, random, server } = this.world;
    if (this.isLogDue) return;
    this.isLogDue = true;
    clock.after(random.between(0, 100), async () => {
      this.isLogDue = false;
      await server.readLog();
      for (const [request, hold] of this.held)
        if (hold.isWoken) clock.after(random.between(0, 20), () => this.proceed(request, hold));
    });
  }

  /** Answers the held pulls now, as if their time were up. */
  async endHolds() {
    for (const [request, hold] of this.held) await this.proceed(request, hold);
  }

  async restartServer() {
    for (const request of this.held.keys()) this.reply(request);
    this.held.clear();
    await this.world.server.stop();
    await this.world.server.start();
  }

  private send(request: Request) {
    const { clock } = this.world;
    if (request.tab.isGone) return;
    if (request.tab.device.isOffline) return this.reply(request);
    const fault = this.fault(request, ['request lost', 'request hangs', 'request repeated', 'request late']);
    if (fault === 'request lost') return this.reply(request);
    if (fault === 'request hangs') return;
    clock.after(this.delayMs(fault === 'request late'), () => this.arrive(request));
    if (fault === 'request repeated') clock.after(this.delayMs(true), () => this.arrive({ ...request }));
  }

  private async arrive(request: Request) {
    const { server, clock } = this.world;
    const { route, authorization, body } = request;
    const payload = JSON.stringify(body.waitMs ? { ...body, waitMs: LONGEST_WAIT_MS } : body);
    await this.serve(request, () => server.handle(route, authorization, payload));
    if (!this.held.has(request)) return;
    clock.after(body.waitMs, async () => {
      while (this.held.has(request)) await this.proceed(request, this.held.get(request)!);
    });
  }

  private async proceed(request: Request, hold: Hold) {
    if (this.held.get(request) !== hold) return;
    this.held.delete(request);
    if (hold.isWoken) this.world.count('held pull woken');
    await this.serve(request, hold.proceed);
  }

  private async serve(request: Request, run: () => Promise<Reply | Hold>) {
    const { world } = this;
    const before = world.history.now;
    const result = await run();
    if ('proceed' in result) {
      world.log(`${request.name} is held`);
      this.held.set(request, result);
      if (request.isAbandoned()) await this.proceed(request, result);
      return;
    }
    if (request.route === '/push') await world.observe();
    world.log(`${request.name} is answered at state ${world.history.now.index}`, () => [request.body, result.text]);
    checkReply(world, request.tab.device, result, before);
    const fault = this.fault(request, ['reply lost', 'reply hangs', 'reply late', 'reply cut', 'portal', 'gateway']);
    if (fault === 'reply lost') this.reply(request);
    else if (fault === 'reply cut') this.reply(request, { ...result, text: result.text.slice(0, -9) });
    else if (fault === 'portal') this.reply(request, { status: 200, text: '<h1>Sign in to the Wi-Fi</h1>' });
    else if (fault === 'gateway') this.reply(request, { status: 502, text: 'Bad gateway' });
    else if (fault !== 'reply hangs') this.reply(request, result, fault === 'reply late');
  }

  private reply({ name, tab, answer }: Request, reply?: Reply, isLate = false) {
    tab.after(this.delayMs(isLate), () => {
      const arrived = tab.device.isOffline ? undefined : reply;
      this.world.log(`${name} ends with ${arrived?.status ?? 'no reply'}`);
      answer(arrived);
    });
  }

  private fault<const Kind extends string>({ name }: Request, kinds: Kind[]) {
    const { world } = this;
    if (!world.random.chance(this.faultRate)) return undefined;
    const kind = world.random.pick(kinds);
    world.count(kind);
    world.log(`${name}: ${kind}`);
    return kind;
  }

  private delayMs(isLate: boolean) {
    return isLate ? this.world.random.between(200, 12_000) : this.world.random.between(1, 120);
  }
}
