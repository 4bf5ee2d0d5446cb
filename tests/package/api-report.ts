import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { ENTRIES, manifest } from './release';

/** API Extractor's report of the build in `folder`: each entry as a namespace, and every type that the entries reach. */
export function apiReport(folder: string): string {
  const entries = ENTRIES.map((entry) => {
    const name = entry.replace('/', '_');
    return `import * as ${name} from '${manifest.exports[entry.replace('landfall', '.')].default}'; export { ${name} };`;
  });
  const main = join(folder, 'entries.d.ts');
  writeFileSync(main, entries.join('\n'));

  const compilerOptions = { module: 'esnext', moduleResolution: 'bundler', target: 'es2022', skipLibCheck: true };
  const config = ExtractorConfig.prepare({
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: main,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [main] } },
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFolder: folder,
        reportTempFolder: join(folder, 'temp'),
      },
    },
    configObjectFullPath: undefined,
    packageJsonFullPath: join(folder, 'package.json'),
  });
  Extractor.invoke(config, { localBuild: true, messageCallback: (message) => (message.handled = true) });
  const report = readFileSync(join(folder, 'landfall.api.md'), 'utf8');
  // Comments, and the suffixes that the bundler gives to names, are no part of the API.
  return report.replace(/^ *\/\/ (@public|\(undocumented\)).*\n| ?\/\*\*[^]*?\*\/|(?<=\w)\$\d+/gm, '');
}

/** The names that each entry exports, types included. */
export function exportedNames(report: string): Record<string, string[]> {
  const namespaces = [...report.matchAll(/^declare namespace (\w+) \{\s*export \{([^}]*)\}/gm)];
  return Object.fromEntries(
    namespaces.map(([, name, list]) => [name!.replace('_', '/'), list!.match(/\w+(?=,|\s*$)/g)!]),
  );
}
