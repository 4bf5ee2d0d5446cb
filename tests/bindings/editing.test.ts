import './dom';
import * as react from 'landfall/react';
import * as vue from 'landfall/vue';
import { createElement, StrictMode } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createApp, nextTick, shallowRef } from 'vue';
import { defer } from '../../packages/client/src/util';
import { isSynced, openDevice, when } from '../support/device';
import { names } from '../support/shop';
import { openShop } from './support';

type Hook = 'useField' | 'useQuery' | 'usePager';

/** Each mounts one hook, whose first argument can change, and keeps what each render got. */
const MOUNT = {
  React(hook: Hook, first: unknown, second: any) {
    const all: any[] = [];
    const root = createRoot(document.createElement('div'));
    function Probe({ argument }: any) {
      const result: any = react[hook](typeof argument === 'function' ? argument() : argument, second as never);
      all.push(hook === 'useField' ? { value: result[0], set: result[1], ...result[2] } : result);
      return null;
    }
    const change = async (argument: unknown) =>
      flushSync(() => root.render(createElement(StrictMode, null, createElement(Probe, { argument }))));
    void change(first);
    return { all, change, unmount: () => root.unmount() };
  },
  Vue(hook: Hook, first: unknown, second: any) {
    const all: any[] = [];
    const argument = shallowRef<any>(first);
    const app = createApp({
      setup() {
        const result: any = vue[hook](argument, second as never);
        const set = (value: unknown) => (result.value = value);
        return () =>
          void all.push(hook === 'useField' ? { value: result.value, set, error: result.error.value } : result.value);
      },
    });
    app.mount(document.createElement('div'));
    const change = (next: unknown) => ((argument.value = next), nextTick());
    return { all, change, unmount: () => app.unmount() };
  },
};

function mountIn(framework: keyof typeof MOUNT, hook: Hook, first: unknown, second?: unknown) {
  const mounted = MOUNT[framework](hook, first, second);
  let isMounted = true;
  const unmount = () => void (isMounted && mounted.unmount(), (isMounted = false));
  onTestFinished(unmount);
  const last = () => mounted.all.at(-1);
  return { ...mounted, unmount, last, until: (part: object) => expect.poll(last).toMatchObject(part) };
}

function silence(method: 'warn' | 'error') {
  const spy = vi.spyOn(console, method).mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return spy;
}

