// The data of every scenario, and the checks on it. Pages and Node make the same rows from the same seed.

export const PAGE_ROWS = 50;
export const FIELDS = ['id', 'status', 'title', 'notes', 'ownerId', 'createdAt'];
export const STATUS = 'status 0';

const YEAR_START_MS = Date.UTC(2024, 0, 1);
const YEAR_MS = 365 * 86_400_000;

function randomFrom(seed) {
  let state = seed;
  return (bound) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return Math.floor((((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32) * bound);
  };
}

const timestamp = (ms) => new Date(ms).toISOString().replace('Z', '000Z');

/** A time after that of every row that {@link makeRows} gives. */
const laterTime = (step) => timestamp(YEAR_START_MS + YEAR_MS + step * 1000);

/** Rows of about 300 bytes of JSON, with random keys and times that have nothing to do with them. */
export function makeRows(count, { seed = 1, statuses = 5 } = {}) {
  const random = randomFrom(seed);
  const letters = (length) => String.fromCharCode(...Array.from({ length }, () => 97 + random(26)));
  const vocabulary = Array.from({ length: 4096 }, () => letters(3 + random(7)));
  const words = (length) => Array.from({ length }, () => vocabulary[random(4096)]).join(' ');
  const hex = (digits) => (16 ** digits + random(16 ** digits)).toString(16).slice(1);
  return Array.from({ length: count }, () => ({
    id: `${hex(8)}-${hex(4)}-4${hex(3)}-a${hex(3)}-${hex(6)}${hex(6)}`,
    status: `status ${random(statuses)}`,
    title: words(4),
    notes: words(19),
    ownerId: random(1000),
    createdAt: timestamp(YEAR_START_MS + random(YEAR_MS)),
  }));
}

/** New versions of `count` rows from all over `rows`. Some move into the first page. */
export function scatteredChanges(rows, count, seed = 2) {
  const step = Math.floor(rows.length / count);
  return makeRows(count, { seed }).map((row, i) => ({
    ...row,
    id: rows[i * step + (seed % step)].id,
    ...(i % 10 === 0 && { createdAt: laterTime(seed * 1000 + i) }),
  }));
}

export function withChanges(rows, changes) {
  return [...new Map([...rows, ...changes].map((row) => [row.id, row])).values()];
}

const ascending = (a, b) => (a < b ? -1 : Number(a > b));
export const byKey = (a, b) => ascending(a.id, b.id);
export const newestFirst = (a, b) => ascending(b.createdAt, a.createdAt) || byKey(a, b);

/** What the query must give: one status, newest first, 50 rows. */
export function firstPage(rows, { status = STATUS, notOwner } = {}) {
  return rows
    .filter((row) => row.status === status && row.ownerId !== notOwner)
    .sort(newestFirst)
    .slice(0, PAGE_ROWS);
}

/** Throws unless both lists hold the same values in the same order. */
export function assertRows(actual, expected, what) {
  if (actual.length !== expected.length) throw new Error(`${what}: ${actual.length} rows, not ${expected.length}.`);
  const at = expected.findIndex((row, i) => FIELDS.some((name) => actual[i]?.[name] !== row[name]));
  if (at >= 0) throw new Error(`${what}: got ${JSON.stringify(actual[at])}, not ${JSON.stringify(expected[at])}.`);
}

/** {@link assertRows}, in any order. */
export function assertSameRows(actual, expected, what) {
  assertRows(actual.toSorted(byKey), expected.toSorted(byKey), what);
}
