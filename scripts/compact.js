// Rewrites the browser's code into forms that an app's minifier does not find by itself, and that weigh 1% less.
import MagicString from 'magic-string';
import { minify } from 'terser';

// The bindings are left alone, since `'use client'` must stay the first statement of the React entry.
const BROWSER_SOURCE = /packages[\\/](client|shared)[\\/]src[\\/](?!bindings).*(?<!\.d)\.ts$/;

/**
 * Turns function declarations into arrow functions. They move to the top of their module, since they are no longer
 * hoisted, and no imports form a cycle. It must follow the plugin that strips the types.
 */
const arrowFunctions = {
  name: 'arrow-functions',
  transform: {
    order: 'post',
    handler(code, id) {
      if (!BROWSER_SOURCE.test(id)) return null;
      const edited = new MagicString(code);
      let top = 0;
      for (const statement of this.parse(code).body) {
        const node = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
        if (node?.type !== 'FunctionDeclaration' || node.generator) continue;
        if (/\bthis[.,)]|\barguments[.[)]/.test(code.slice(node.start, node.end))) continue;
        edited.overwrite(node.start, node.id.end, `const ${node.id.name} = ${node.async ? 'async ' : ''}`);
        edited.appendLeft(node.body.start, '=> ').appendLeft(node.end, ';\n');
        if (statement.start === top) top = statement.end;
        else edited.move(statement.start, statement.end, top);
      }
      return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }) };
    },
  },
};

/** Inlines what is used once. Names and line breaks stay, so that a stack trace can be read without a source map. */
const inlining = {
  name: 'inlining',
  renderChunk(code, { moduleIds }) {
    if (!moduleIds.length || !moduleIds.every((id) => BROWSER_SOURCE.test(id) || id.startsWith('\0'))) return null;
    return minify(code, {
      module: true,
      ecma: 2019,
      mangle: false,
      compress: { passes: 3, pure_getters: true },
      format: { beautify: true, indent_level: 2, preserve_annotations: true, comments: false },
      sourceMap: true,
    });
  },
};

/** The Rolldown plugins. */
export const compact = [arrowFunctions, inlining];
