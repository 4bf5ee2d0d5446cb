import './dom';
import { useDoc, usePager, useProblems, useQuery, useStatus } from 'landfall/vue';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createApp, createSSRApp, defineComponent, effectScope, h, nextTick, ref, watch } from 'vue';
import { renderToString } from 'vue/server-renderer';
import { isSynced, when } from '../support/device';
import { names } from '../support/shop';
import { EMPTY, openShop } from './support';

/** Mounts a component that calls `setup`. Any warning from Vue fails the test. */
function mount<T>(setup: () => T, show: (result: T) => unknown = () => null) {
  let result!: T;
  const app = createApp({ setup: () => ((result = setup()), () => show(result)) });
  const warnings = (app.config.warnHandler = vi.fn());
  app.mount(document.createElement('div'));
  onTestFinished(() => expect(warnings.mock.calls).toEqual([]));
  return [result, () => app.unmount()] as const;
}

describe('the Vue bindings', () => {
  it('start empty, follow the server, and close their query on unmount', async () => {
    const { server, products, openQueries } = await openShop();
    const [result, unmount] = mount(() => useQuery(products.query({ orderBy: [['name', 'asc']], limit: 2 })));
    expect(result.value).toMatchObject(EMPTY);
    await expect.poll(() => names(result.value)).toEqual(['P001', 'P002']);
    await server.sql(`DELETE FROM products WHERE name = 'P001'`);
    await expect.poll(() => names(result.value)).toEqual(['P002', 'P003']);
    unmount();
    expect(openQueries()).toBe(0);
  });

  it('follow a getter, resubscribe only when its query differs, and never show the rows of another', async () => {
    const { products, subscriptions, openQueries } = await openShop();
    const search = ref<string | null>('P001');
    const [result] = mount(() =>
      useQuery(() => (search.value ? products.query({ where: { name: search.value.trim() } }) : null)),
    );
    await expect.poll(() => isSynced(result.value)).toBe(true);
    search.value = ' P001 ';
    await nextTick();
    expect([names(result.value), subscriptions()]).toEqual([['P001'], 1]);

    search.value = 'P002';
    expect(result.value).toMatchObject(EMPTY);
    await expect.poll(() => names(result.value)).toEqual(['P002']);
    expect([subscriptions(), openQueries()]).toEqual([2, 1]);

    search.value = null;
    await nextTick();
    expect([names(result.value), openQueries()]).toEqual([[], 0]);
  });

  it('render only the row that has changed', async () => {
    const { server, products } = await openShop();
    const rendered: string[] = [];
    const Row = defineComponent({ props: ['row'], setup: (props) => () => rendered.push(props.row.name) });
    const [result] = mount(
      () => useQuery(products.query({ include: { stocks: true } })),
      ({ value }) => value.rows.map((row) => h(Row, { key: row.id, row })),
    );
    await expect.poll(() => isSynced(result.value)).toBe(true);
    expect(rendered.splice(0)).toHaveLength(5);
    await server.sql(`UPDATE products SET note = 'new' WHERE name = 'P003'`);
    await expect.poll(() => rendered).toEqual(['P003']);
  });

  it('take a client, a query and a row from deep refs', async () => {
    const { db, products, ids } = await openShop();
    const [client, query, doc] = [ref(db), ref(products.query()), ref(products.doc(ids[0]))];
    const [[status, all, one]] = mount(() => [useStatus(client), useQuery(query), useDoc(doc)] as const);
    await expect
      .poll(() => [status.value.connection, all.value.rows.length, one.value.row?.name])
      .toEqual(['online', 5, 'P001']);
    doc.value = products.doc(ids[1]);
    await expect.poll(() => one.value.row?.name).toBe('P002');
  });

  it('page, and start again when the page size changes', async () => {
    const { products, openQueries } = await openShop();
    const pageSize = ref(2);
    const [pager] = mount(() => usePager(products.query({ orderBy: [['name', 'asc']] }), { pageSize }));
    await pager.value.loadMore();
    expect(names(pager.value)).toEqual(['P001', 'P002', 'P003', 'P004']);
    pageSize.value = 1;
    await expect.poll(() => names(pager.value)).toEqual(['P001']);
    expect(openQueries()).toBe(1);
  });

  it('show problems, the status and why a query failed', async () => {
    const { db, products } = await openShop({ rules: { products: { read: true } } });
    const [[status, problems, stocks]] = mount(
      () => [useStatus(db), useProblems(db), usePager(db.collection('stocks').query(), { pageSize: 0 })] as const,
    );
    await products.add({ name: 'Lamp' });
    await expect.poll(() => problems.value).toMatchObject([{ error: { code: 'denied' } }]);
    expect(status.value.problems).toBe(1);
    await problems.value[0]!.dismiss();
    expect(problems.value).toEqual([]);
    await expect.poll(() => stocks.value.error?.code).toBe('invalid');
  });

  it('work outside a component, as in a store, until the scope stops', async () => {
    const { products, openQueries } = await openShop();
    const scope = effectScope();
    let count = 0;
    scope.run(() => watch(useQuery(products.query()), ({ rows }) => (count = rows.length)));
    await expect.poll(() => count).toBe(5);
    scope.stop();
    expect(openQueries()).toBe(0);
  });

  it('open nothing on a server, and hydrate its HTML', async () => {
    const { db, products, subscriptions } = await openShop();
    await when(db.status$, ({ connection }) => connection === 'online');
    const App = defineComponent(() => {
      const [status, all] = [useStatus(db), useQuery(products.query())];
      return () => h('p', `${status.value.connection} ${all.value.rows.length}`);
    });
    const page = document.createElement('div');
    page.innerHTML = await renderToString(createSSRApp(App));
    expect([page.textContent, subscriptions()]).toEqual(['connecting 0', 0]);

    const app = createSSRApp(App);
    const warnings = (app.config.warnHandler = vi.fn());
    app.mount(page);
    await expect.poll(() => page.textContent).toBe('online 5');
    expect(warnings).not.toHaveBeenCalled();
  });
});
