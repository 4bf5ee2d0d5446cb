import { basename, join } from 'node:path';
import ts from 'typescript';
import { root, samplesOf, type Sample } from './pages';

/** A folder that does not exist. Imports resolve from it as they do in a test. */
const FOLDER = join(root, 'tests/docs/samples');

/** What the `<script>` build defines. */
const GLOBALS = `declare const Landfall: typeof import('../../../packages/client/src/script');`;

export const COMPILED_LANGUAGES = ['ts', 'tsx', 'js', 'jsx', 'vue'];

interface Module {
  page: string;
  sample: Sample;
  text: string;
}

/** Type-checks the samples of some Markdown texts against the source. Gives each fault as `page:line message`. */
export function compileSamples(pages: Record<string, string>): string[] {
  const modules = new Map(Object.entries(pages).flatMap(([page, markdown]) => modulesOf(page, markdown)));
  const texts = new Map([...modules].map(([path, { text }]) => [path, text]));
  const program = createProgram(texts.set(join(FOLDER, 'globals.d.ts'), GLOBALS));
  return [...modules].flatMap(([path, { page, sample }]) => {
    const file = program.getSourceFile(path)!;
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((fault) => {
      const { line } = file.getLineAndCharacterOfPosition(fault.start ?? 0);
      return `${page}:${sample.line + line} ${ts.flattenDiagnosticMessageText(fault.messageText, '\n')}`;
    });
  });
}

/** Makes a module of each sample. One without a file's name imports what the earlier ones declared. */
function modulesOf(page: string, markdown: string): [string, Module][] {
  const declaredIn = new Map<string, string>();
  const samples = samplesOf(markdown).filter(({ language }) => COMPILED_LANGUAGES.includes(language));
  return samples.map((sample) => {
    const isVue = sample.language === 'vue';
    const name = sample.file ?? `line-${sample.line}.${isVue ? 'ts' : sample.language}`;
    const code = isVue ? scriptOf(sample.code) : sample.code;
    const own = name.endsWith('.cjs') ? [] : declaredNames(ts.createSourceFile(name, code, ts.ScriptTarget.Latest));
    const inherited = sample.file ? [] : [...declaredIn].filter(([each]) => !own.includes(each));
    // The imports share the first line, so that line numbers stay true.
    const imports = inherited.map(([each, from]) => `import { _${each} as ${each} } from './${from}';`).join('');
    const exports = own.length ? `export { ${own.map((each) => `${each} as _${each}`)} };` : '';
    for (const each of own) declaredIn.set(each, name);
    return [join(FOLDER, basename(page), name), { page, sample, text: imports + code + exports }];
  });
}

/** A Vue component with all but its script blanked out. */
function scriptOf(component: string): string {
  return component.replace(/^[^]*?<script[^>]*>|<\/script>[^]*$/g, (markup) => markup.replace(/[^\n]/g, ''));
}

function declaredNames(file: ts.SourceFile): string[] {
  const names = new Set<string>();
  const visit = (node: ts.Node): void => {
    const { name } = node as { name?: ts.Node };
    if (ts.isModuleDeclaration(node) || ts.isExportDeclaration(node)) return;
    if (name && ts.isIdentifier(name)) names.add(name.text);
    if (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) return visit(node.name);
    const mayDeclare = [
      ts.isVariableStatement,
      ts.isVariableDeclarationList,
      ts.isImportDeclaration,
      ts.isImportClause,
    ];
    const lists = [ts.isNamedImports, ts.isObjectBindingPattern, ts.isArrayBindingPattern];
    if ([...mayDeclare, ...lists].some((is) => is(node))) node.forEachChild(visit);
  };
  file.statements.forEach(visit);
  return [...names];
}

function createProgram(texts: Map<string, string>): ts.Program {
  const { config } = ts.readConfigFile(join(root, 'tests/tsconfig.json'), ts.sys.readFile);
  const options: ts.CompilerOptions = {
    ...ts.parseJsonConfigFileContent({ ...config, files: [] }, ts.sys, join(root, 'tests')).options,
    allowJs: true,
    checkJs: true,
    allowImportingTsExtensions: true,
    jsx: ts.JsxEmit.ReactJSX,
    moduleDetection: ts.ModuleDetectionKind.Force,
    noUncheckedSideEffectImports: true,
    // These would refuse the imports that pass types from one sample to the next.
    verbatimModuleSyntax: false,
    isolatedModules: false,
  };
  const host = ts.createCompilerHost(options);
  host.fileExists = (path) => texts.has(path) || ts.sys.fileExists(path);
  host.directoryExists = (path) => path.startsWith(FOLDER) || ts.sys.directoryExists(path);
  host.readFile = (path) => texts.get(path) ?? ts.sys.readFile(path);
  return ts.createProgram([...texts.keys()], options, host);
}
