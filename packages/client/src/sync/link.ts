import { PROTOCOL, type Envelope } from '@landfall/shared';
import type { Replica } from '../replica/replica';
import type { Report } from './demands';
import type { Transport } from './transport';

/** What the pusher and the puller of the leading tab work with. */
export interface Link {
  readonly replica: Replica;
  readonly transport: Transport;
  /** Changes the report. Views see it in the next pause, so call it within the turn that it belongs to. */
  report(change: Partial<Report>): void;
  /** The server has said what time it is. */
  setClock(serverTimeMs: number): void;
}

/** What each of this device's requests starts with. */
export function envelopeOf({ settings, state }: Replica): Envelope {
  return { protocol: PROTOCOL, version: settings.schema.version, user: String(settings.userId), device: state.device };
}
