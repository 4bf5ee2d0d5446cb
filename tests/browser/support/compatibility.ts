import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const data = createRequire(import.meta.url)('@mdn/browser-compat-data');
const pathOf = (relative: string) => fileURLToPath(new URL(`../../../${relative}`, import.meta.url));

/** TypeScript's names for what MDN lists under another. */
const ALIASES: Record<string, string> = {
  ReadonlyArray: 'Array',
  ReadonlyMap: 'Map',
  ReadonlySet: 'Set',
  CallableFunction: 'Function',
  Uint8Array: 'TypedArray',
  Uint32Array: 'TypedArray',
};

/** The version of a browser that first had a feature, named by its path in MDN's data. Infinity if none has. */
export function firstVersion(feature: string, browser: string): number {
  const statements = [lookUp(feature).__compat.support[browser]].flat();
  const versions = statements
    .filter((each) => each.version_added && !each.flags && !each.prefix && !each.alternative_name)
    .map((each) => parseFloat(each.version_added.replace('≤', '')) || Infinity);
  return Math.min(...versions);
}

/** The features directly under a path. */
export function featuresUnder(path: string): string[] {
  return Object.keys(lookUp(path)).flatMap((name) => (lookUp(`${path}.${name}`).__compat ? [`${path}.${name}`] : []));
}

/** The built-in globals and members that the client's source names, as the type checker resolves them. */
export function featuresUsedByClient(): Set<string> {
  const { config } = ts.readConfigFile(pathOf('tsconfig.build.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, pathOf(''));
  const program = ts.createProgram([pathOf('packages/client/src/script.ts')], { ...options, types: [] });
  const checker = program.getTypeChecker();
  const features = new Set<string>();

  function visit(node: ts.Node): void {
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return;
    if (ts.isRegularExpressionLiteral(node)) {
      if (/\(\?<[=!]/.test(node.text)) features.add('javascript.regular_expressions.lookbehind_assertion');
      if (/\(\?<\w/.test(node.text)) features.add('javascript.regular_expressions.named_capturing_group');
      if (/\\p\{/i.test(node.text)) features.add('javascript.regular_expressions.unicode_character_class_escape');
    }
    if (ts.isIdentifier(node)) {
      if (node.text === 'globalThis') features.add('javascript.builtins.globalThis');
      for (const declaration of checker.getSymbolAtLocation(node)?.declarations ?? []) {
        const feature =
          program.isSourceFileDefaultLibrary(declaration.getSourceFile()) && toFeature(declaration, node.text);
        if (feature) features.add(feature);
      }
    }
    node.forEachChild(visit);
  }

  for (const file of program.getSourceFiles()) if (!file.isDeclarationFile) visit(file);
  return features;
}

function toFeature({ parent }: ts.Declaration, name: string): string | undefined {
  let paths = [name, `Window.${name}`, `Intl.${name}`];
  if (ts.isInterfaceDeclaration(parent)) {
    const owner = parent.name.text.replace(/Constructor$/, '');
    paths = [`${ALIASES[owner] ?? owner}.${name}`, `Intl.${owner}.${name}`];
    if (owner === 'NavigatorStorage') paths.push(`Navigator.${name}`);
  } else if (ts.isTypeLiteralNode(parent) && ts.isVariableDeclaration(parent.parent)) {
    paths = [`${parent.parent.name.getText()}.${name}_static`];
  }
  return paths.flatMap((path) => [`javascript.builtins.${path}`, `api.${path}`]).find((path) => lookUp(path)?.__compat);
}

function lookUp(path: string) {
  return path.split('.').reduce((node, name) => node?.[name], data);
}
