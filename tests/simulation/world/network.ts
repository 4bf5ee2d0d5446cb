import { AxiosError, type AxiosAdapter } from 'axios';
import type { Request } from './dispatcher';
import { refusalOf } from './gateway';
import type { Reply } from './server';
import type { Tab } from './tab';
import type { World } from './world';

interface Message extends Omit<Request, 'respond'> {
  /** Tells the client. No reply means a broken connection. Only the first call counts. */
  answer(reply?: Reply): void;
}

/** Carries requests and replies, each with a delay of its own, and loses, repeats or mangles some of them. */
export class Network {
  /** The chance that something happens to a message. */
  faultRate = 0;
  private requests = 0;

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

  private send(request: Message) {
    const { clock, dispatcher } = this.world;
    const arrive = () => dispatcher.arrive({ ...request, respond: (reply) => this.respond(request, reply) });
    if (request.tab.isGone) return;
    for (const { id } of request.body.writes ?? []) this.world.changes.sent.add(id);
    if (request.tab.device.isOffline) return this.reply(request);
    const refusal = refusalOf(this.world.setup.gateway, request);
    if (refusal) return this.refuse(request, refusal.reply);
    const fault = this.fault(request, ['request lost', 'request hangs', 'request repeated', 'request late']);
    if (fault === 'request lost') return this.reply(request);
    if (fault === 'request hangs') return;
    clock.after(this.delayMs(fault === 'request late'), arrive);
    if (fault === 'request repeated') clock.after(this.delayMs(true), arrive);
  }

  /** Now and then a copy gets through all the same, as by another node of the gateway, and its answer is lost. */
  private refuse(request: Message, reply?: Reply) {
    const { world } = this;
    world.count('a gateway refuses a push');
    world.log(`${request.name} is refused by the gateway`);
    if (world.random.chance(0.06)) {
      world.count('a refused push gets through');
      world.clock.after(this.delayMs(true), () => world.dispatcher.arrive({ ...request, respond: () => {} }));
    }
    this.reply(request, reply);
  }

  /** Carries the server's reply back. None means that it broke the connection. */
  private respond(request: Message, result?: Reply) {
    if (!result) return this.reply(request);
    const fault = this.fault(request, ['reply lost', 'reply hangs', 'reply late', 'reply cut', 'portal', 'gateway']);
    if (fault === 'reply lost') this.reply(request);
    else if (fault === 'reply cut') this.reply(request, { ...result, text: result.text.slice(0, -9) });
    else if (fault === 'portal') this.reply(request, { status: 200, text: '<h1>Sign in to the Wi-Fi</h1>' });
    else if (fault === 'gateway') this.reply(request, { status: 502, text: 'Bad gateway' });
    else if (fault !== 'reply hangs') this.reply(request, result, fault === 'reply late');
  }

  private reply({ name, tab, answer }: Message, reply?: Reply, isLate = false) {
    tab.after(this.delayMs(isLate), () => {
      const arrived = tab.device.isOffline ? undefined : reply;
      this.world.log(`${name} ends with ${arrived?.status ?? 'no reply'}`);
      answer(arrived);
    });
  }

  private fault<const Kind extends string>({ name }: Message, kinds: Kind[]) {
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
