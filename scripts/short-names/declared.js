// What code outside the renamed files can name: all that is written in the types that it imports.
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { isMember } from './mentions.js';
import { isPrivate } from './types.js';

/** Keeps every name in the declarations of `symbols`, and of all the types that those mention, but for private members. */
export function keepDeclaredNames(symbols, exposure) {
  const { checker, isOwn } = exposure;
  const seen = new Set();

  function follow(given) {
    const symbol = given && given.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(given) : given;
    if (!symbol || seen.has(symbol) || !isOwn(symbol)) return;
    seen.add(symbol);
    symbol.declarations?.forEach(visit);
  }

  function visit(node) {
    if (ts.isClassElement(node) && isPrivate(node)) return;
    exposure.place = node;
    if (isMember(node) && node.name?.text && !isPrivate(node)) exposure.keep(node.name.text);
    if (ts.isLiteralTypeNode(node) && ts.isStringLiteral(node.literal)) exposure.keep(node.literal.text);
    if (ts.isIdentifier(node) && node.parent.name !== node) follow(checker.getSymbolAtLocation(node));
    // Whoever is handed such an object can also list the fields that its type does not show.
    if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node))
      exposure.expose(checker.getTypeAtLocation(node), 'data');
    // Where no type is written, the inferred one counts.
    if ((node.initializer || node.body) && !node.type) exposure.expose(checker.getTypeAtLocation(node), 'public');
    ts.forEachChild(node, (child) => void (child === node.body || child === node.initializer || visit(child)));
  }

  symbols.forEach(follow);
}

/** The modules that a file imports or exports from, each with the names that it takes; no names means all. */
export function importsOf(path, options) {
  const text = readFileSync(path, 'utf8');
  const { statements } = ts.createSourceFile(path, text, ts.ScriptTarget.Latest);
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    const from = ts.resolveModuleName(fileName, path, options, ts.sys).resolvedModule?.resolvedFileName;
    const { importClause, exportClause } = statements.find(({ end }) => end > pos);
    const list = importClause?.name ? undefined : (importClause?.namedBindings ?? exportClause)?.elements;
    return from ? { from, names: list?.map(({ propertyName, name }) => (propertyName ?? name).text) } : [];
  });
}
