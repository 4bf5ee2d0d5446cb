import type { WriteMaker } from '../outbox/writer';
import type { Replica } from '../replica/replica';
import type { Tabs } from '../tabs/tabs';
import type { Views } from '../views/views';

/** The parts that the public objects of one client work through. */
export interface Engine {
  readonly replica: Replica;
  readonly tabs: Tabs;
  readonly views: Views;
  readonly maker: WriteMaker;
  /** Throws `closed` once `close` has been called. */
  assertOpen(): void;
}

/** The engine behind each client and each query, for the bindings and the inspector. */
export const engines = new WeakMap<object, Engine>();
