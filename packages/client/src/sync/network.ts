import type { Subscription } from 'rxjs';
import type { Link } from './link';
import { Puller } from './puller';
import { Pusher } from './pusher';

/** The traffic of the leading tab: one pusher and one puller, and what each tells the other. */
export class Network {
  private readonly puller: Puller;
  private readonly pusher: Pusher;
  private readonly subscription: Subscription;
  private readonly ended: Promise<unknown>;

  constructor(link: Link) {
    const { replica } = link;
    const puller = (this.puller = new Puller(link));
    const pusher = (this.pusher = new Pusher(link));
    puller.onReconnect = () => pusher.retryNow();
    pusher.onFailure = () => puller.probe();
    pusher.onAnswer = (isReplay) => (isReplay ? puller.replan() : puller.retryNow());
    this.subscription = replica.outbox.saver.saved.subscribe(() => pusher.wake());
    let outboxVersion = replica.outbox.version;
    this.subscription.add(
      replica.paused.subscribe(() => {
        puller.checkCache();
        if (outboxVersion !== replica.outbox.version) pusher.wake();
        outboxVersion = replica.outbox.version;
      }),
    );
    this.ended = Promise.all([puller.run(), pusher.run()]);
  }

  /** A tab's wishes have changed. */
  replan(): void {
    this.puller.replan();
  }

  /** The network may have come or gone: try now, and do not trust a request that is being held. */
  retryNow(): void {
    this.puller.replan(true);
    this.pusher.retryNow();
  }

  async stop(): Promise<void> {
    this.subscription.unsubscribe();
    this.puller.stop();
    this.pusher.stop();
    await this.ended;
  }
}
