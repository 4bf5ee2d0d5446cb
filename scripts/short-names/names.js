// Chooses the property names that the build shortens, and their short forms.
import ts from 'typescript';
import { importsOf, keepDeclaredNames } from './declared.js';
import { Exposure } from './exposure.js';
import { followMentions, isMember } from './mentions.js';
import { ShortForms } from './short-forms.js';
import { followValues } from './values.js';

/**
 * Gives `short`, which maps each name that cannot be seen from outside to its short form, and `kept`, which has for
 * each other name the node that exposes it.
 *
 * - `renamed` are the files that are renamed together.
 * - `entries` are those whose exports are public, and `formats` those whose types describe what is stored or sent.
 * - `others` are in the same build, but are left as they are. They may do anything with what they import.
 */
export function chooseNames({ options, renamed, entries, formats, others }) {
  const program = ts.createProgram(renamed, options);
  const checker = program.getTypeChecker();
  const files = new Set(renamed.map((path) => program.getSourceFile(path)));
  const isOwn = ({ declarations }) =>
    declarations?.length > 0 && declarations.every((node) => files.has(node.getSourceFile()));
  const exposure = new Exposure(checker, isOwn);

  const exportsOf = (path) => {
    const file = program.getSourceFile(path);
    if (!files.has(file)) throw new Error(`${path} is named as an entry or a format, but is not among the sources.`);
    return checker.getExportsOfModule(checker.getSymbolAtLocation(file));
  };
  const imported = others
    .flatMap((path) => importsOf(path, options))
    .filter(({ from }) => files.has(program.getSourceFile(from)))
    .flatMap(({ from, names }) => exportsOf(from).filter(({ name }) => !names || names.includes(name)));
  keepDeclaredNames([...entries, ...formats].flatMap(exportsOf).concat(imported), exposure);

  const counts = new Map();
  const forms = new ShortForms(checker);
  const followers = [followMentions(exposure, counts), followValues(exposure), (node) => forms.note(node)];
  const keepMembers = (node) => {
    exposure.place = node;
    if (isMember(node) && node.name?.text) exposure.keep(node.name.text);
    ts.forEachChild(node, keepMembers);
  };
  const visit = (node) => {
    // What is declared but not defined here belongs to someone else.
    if (node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword)) return keepMembers(node);
    if (isErased(node)) return;
    exposure.place = node;
    for (const follow of followers) follow(node);
    ts.forEachChild(node, visit);
  };
  for (const file of program.getSourceFiles()) {
    if (files.has(file) && !file.isDeclarationFile) ts.forEachChild(file, visit);
    // The language calls `then`, `toJSON` and the like with no type to show it.
    else if (files.has(file) || /\/lib\.es[^/]*$/.test(file.fileName)) keepMembers(file);
  }

  const { kept } = exposure;
  const names = [...counts.keys()].filter((name) => !kept.has(name)).sort((a, b) => counts.get(b) - counts.get(a));
  return { short: forms.assign(names, (form) => kept.has(form) || counts.has(form)), kept, counts };
}

/** Whether the node leaves nothing in the JavaScript that could name a property. */
function isErased(node) {
  if (ts.isTypeNode(node)) return !ts.isExpressionWithTypeArguments(node);
  return [ts.isInterfaceDeclaration, ts.isTypeAliasDeclaration, ts.isImportDeclaration, ts.isExportDeclaration].some(
    (is) => is(node),
  );
}
