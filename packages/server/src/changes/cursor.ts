import { createHmac, timingSafeEqual } from 'node:crypto';
import { distance, isLoggedSince } from './snapshot';

/** How far the change log had got at one snapshot, with what is needed to sign and check cursors there. */
export interface LogPosition {
  /** A `pg_snapshot`. */
  readonly snapshot: string;
  /** No later than the snapshot, so that it shows every commit from before this time. */
  readonly timeMs: number;
  /** Differs after a restart, a crash, a failover or a restore, when transaction ids may have been used again. */
  readonly history: string;
  readonly secret: string;
  /** Log entries up to this transaction may have been deleted. */
  readonly prunedXid: bigint;
}

/** Selects what {@link toLogPosition} takes. */
export const LOG_POSITION = `
  SELECT pg_current_snapshot(), floor(extract(epoch FROM now()) * 1000),
    extract(epoch FROM pg_postmaster_start_time()) || '/' || 'landfall.changes'::regclass::oid
      || '/' || (SELECT oid FROM pg_database WHERE datname = current_database())
      || '/' || landfall.boot_id(),
    cursor_secret, pruned_xid
  FROM landfall.state`;

/** Reads a row of {@link LOG_POSITION}. */
export function toLogPosition([snapshot, timeMs, history, secret, prunedXid]: readonly (string | null)[]): LogPosition {
  return {
    snapshot: snapshot!,
    timeMs: Number(timeMs),
    history: history!,
    secret: secret!,
    prunedXid: BigInt(prunedXid!),
  };
}

/** All that the meaning of a cursor depends on, with the epoch that follows from it. */
interface Basis extends Pick<LogPosition, 'history' | 'secret'> {
  readonly structure: string;
  readonly epoch: string;
  /** The user's next pull is likely to bring it. */
  lastSigned: string | undefined;
}

/** What the rules have given a user. */
interface Reader {
  readonly signature: string;
}

/** For each result of the rules that is in use, the epochs of its last users. A pull needs its epoch more than once. */
const epochs = new WeakMap<Reader, Map<string, Basis>>();
const MAX_USERS = 20_000;

/**
 * Signs and checks cursors. A cursor is valid only for the user, the rules' result and the database history that it
 * was made for, so a stale or forged one merely causes a reconciliation.
 */
export class Cursors {
  /** Changes whenever earlier cursors stop being valid. */
  readonly epoch: string;
  private readonly basis: Basis;

  constructor(
    private readonly position: LogPosition,
    structure: string,
    userId: string,
    reader: Reader,
  ) {
    const { history, secret } = position;
    let byUser = epochs.get(reader);
    if (!byUser || byUser.size > MAX_USERS) epochs.set(reader, (byUser = new Map<string, Basis>()));
    let basis = byUser.get(userId);
    if (basis?.history !== history || basis.secret !== secret || basis.structure !== structure) {
      const epoch = this.mac(JSON.stringify([history, structure, userId, reader.signature]));
      byUser.set(userId, (basis = { history, secret, structure, epoch, lastSigned: undefined }));
    }
    this.basis = basis;
    this.epoch = basis.epoch;
  }

  sign(snapshot: string): string {
    return (this.basis.lastSigned = this.cursorOf(snapshot));
  }

  /** The cursor's snapshot, if the log holds every change since then. */
  open(cursor: string | null | undefined): string | undefined {
    return this.unlessLater(this.verify(cursor));
  }

  /** As {@link open}, but the snapshot may be later than the log position. */
  verify(cursor: string | null | undefined): string | undefined {
    const snapshot = claimedSnapshot(cursor);
    if (!snapshot) return undefined;
    // The time that this comparison takes can tell the user only a cursor that they have been given.
    if (cursor !== this.basis.lastSigned) {
      const [given, expected] = [Buffer.from(cursor!), Buffer.from(this.cursorOf(snapshot))];
      if (given.length !== expected.length || !timingSafeEqual(given, expected)) return undefined;
    }
    return this.vouch(this.epoch, snapshot);
  }

  /** As {@link open}, for a cursor that would have been signed in `epoch` and has not left the process. */
  resume(epoch: string, snapshot: string): string | undefined {
    return this.unlessLater(this.vouch(epoch, snapshot));
  }

  /** As {@link resume}, but the snapshot may be later than the log position. */
  vouch(epoch: string, snapshot: string): string | undefined {
    return epoch === this.epoch && isLoggedSince(snapshot, this.position) ? snapshot : undefined;
  }

  private unlessLater(snapshot: string | undefined): string | undefined {
    return snapshot && distance(snapshot, this.position.snapshot) >= 0 ? snapshot : undefined;
  }

  private cursorOf(snapshot: string): string {
    return `${snapshot}.${this.mac(this.epoch + snapshot)}`;
  }

  private mac(text: string): string {
    return createHmac('sha256', this.position.secret).update(text).digest('base64url').slice(0, 20);
  }
}

/** The snapshot that a cursor names. It may be any text until {@link Cursors} has checked the cursor. */
export function claimedSnapshot(cursor: string | null | undefined): string | undefined {
  return cursor?.split('.', 1)[0];
}
