/** The exit codes, which scripts may rely on. */
export const EXIT = { ok: 0, failed: 1, usage: 2, unreachable: 3 } as const;

/** A fault in the arguments, the config file or the installed packages. */
export class UsageError extends Error {}

/** One option of a command. */
export interface Option {
  /** What its value is called in the help. Without one it is a switch. */
  readonly value?: string;
  readonly help: string;
}

/** The options that were given. */
export type Flags<Options> = {
  readonly [Name in keyof Options]?: Options[Name] extends { value: string } ? string : boolean;
};

/** One command of `landfall`. */
export interface Command<Options = Record<string, Option>> {
  readonly summary: string;
  readonly options: Options;
  /** Gives the exit code. */
  run(flags: Flags<Options>): Promise<number>;
}

/** The option that every command takes. */
export const DATABASE_OPTION = {
  'database-url': { value: 'url', help: 'The database, as postgres://user:password@host/name. Default: DATABASE_URL' },
} as const;

/** The option of the commands that need a schema. */
export const CONFIG_OPTION = {
  config: { value: 'file', help: 'The config file, or a module that exports `schema`. Default: landfall.config.ts' },
} as const;
