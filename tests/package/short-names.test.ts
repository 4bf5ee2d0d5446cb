import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import { beforeAll, expect, it } from 'vitest';
import { chooseNames } from '../../scripts/short-names/names.js';

// Each name that starts with `seen` crosses a boundary in one way of its own. No name that starts with `inner` does.
const FILES = {
  'entry.ts': `
    interface Options { seenOption?: { seenNested: number }; seenCallback(given: { seenArgument: 1 }): void }
    interface Handle { seenMethod(): Promise<{ seenResult: number }> }
    class Internal {
      constructor(private readonly innerPrivate: number) {}
      innerMethod() { return this.innerPrivate; }
      async seenMethod() { return { seenResult: this.innerMethod() }; }
    }
    export function open(options: Options): Handle {
      options.seenCallback({ seenArgument: 1 });
      return new Internal(options.seenOption?.seenNested ?? 0) as unknown as Handle;
    }
    export const builders = { seenInferred: () => ({ seenReturned: 1 }) };`,
  'records.ts': `export interface Stored { seenOnlyByOldReleases?: number }`,
  'shared.ts': `
    export interface Plan { seenByServer: number }
    export const plan = (): Plan => ({ seenByServer: 1 });
    export const other = { innerNotImported: 1 };`,
  'server.ts': `import { plan } from './shared'; plan();`,
  'inside.ts': `
    import type { Stored } from './records';
    const old = (record: Stored) => record.seenOnlyByOldReleases;
    const put = (value: unknown) => value;
    put({ seenStored: [{ seenDeep: 1 }] });
    class Part { private seenInJson = 1; }
    JSON.stringify(new Part());

    interface Narrow { seenNarrow: number }
    const wide = { seenNarrow: 1, seenBehindNarrowType: 2 };
    const send = (value: Narrow) => JSON.stringify({ ...value });
    send(wide);
    const encode = <T>(value: T) => JSON.stringify(value);
    encode({ seenThroughGeneric: 1 });
    const list: unknown[] = [...new Set([{ seenInList: 1 }])];

    (JSON.parse('{}') as { seenParsed: number }).seenParsed;
    const arrived: { seenAssigned: number } = JSON.parse('{}');
    arrived.seenAssigned;
    JSON.parse('{}').seenOnAny;
    (globalThis as { seenGlobal?: { seenCall(): { seenAnswer: 1 } } }).seenGlobal?.seenCall().seenAnswer;
    declare const host: { seenAmbient: number };
    host.seenAmbient;
    addEventListener('x', () => {}, { passive: true });
    document.body.className;
    const thenable = { then() {}, toJSON() {} };

    'seenAsString' in { seenAsString: 1 };
    Object.keys({ seenListed: 1 });
    for (const name in { seenInLoop: 1 }) name;
    const table = { seenComputed: 1 };
    const look = (name: keyof typeof table) => table[name];
    const record: Record<string, number> = { seenInRecord: 1 };

    const first = { innerA: 1, innerB: 2 };
    const second = { innerC: 1 };
    const probe = (value: { innerC: number; innerOptional?: number }) => value.innerOptional;
    const merged = { innerMerged: 1, ...{ innerSpread: 1 } };`,
};

let short: Map<string, string>;
beforeAll(async () => {
  const folder = await mkdtemp(join(tmpdir(), 'landfall-names-'));
  const paths = (...names: string[]) => names.map((name) => join(folder, `${name}.ts`));
  for (const [name, text] of Object.entries(FILES)) await writeFile(join(folder, name), text);
  ({ short } = chooseNames({
    options: {
      strict: true,
      types: [],
      target: ts.ScriptTarget.ES2022,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
    },
    renamed: paths('entry', 'records', 'shared', 'inside'),
    entries: paths('entry'),
    formats: paths('records'),
    others: paths('server'),
  }));
  return () => rm(folder, { recursive: true });
});

it('shortens the names that cross no boundary, and no others', () => {
  const inner = new Set(
    Object.values(FILES)
      .join()
      .match(/\binner\w+/g),
  );
  expect([...short.keys()].sort()).toEqual([...inner].sort());
});

it('gives one form to two names only if they cannot meet on an object', () => {
  const sharers = (name: string) => [...short.keys()].filter((other) => short.get(other) === short.get(name));
  expect(sharers('innerA')).toContain('innerC');
  expect(sharers('innerA')).not.toContain('innerB');
  expect(sharers('innerPrivate')).not.toContain('innerMethod');
  for (const name of ['innerOptional', 'innerMerged', 'innerSpread']) expect(sharers(name)).toEqual([name]);
});
