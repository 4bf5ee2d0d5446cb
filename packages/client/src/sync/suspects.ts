import type { Failure } from './failure';
import type { SyncError } from './report';

/** After so many strikes, the writes that do not depend on a write go ahead of it. */
const SET_ASIDE_AT = 4;

/** After so many it is withdrawn. A reply that blames the request is far better evidence than a broken connection. */
const WITHDRAW_AT: Partial<Record<Failure['kind'], number>> = { 'too-large': 2, rejected: 4, offline: 10 };

/** A write that has failed alone. */
export interface Suspect {
  /** How many times in a row it has failed while every empty push after it has passed. */
  strikes: number;
  /** Set once the evidence is good enough to hold it back, and to tell the app. */
  error?: SyncError;
  /** When it is next tried, if it is held back. */
  untilMs: number;
  /** Its further tries carry hashes in place of the values that it started from. */
  hashesBase?: boolean;
}

/** What to do after a strike. */
export type Verdict = 'retry' | 'set-aside' | 'withdraw';

/** Counts a strike. Time-outs never add up to a withdrawal, since a slow link explains any number of them. */
export function judge(strikesBefore: number, kind: Failure['kind']): [strikes: number, Verdict] {
  const strikes = Math.min(strikesBefore + 1, WITHDRAW_AT[kind] ?? SET_ASIDE_AT);
  return [strikes, strikes === WITHDRAW_AT[kind] ? 'withdraw' : strikes < SET_ASIDE_AT ? 'retry' : 'set-aside'];
}

/** Whether a write is so likely to be refused for good that it may as well try what an older server will refuse. */
export function isNearlyWithdrawn(strikes: number, kind: Failure['kind']): boolean {
  return kind !== 'timeout' && strikes >= Math.min(WITHDRAW_AT[kind]! - 1, SET_ASIDE_AT);
}

/** The least wait after a failed push of so many characters, which bounds the traffic that failures cause. */
export function restMs(chars: number): number {
  return Math.floor(chars / 2000);
}

/** How long to wait before sending a suspect again. */
export function resendDelayMs(chars: number, strikes: number): number {
  return Math.min((200 + restMs(chars)) * 2 ** (strikes - 1), 300_000);
}
