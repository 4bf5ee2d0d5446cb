import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Linter } from 'eslint';
import { describe, expect, it } from 'vitest';
import { SYNTAX_TARGET } from '../../tsdown.script';
import { describeInBrowser } from '../support/browser';
import { featuresUnder, featuresUsedByClient, firstVersion } from './support/compatibility';
import { buildNotesApp } from './support/script-build';
import { shareChromium } from './support/shared-chromium';

const OLDEST = { chrome: 73, webview_android: 73, firefox: 65, safari: 12.1, safari_ios: 12.2 };

/** The last additions to the syntax up to ES2019. A build leaves regular expressions as they are. */
const SYNTAX = [
  'javascript.statements.try_catch.optional_catch_binding',
  'javascript.statements.async_generator_function',
  'javascript.statements.for_await_of',
  'javascript.operators.spread.spread_in_object_literals',
  'javascript.operators.destructuring.rest_in_objects',
  'javascript.builtins.JSON.json_superset',
];

/** What the client uses only where it exists. */
const OPTIONAL = /^api\.(BroadcastChannel|IDBTransaction\.commit|Navigator\.storage|StorageManager\.persist)/;

const isTooNew = (feature: string) =>
  Object.entries(OLDEST).some(([browser, version]) => firstVersion(feature, browser) > version);

describe('the oldest supported browsers', { timeout: 120_000 }, () => {
  const folder = buildNotesApp();

  it('are the first that have the syntax and each API that the client needs', () => {
    const needed = [...SYNTAX, ...featuresUsedByClient()].filter((feature) => !OPTIONAL.test(feature));
    expect(SYNTAX_TARGET).toBe('es2019');
    expect(needed.filter(isTooNew)).toEqual([]);
    for (const [browser, version] of Object.entries(OLDEST))
      expect(Math.max(...needed.map((feature) => firstVersion(feature, browser))), browser).toBe(version);
  });

  it('can parse the <script> build, dependencies included', async () => {
    const complaints = new Linter().verify(await readFile(join(folder(), 'landfall.min.js'), 'utf8'), {
      languageOptions: { ecmaVersion: 2019, sourceType: 'script' },
      rules: {
        'no-restricted-syntax': [
          'error',
          // Lookbehind, named groups, Unicode properties and the `s` flag came later to Safari or Firefox.
          String.raw`Literal[regex.pattern=/\(\?<|\\p\{/i]`,
          'Literal[regex.flags=/s/]',
        ],
      },
    });
    expect(complaints).toEqual([]);
  });
});

describeInBrowser('Chromium without the APIs that the oldest supported browsers lack', () => {
  const setUp = shareChromium();

  it('writes offline in two tabs, reloads and syncs', async () => {
    const interfaces = [...featuresUnder('javascript.builtins'), ...featuresUnder('api')];
    const tooNew = interfaces.flatMap((feature) => [feature, ...featuresUnder(feature)]).filter(isTooNew);
    const { server, open } = await setUp();
    const openOld = (name: string) => open(name, (page) => page.evaluateOnNewDocument(remove, tooNew));
    const [first, second] = [await openOld('first'), await openOld('second')];
    const leftovers = () =>
      [[].at, ''.replaceAll, Object.hasOwn, window.structuredClone, window.BigInt, window.BroadcastChannel]
        .concat([IDBTransaction.prototype.commit, navigator.storage, navigator.locks, crypto.randomUUID] as any)
        .filter(Boolean)
        .map(String);
    expect(await first.page.evaluate(leftovers)).toEqual([]);
    await first.shows('First 0');

    server.cable.cut();
    await first.like();
    await second.add('Second');
    await first.page.reload();
    for (const tab of [first, second]) await tab.shows('First 1 pending', 'Second 0 pending');
    server.cable.mend();
    for (const tab of [first, second]) await tab.shows('First 1', 'Second 0');
    expect(await server.notes()).toEqual(['First 1', 'Second 0']);
  });
});

function remove(features: string[]) {
  const scope: any = window;
  for (const feature of features) {
    const [owner, member] = feature.replace(/^(api|javascript\.builtins)\.|_static$/g, '').split('.');
    if (!member) delete scope[owner!];
    else if (owner === 'Window') delete scope[member];
    else for (const holder of [scope[owner!], scope[owner!]?.prototype]) Reflect.deleteProperty(Object(holder), member);
  }
}
