import type { FieldSpec } from '@landfall/shared';
import type { Draft, DraftCollection } from './draft';

/** A draft as a module that exports `schema`. It has no type annotations, so it is TypeScript and JavaScript alike. */
export function renderSchema({ collections, leftOut }: Draft): string {
  const kinds = collections.flatMap(({ relations }) => [...relations.values()].map(({ kind }) => kind));
  const imports = ['defineSchema', 'field', ...[...new Set(kinds)].sort()];
  return [
    '// Written by `landfall introspect`, for you to edit. A column that is not named here never leaves the server.',
    ...(leftOut.length ? ['//', '// Left out:', ...leftOut.map((note) => `// - ${oneLine(note)}`)] : []),
    `import { ${imports.join(', ')} } from 'landfall';`,
    '',
    'export const schema = defineSchema({',
    ...indent(['version: 1,', ...block('collections', collections.flatMap(renderCollection))]),
    '});',
    '',
  ].join('\n');
}

/** Text with its line breaks and control characters escaped, for a comment or a terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function renderCollection({ name, table, tableSchema, key, fields, relations }: DraftCollection): string[] {
  const fieldLines = [...fields].map(([fieldName, spec]) => `${property(fieldName)}: ${renderField(spec)},`);
  const relationLines = [...relations].map(([relationName, { kind, target, link, onDelete }]) => {
    const given = [target, link, ...(onDelete ? [{ onDelete }] : [])];
    return `${property(relationName)}: ${kind}(${given.map(value).join(', ')}),`;
  });
  return block(name, [
    ...(table === name ? [] : [`table: ${value(table)},`]),
    ...(tableSchema === undefined ? [] : [`tableSchema: ${value(tableSchema)},`]),
    ...(key.length === 1 && key[0] === 'id' ? [] : [`key: ${value(key.length === 1 ? key[0] : key)},`]),
    ...block('fields', fieldLines),
    ...(relations.size ? block('relations', relationLines) : []),
  ]);
}

function renderField(spec: FieldSpec): string {
  const argument = spec.element ? renderField(spec.element) : spec.values ? value(spec.values) : '';
  return [
    `field.${spec.kind}(${argument})`,
    spec.column === undefined ? '' : `.column(${value(spec.column)})`,
    spec.nullable ? '.nullable()' : '',
    spec.default === undefined ? '' : `.default(${value(spec.default)})`,
    spec.generated ? '.generated()' : '',
  ].join('');
}

function value(given: unknown): string {
  if (typeof given === 'string') return `'${oneLine(given.replace(/['\\]/g, '\\$&'))}'`;
  if (Array.isArray(given)) return `[${given.map(value).join(', ')}]`;
  if (typeof given !== 'object' || given === null) return String(given);
  const properties = Object.entries(given).map(([name, item]) => `${property(name)}: ${value(item)}`);
  return properties.length ? `{ ${properties.join(', ')} }` : '{}';
}

function property(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : value(name);
}

function block(name: string, lines: readonly string[]): string[] {
  return [`${property(name)}: {`, ...indent(lines), '},'];
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