describe.each(['React', 'Vue'] as const)('in %s', (framework) => {
  const mount = (hook: Hook, first: unknown, second?: unknown) => mountIn(framework, hook, first, second);

  describe('useField', () => {
    it('never shows an older value, and saves to its own row across a change of row and an unmount', async () => {
      const { server, db, products, ids, openQueries } = await openShop();
      const field = mount('useField', products.doc(ids[0]), 'name');
      expect(field.last().value).toBeUndefined();
      await field.until({ value: 'P001' });
      for (const text of ['P001a', 'P001ab', 'P001']) field.last().set(text);
      await db.flush();
      const { set } = field.all.splice(0).pop();
      for (const text of ['L', 'La', 'Lamp']) set(text);
      await db.flush();
      expect(new Set(field.all.map(({ value }) => value))).toEqual(new Set(['Lamp']));

      field.last().set('Lamps');
      await field.change(products.doc(ids[1]));
      expect(field.last().value).toBeUndefined();
      await field.until({ value: 'P002' });
      field.last().set('Mug');
      field.unmount();
      await db.flush();
      expect(names({ rows: await server.sql('SELECT name FROM products ORDER BY price LIMIT 2') })).toEqual([
        'Lamps',
        'Mug',
      ]);
      expect([openQueries(), await when(db.problems$)]).toEqual([0, []]);
    });

    it('reports a conflict, whose problem holds the text', async () => {
      const { server, device, db, products, ids } = await openShop();
      const field = mount('useField', products.doc(ids[0]), 'name');
      await field.until({ value: 'P001' });
      await device.goOffline();
      await server.sql(`UPDATE products SET name = 'theirs'`);
      field.last().set('mine');
      await device.goOnline();
      await field.until({ value: 'theirs', error: { code: 'conflict' } });
      expect((await when(db.problems$))[0]!.conflict!.mine!.name).toBe('mine');
    });

    it('keeps a value that the client refuses, with its error, and saves the next one', async () => {
      const logged = silence('error');
      const { server, db, products, ids } = await openShop();
      const field = mount('useField', products.doc(ids[0]), 'price');
      await field.until({ value: '1' });
      field.last().set('-');
      await field.until({ value: '-', error: { code: 'invalid' } });
      expect(logged).toHaveBeenCalledOnce();
      field.last().set('-2.');
      await db.flush();
      await field.until({ value: '-2.', error: undefined });
      expect(await server.sql(`SELECT price FROM products WHERE name = 'P001'`)).toEqual([{ price: '-2' }]);
    });

    it('overwrites no row that it has not shown, and keeps the text for a row that is missing', async () => {
      const { server, db, products, ids } = await openShop();
      const field = mount('useField', products.doc(ids[0]), 'name');
      field.last().set('early');
      await field.until({ value: 'P001', error: { code: 'conflict' } });
      await server.sql('DELETE FROM products');
      await field.until({ value: undefined });
      field.last().set('late');
      await field.until({ value: 'late', error: { code: 'not-found' } });
      expect(await when(db.problems$)).toHaveLength(2);
      await field.change(null);
      expect(() => field.last().set('nowhere')).toThrow('no row to write to');
    });
  });

  describe.each(['useQuery', 'usePager'] as const)('%s with keepPrevious', (hook) => {
    const options = { keepPrevious: true, pageSize: 5 };

    it('shows the earlier rows until the server answers, and no empty list between', async () => {
      const { device, products } = await openShop();
      const list = mount(hook, products.query({ where: { name: 'P001' } }), options);
      await list.until({ complete: true, fromCache: false, isPrevious: false });
      const gate = defer<void>();
      device.wire.tamper = (_exchange, send) => gate.promise.then(send);
      list.all.length = 0;
      for (const name of ['P002', 'P003']) {
        await list.change(products.query({ where: { name } }));
        await products.query({ where: { name } }).get({ source: 'cache' });
        expect(list.last()).toMatchObject({ rows: [{ name: 'P001' }], isPrevious: true, complete: false });
      }
      gate.resolve();
      await list.until({ rows: [{ name: 'P003' }], isPrevious: false });
      expect(list.all.filter(({ rows }) => !rows.length)).toEqual([]);
    });

    it("gives way to the cache's answer offline, and never keeps another client's rows", async () => {
      const { server, device, products } = await openShop();
      const other = await openDevice(server);
      const list = mount(hook, other.db.collection('products').query(), options);
      await expect.poll(() => isSynced(list.last())).toBe(true);
      await list.change(products.query({ where: { name: 'P001' } }));
      expect(list.last()).toMatchObject({ rows: [], isPrevious: false });
      await expect.poll(() => isSynced(list.last())).toBe(true);
      await device.goOffline();
      await list.change(products.query({ where: { name: 'P002' } }));
      await products.query({ where: { name: 'P002' } }).get({ source: 'cache' });
      await nextTick();
      expect(list.last()).toMatchObject({ rows: [], complete: false, isPrevious: false });
    });
  });
});

describe('a React query that differs at each render', () => {
  it('gets one warning, which names the remedy', async () => {
    const warned = silence('warn');
    const { products } = await openShop();
    const list = mountIn('React', 'useQuery', () => products.query({ where: { createdAt: { lt: new Date() } } }));
    await expect.poll(() => warned.mock.calls).toEqual([[expect.stringContaining('useState or useMemo')]]);
    list.unmount();
  });

  it('is told apart from one that the person changes quickly', async () => {
    const warned = silence('warn');
    const { products } = await openShop();
    const list = mountIn('React', 'useQuery', null);
    for (let limit = 1; limit < 40; limit++) {
      await list.change(products.query({ limit }));
      if (limit > 20) await products.query({ limit }).get({ source: 'cache' });
    }
    expect(warned).not.toHaveBeenCalled();
  });
});
