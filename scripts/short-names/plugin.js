// Shortens the client's internal property names in a build. docs/architecture.md says which names stay, and why.
import { join, resolve } from 'node:path';
import { transform } from 'esbuild';
import ts from 'typescript';
import { root } from '../run.js';
import { chooseNames } from './names.js';

const RENAMED = ['packages/client/src', 'packages/shared/src'];
const SCRIPT_ENTRY = 'packages/client/src/script.ts';
/** Older releases read and write these types too, so even a field that today's code never stores or sends must stay. */
const FORMATS = [
  'packages/client/src/storage/records.ts',
  'packages/client/src/tabs/messages.ts',
  'packages/shared/src/protocol/messages.ts',
];

let chosen;

/** The names of this checkout, worked out once for all builds of a process. */
export function projectNames() {
  if (chosen) return chosen;
  const host = {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic: ({ messageText }) => {
      throw new Error(messageText);
    },
  };
  const { options, fileNames } = ts.getParsedCommandLineOfConfigFile(
    join(root, 'tsconfig.build.json'),
    { types: [] },
    host,
  );
  const isRenamed = (path) => RENAMED.some((folder) => resolve(path).startsWith(resolve(root, folder)));
  const published = Object.entries(options.paths).flatMap(([name, paths]) =>
    name.startsWith('landfall') ? paths : [],
  );
  const entries = [...published, SCRIPT_ENTRY].map((path) => resolve(root, path)).filter(isRenamed);
  const renamed = fileNames.filter(isRenamed).map((path) => resolve(path));
  const formats = FORMATS.map((path) => resolve(root, path));
  const others = fileNames.filter((path) => !isRenamed(path));
  return (chosen = { entries, renamed, ...chooseNames({ options, renamed, entries, formats, others }) });
}

/** The Rolldown plugin. It renames each module before bundling, so the server's code and libraries are not touched. */
export function shortNames() {
  return {
    name: 'short-names',
    buildStart({ input, cwd }) {
      const { entries, renamed } = projectNames();
      for (const path of Object.values(input).map((given) => resolve(cwd, given))) {
        if (renamed.includes(path) && !entries.includes(path))
          this.error(`Add the entry ${path} to "paths" in tsconfig.base.json, so that its public names are kept.`);
      }
    },
    transform: {
      // The plugin that writes the declarations must see the source first.
      order: 'post',
      async handler(source, id) {
        const { renamed, short } = projectNames();
        if (!renamed.includes(resolve(id))) return null;
        const { code, map } = await transform(source, {
          loader: 'ts',
          tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, verbatimModuleSyntax: true } },
          mangleProps: new RegExp(`^(${[...short.keys()].join('|').replaceAll('$', '\\$')})$`),
          mangleCache: Object.fromEntries(short),
          sourcefile: id,
          sourcemap: true,
        });
        return { code, map };
      },
    },
  };
}
