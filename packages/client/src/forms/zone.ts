import { invalid, quote } from '@landfall/shared';

const DAY_MS = 86_400_000;
const WEEKDAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];

/** A time zone. A clock time is given as the instant at which a clock in UTC shows the same. */
export interface Zone {
  readonly name: string;
  /** What the zone's clocks show at an instant. */
  clockAt(timeMs: number): number;
  /** When they show this time, earliest first: never in a skipped hour, and twice in a repeated one. */
  instantsAt(clockMs: number): number[];
}

/** The zone of that IANA name, or the device's. Throws `invalid` for an unknown one. */
export function zoneNamed(timeZone: string | undefined): Zone {
  const clock = clockIn(timeZone);
  // The weekday tells whether the zone is a day ahead or behind, with no need for eras or calendars.
  const offsetAt = (timeMs: number): number => {
    const utc = new Date(timeMs);
    if (Number.isNaN(utc.getTime())) return NaN;
    const parts = Object.fromEntries(clock.formatToParts(utc).map(({ type, value }) => [type, value]));
    const days = ((WEEKDAYS.indexOf(parts.weekday!) - utc.getUTCDay() + 8) % 7) - 1;
    const hours = days * 24 + (Number(parts.hour) % 24) - utc.getUTCHours();
    const minutes = hours * 60 + Number(parts.minute) - utc.getUTCMinutes();
    return (minutes * 60 + Number(parts.second) - utc.getUTCSeconds()) * 1000;
  };
  const clockAt = (timeMs: number): number => timeMs + offsetAt(timeMs);
  return {
    name: clock.resolvedOptions().timeZone,
    clockAt,
    instantsAt: (clockMs) =>
      [...new Set([-DAY_MS, 0, DAY_MS].map((shift) => clockMs - offsetAt(clockMs + shift)))]
        .filter((timeMs) => clockAt(timeMs) === clockMs)
        .sort((a, b) => a - b),
  };
}

function clockIn(timeZone: string | undefined): Intl.DateTimeFormat {
  const parts = { weekday: 'short', hour: 'numeric', minute: 'numeric', second: 'numeric' } as const;
  try {
    return new Intl.DateTimeFormat('en-US', { ...parts, hour12: false, timeZone });
  } catch {
    throw invalid(`This device knows no time zone ${quote(timeZone)}. Give one such as 'Europe/Oslo'.`);
  }
}
