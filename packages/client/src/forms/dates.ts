import { parseDate, parseTimestamp, timestampAt, ValueFault } from '@landfall/shared';
import { toAscii, type Conventions } from './locale';
import type { Format } from './options';

/** What a date input sends, or a row holds. */
const ISO_DAY = /^(\d{4,6}|[+-]\d{6})-(\d\d)-(\d\d)$/;
const TYPED_DAY = /^(\d{1,4}) ?[-./年년] ?(\d{1,2}) ?[-./月월] ?(\d{1,4})[.日일]?$/;
const DAY_AND_TIME = /^(.+?)(?:T|,? )(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)? ?(Z|[+-][\d:]+)?$/i;
const ENDLESS = /^-?infinity$/;

/** The canonical day that `typed` stands for. Throws a `ValueFault` unless it has exactly one reading. */
export function readDate(typed: string, conventions: Conventions | undefined): string {
  const text = toAscii(typed);
  if (ENDLESS.test(text)) return text;
  const [day, other] = new Set(readingsOf(text, conventions).map(toDay).filter(Boolean));
  if (!day) throw new ValueFault('the calendar has no such day');
  if (other)
    throw new ValueFault(`${text} is ambiguous, since the day or the month may come first; write ${day} or ${other}`);
  return day;
}

/** The canonical instant that `typed` stands for: by its own offset if it has one, or else on the zone's clocks. */
export function readTimestamp(typed: string, { conventions, zone, repeatedHour }: Format): string {
  if (ENDLESS.test(typed.trim())) return typed.trim();
  const { clock, offset } = readClock(typed, conventions);
  if (offset) {
    const instant = parseTimestamp(clock.replace('Z', offset));
    if (!instant) throw new ValueFault('expected an offset such as +02:00');
    return instant;
  }
  const instants = zone.instantsAt(Date.parse(toMilliseconds(clock)));
  const time = clock.slice(-16, -11);
  if (!instants.length)
    throw new ValueFault(`${time} does not exist on that day in ${zone.name}, since the clocks go forward`);
  if (instants.length > 1 && !repeatedHour)
    throw new ValueFault(`${time} is ambiguous: it occurs twice on that day in ${zone.name}, since the clocks go back`);
  return timestampAt(repeatedHour === 'later' ? instants.pop()! : instants[0]!).slice(0, -4) + clock.slice(-4);
}

/** The day and time in `typed`, as a canonical timestamp of a clock in UTC, and the offset that follows them, if any. */
export function readClock(typed: string, conventions: Conventions | undefined): { clock: string; offset?: string } {
  const [, day, hour, minute, second = '00', fraction = '0', half, offset] = DAY_AND_TIME.exec(toAscii(typed)) ?? [];
  if (!day) throw new ValueFault('expected a day and a time, such as 2026-12-31 14:30');
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const clock = parseTimestamp(`${readDate(day, conventions)}T${pad(hours, 2)}:${minute}:${second}.${fraction}Z`);
  if (!clock || (half && Number(hour) > 12)) throw new ValueFault('the clock has no such time');
  return { clock, offset };
}

/** A canonical day, or the start of a timestamp, as an input takes it: with no sign before a long year. */
export function writeDate(day: string): string {
  return day.replace(/^\+0*/, '');
}

/** A canonical instant as `datetime-local` takes it: on the zone's clocks, to the millisecond, with no idle zeros. */
export function writeTimestamp(instant: string, { zone }: Format): string {
  const clockMs = zone.clockAt(Date.parse(toMilliseconds(instant)));
  if (Number.isNaN(clockMs)) return instant;
  return writeDate(new Date(clockMs).toISOString()).replace(/(:00)?\.000Z$|0*Z$/, '');
}

function readingsOf(text: string, conventions: Conventions | undefined): string[][] {
  const iso = ISO_DAY.exec(text);
  if (iso) return [iso.slice(1)];
  const [, first, second = '', last = ''] = TYPED_DAY.exec(text) ?? [];
  if (!first) throw new ValueFault('expected a day such as 2026-12-31');
  if (conventions?.isGregorian === false)
    throw new ValueFault('the year is ambiguous, since this locale has another calendar; write it as 2026-12-31');
  if (first.length === 4) return [[first, second, last]];
  if (last.length !== 4) throw new ValueFault('the year is ambiguous; write it with four digits');
  const readings = { day: [last, second, first], month: [last, first, second] };
  return conventions?.firstInDate ? [readings[conventions.firstInDate]] : [readings.month, readings.day];
}

function toDay([year = '', month = '', day = '']: string[]): string | undefined {
  return parseDate(`${/^\d{5,6}$/.test(year) ? `+${pad(year, 6)}` : year}-${pad(month, 2)}-${pad(day, 2)}`);
}

function toMilliseconds(timestamp: string): string {
  return `${timestamp.slice(0, -4)}Z`;
}

function pad(digits: string | number, length: number): string {
  return String(digits).padStart(length, '0');
}
