const DAY = /^([+-]\d{6}|\d{4})-(\d\d)-(\d\d)$/;
const INSTANT = /^(.{10,13})[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?:Z|([+-])(\d\d)(?::?(\d\d)(?::(\d\d))?)?)$/i;
/** The usual case, which needs no calendar: UTC with six decimals, on a day that every month has. */
const PLAIN_INSTANT = /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])T([01]\d|2[0-3])(:[0-5]\d){2}\.\d{6}(Z|\+00:00)$/;

/** `YYYY-MM-DD` if `text` is a real calendar day, in ISO 8601's six-digit form beyond the years 0 to 9999. */
export function parseDate(text: string): string | undefined {
  if (infiniteRank(text)) return text;
  const startMs = startOfDayMs(text);
  return Number.isNaN(startMs) ? undefined : new Date(startMs).toISOString().slice(0, -14);
}

/** The instant in UTC with six decimals, if `text` is an ISO time with an offset. Further decimals are dropped. */
export function parseTimestamp(text: string): string | undefined {
  if (PLAIN_INSTANT.test(text)) return text.slice(0, 26) + 'Z';
  if (infiniteRank(text)) return text;
  const [, day = '', hour, minute, second = 0, fraction = '', sign, ...offset] = INSTANT.exec(text) ?? [];
  const localMs = clockMs(hour, minute, second);
  const date = new Date(startOfDayMs(day) + localMs - (sign === '-' ? -1 : 1) * clockMs(...offset));
  if (Number.isNaN(date.getTime())) return undefined;
  return date.toISOString().slice(0, -4) + fraction.padEnd(6, '0').slice(0, 6) + 'Z';
}

/** A time in milliseconds as a canonical timestamp. */
export function timestampAt(timeMs: number): string {
  return new Date(timeMs).toISOString().slice(0, -1) + '000Z';
}

/** Compares two canonical dates, or two canonical timestamps. */
export function compareTimes(a: string, b: string): number {
  if (a[4] !== '-' || b[4] !== '-') {
    const difference = infiniteRank(a) - infiniteRank(b) || parseInt(a, 10) - parseInt(b, 10);
    if (difference) return difference;
  }
  return a < b ? -1 : a > b ? 1 : 0;
}

function infiniteRank(text: string): number {
  return text === 'infinity' ? 1 : text === '-infinity' ? -1 : 0;
}

function startOfDayMs(text: string): number {
  const [, year, month, day] = (DAY.exec(text) ?? []).map(Number);
  const date = new Date(0);
  date.setUTCFullYear(year!, month! - 1, day);
  // PostgreSQL's calendar starts in 4713 BC.
  return date.getUTCMonth() + 1 === month && year! >= -4712 ? date.getTime() : NaN;
}

function clockMs(...parts: (string | number | undefined)[]): number {
  const [hours = 0, minutes = 0, seconds = 0] = parts.map((part) => Number(part ?? 0));
  return hours > 23 || minutes > 59 || seconds > 59 ? NaN : ((hours * 60 + minutes) * 60 + seconds) * 1000;
}
