import type { Random } from './random';

/** What a seed chooses about the database and the app. A value that is listed twice is twice as likely. */
export const CHOICES = {
  /** Only a `concurrent` server meets locks and migrations. Only a `serial` one repeats its trace exactly. */
  server: ['serial', 'concurrent'],
  /** The type of the tasks' key, which their maker chooses. */
  key: ['uuid', 'text', 'char', 'bigint'],
  /** The type of the comments' key, which the database numbers. */
  serial: ['serial', 'bigserial', 'identity'],
  /** The collation of the column that the rules compare with the user's id. */
  collation: ['default', 'nocase'],
  timestamp: ['timestamptz', 'timestamp'],
  /** Sequelize's `timezone`. */
  zone: ['+00:00', '+02:00', 'America/St_Johns'],
  processZone: ['UTC', 'Asia/Kolkata'],
  pool: ['1', '2', '5', '5', '10'],
  models: ['off', 'on'],
  /** `async` rules query through the app's pool. */
  rules: ['sync', 'sync', 'async'],
  generated: ['off', 'stored', 'virtual'],
  /** Whether the rules have a `none`. */
  bans: ['off', 'on'],
  /** What a gateway refuses pushes for. A `silent` one shows no status, as in a browser that gets no CORS headers. */
  gateway: ['off', 'off', 'off', 'off', 'size', 'content', 'silent-size', 'silent-content'],
  /** Whether the schema says that deleting a task deletes its comments. The database does so either way. */
  onDelete: ['off', 'cascade', 'cascade'],
} as const;

export type Setup = { readonly [Name in keyof typeof CHOICES]: (typeof CHOICES)[Name][number] };

/** Draws every choice, pinned or not, so that a pin changes no other choice. */
export function chooseSetup(random: Random, pins: Partial<Setup> = {}): Setup {
  const drawn = Object.entries(CHOICES).map(([name, values]) => [name, random.pick<string>(values)]);
  return { ...Object.fromEntries(drawn), ...pins };
}

/** Reads pins such as `pool=1,models=on`. Throws on a name or a value that is not among the choices. */
export function parsePins(text: string): Partial<Setup> {
  const pins = text ? text.split(',').map((pin) => pin.split('=')) : [];
  for (const [name, value] of pins) {
    const values = new Map<unknown, readonly unknown[]>(Object.entries(CHOICES)).get(name);
    if (!values) throw new Error(`Cannot set "${name}". Choose one of: ${Object.keys(CHOICES).join(', ')}.`);
    if (!values.includes(value))
      throw new Error(`Cannot set ${name} to "${value ?? ''}". Choose one of: ${[...new Set(values)].join(', ')}.`);
  }
  return Object.fromEntries(pins);
}

/** Each choice as `name=value`. */
export function describeSetup(setup: Setup) {
  return Object.entries(setup).map((choice) => choice.join('='));
}
