import './dom';
import { defineSchema, field } from 'landfall';
import { useDoc, usePager, useProblems, useQuery, useStatus } from 'landfall/react';
import { createElement as h, memo, StrictMode, Suspense, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { isSynced, openDevice, when } from '../support/device';
import { startServer } from '../support/server';
import { names, shop } from '../support/shop';
import { EMPTY, openShop, watchViews } from './support';

const notebook = defineSchema({
  version: 1,
  collections: { notes: { fields: { id: field.integer().generated(), text: field.text() } } },
});

/** Renders a hook under StrictMode, and keeps what each render got. Any warning from React fails the test. */
function renderHook<T, P = undefined>(hook: (props: P) => T, first?: P, show: (value: T) => ReactNode = () => null) {
  const warnings = vi.spyOn(console, 'error');
  const all: T[] = [];
  const root = createRoot(document.createElement('div'));
  function Probe({ props }: { props: P }) {
    all.push(hook(props));
    return show(all.at(-1)!);
  }
  const render = (props: P) =>
    flushSync(() => root.render(h(StrictMode, null, h(Suspense, null, h(Probe, { props })))));
  onTestFinished(() => {
    root.unmount();
    expect(warnings.mock.calls.splice(0)).toEqual([]);
  });
  render(first!);
  const last = () => all.at(-1)!;
  const until = (test: (value: T) => unknown) => expect.poll(() => test(last())).toBeTruthy();
  return { all, last, until, render, unmount: () => root.unmount() };
}

describe('useQuery', () => {
  it('starts empty, follows the server and pending writes, and closes its query on unmount', async () => {
    const { server, device, products, ids, openQueries } = await openShop();
    const hook = renderHook(() => useQuery(products.query({ orderBy: [['name', 'asc']], limit: 2 })));
    expect(hook.all[0]).toMatchObject(EMPTY);
    await hook.until(isSynced);
    expect(names(hook.last())).toEqual(['P001', 'P002']);
    expect(openQueries()).toBe(1);

    await server.sql(`DELETE FROM products WHERE name = 'P001'`);
    await expect.poll(() => names(hook.last())).toEqual(['P002', 'P003']);
    await device.goOffline();
    await products.doc(ids[1]).update({ note: 'mine' });
    await expect.poll(() => hook.last().rows.map(hook.last().isPending)).toEqual([true, false]);

    hook.unmount();
    expect(openQueries()).toBe(0);
  });

  it('does not resubscribe for an equal inline query, and never shows the rows of another', async () => {
    const { products, subscriptions, openQueries } = await openShop();
    const hook = renderHook((name: string) => useQuery(products.query({ where: { name } })), 'P001');
    await hook.until(isSynced);
    const [before, snapshot] = [subscriptions(), hook.last()];
    hook.render('P001');
    expect(hook.last()).toBe(snapshot);
    expect(subscriptions()).toBe(before);

    hook.all.length = 0;
    hook.render('P002');
    await hook.until(isSynced);
    expect(new Set(hook.all.flatMap(names))).toEqual(new Set(['P002']));
    expect([subscriptions(), openQueries()]).toEqual([before + 1, 1]);
  });

  it('tells equal queries of two clients apart', async () => {
    const { server, db, openQueries } = await openShop();
    const other = await openDevice(server);
    const hook = renderHook((client: typeof db) => useQuery(client.collection('products').query()), db);
    await hook.until(isSynced);
    hook.render(other.db);
    expect([openQueries(), watchViews(other.db).openQueries()]).toEqual([0, 1]);
  });

  it('renders only the row that has changed', async () => {
    const { server, products } = await openShop();
    const rendered = new Set<string>();
    const Row = memo(({ row }: { row: { name: string } }) => (rendered.add(row.name), row.name));
    const hook = renderHook(
      () => useQuery(products.query({ include: { stocks: true } })),
      undefined,
      ({ rows }) => rows.map((row) => h(Row, { key: row.id, row })),
    );
    await hook.until(isSynced);
    expect(rendered.size).toBe(5);
    rendered.clear();
    await server.sql(`UPDATE products SET note = 'new' WHERE name = 'P003'`);
    await hook.until(({ rows }) => rows.some(({ note }) => note));
    expect([...rendered]).toEqual(['P003']);
  });

  it('opens nothing in a render that is thrown away', async () => {
    const { products, subscriptions } = await openShop();
    const suspend = () => {
      throw new Promise(() => {});
    };
    const both = () => [useQuery(products.query()), usePager(products.query(), { pageSize: 2 })];
    expect(renderHook(both, undefined, suspend).all).not.toEqual([]);
    expect(subscriptions()).toBe(0);
  });

  it('gives the reason when the server refuses the query', async () => {
    const { db } = await openDevice({ schema: shop, url: (await startServer(notebook)).url });
    const hook = renderHook(() => useQuery(db.collection('products').query()));
    await hook.until(({ error }) => error);
    expect(hook.last()).toMatchObject({ ...EMPTY, error: { code: 'invalid' } });
  });
});

describe('useDoc', () => {
  it('follows an inline reference without resubscribing, until the row is gone', async () => {
    const { server, products, ids, subscriptions } = await openShop();
    const hook = renderHook((id: string) => useDoc(products.doc(id)), ids[0]);
    expect(hook.all[0]).toEqual({ row: null, complete: false, fromCache: true, hasPendingWrites: false });
    await hook.until(({ row }) => row?.name === 'P001');
    const before = subscriptions();
    hook.render(ids[0]!);
    expect(subscriptions()).toBe(before);

    hook.render(ids[1]!);
    await hook.until(({ row }) => row?.name === 'P002');
    await server.sql(`DELETE FROM products WHERE name = 'P002'`);
    await expect.poll(hook.last).toMatchObject({ row: null, complete: true });
  });

  it('keeps its row, as a query does, when a temporary key turns into the real one', async () => {
    const device = await openDevice(await startServer(notebook));
    const notes = device.db.collection('notes');
    await device.goOffline();
    const { id } = (await notes.add({ text: 'Hello' })).ref;
    const { subscriptions } = watchViews(device.db);
    const hook = renderHook(() => [useDoc(notes.doc(id)).row, useQuery(notes.query({ where: { id } })).rows[0]]);
    await hook.until((rows) => rows.every(Boolean));
    const [renders, before] = [hook.all.length, subscriptions()];

    await device.goOnline();
    await hook.until((rows) => rows.every((row) => row?.id === 1));
    expect(hook.all.slice(renders).flat().every(Boolean)).toBe(true);
    expect(subscriptions()).toBe(before);
  });
});

describe('usePager', () => {
  const byName = { orderBy: [['name', 'asc']] } as const;

  it('keeps its pages across renders, and starts again for another page size', async () => {
    const { products, openQueries } = await openShop();
    const hook = renderHook((pageSize: number) => usePager(products.query(byName), { pageSize }), 2);
    await hook.until(isSynced);
    await hook.all[1]!.loadMore();
    hook.render(2);
    expect(names(hook.last())).toEqual(['P001', 'P002', 'P003', 'P004']);

    hook.render(1);
    await expect.poll(() => names(hook.last())).toEqual(['P001']);
    expect(openQueries()).toBe(1);
    hook.unmount();
    expect(openQueries()).toBe(0);
  });

  it('rejects loadMore beyond the cache when offline, but not because the list is gone', async () => {
    const { server, device, products } = await openShop();
    await server.sql(`INSERT INTO products (id, name) SELECT gen_random_uuid(), 'Q' FROM generate_series(1, 300)`);
    const hook = renderHook(() => usePager(products.query(byName), { pageSize: 100 }));
    await hook.until(isSynced);
    await device.goOffline();
    await expect(hook.last().loadMore()).rejects.toMatchObject({ code: 'offline' });

    const loading = hook.last().loadMore();
    hook.unmount();
    await expect(loading).resolves.toBeUndefined();
  });
});

describe('useStatus and useProblems', () => {
  it('are right in the first render, and follow a write until it is dismissed', async () => {
    const { db, products } = await openShop({ rules: { products: { read: true, write: false } } });
    await when(db.status$, ({ connection }) => connection === 'online');
    const hook = renderHook(() => ({ status: useStatus(db), problems: useProblems(db) }));
    expect(hook.all[0]).toMatchObject({ status: { connection: 'online' }, problems: [] });

    await products.add({ name: 'Lamp' });
    await expect.poll(hook.last).toMatchObject({ status: { problems: 1 }, problems: [{ error: { code: 'denied' } }] });
    await hook.last().problems[0]!.dismiss();
    await expect.poll(hook.last).toMatchObject({ status: { problems: 0 }, problems: [] });
  });
});

describe('every hook', () => {
  type Database = Awaited<ReturnType<typeof openShop>>['db'];
  function useAll(db: Database | null, id: string) {
    const products = db?.collection('products');
    const { rows } = useQuery(products?.query());
    const pages = usePager(products?.query(), { pageSize: 2 }).rows;
    const { row } = useDoc(db && products!.doc(id));
    return `${useStatus(db).connection} ${useProblems(db).length} ${rows.length} ${pages.length} ${row?.name}`;
  }
  const [NOTHING, ALL] = ['connecting 0 0 0 undefined', 'online 0 5 2 P001'];

  it('skips null', async () => {
    const { db, ids, openQueries } = await openShop();
    const hook = renderHook((client: Database | null) => useAll(client, ids[0]!), null);
    expect(hook.last()).toBe(NOTHING);
    hook.render(db);
    await expect.poll(hook.last).toBe(ALL);
    hook.render(null);
    expect([hook.last(), openQueries()]).toEqual([NOTHING, 0]);
  });

  it('hydrates the HTML of a server that had no client', async () => {
    const { db, ids } = await openShop();
    await when(db.status$, ({ connection }) => connection === 'online');
    const App = ({ client }: { client: Database | null }) => h('p', null, useAll(client, ids[0]!));
    const page = document.createElement('div');
    page.innerHTML = renderToString(h(App, { client: null }));
    const onRecoverableError = vi.fn();
    const root = hydrateRoot(page, h(App, { client: db }), { onRecoverableError });
    onTestFinished(() => root.unmount());
    await expect.poll(() => page.textContent).toBe(ALL);
    expect(onRecoverableError).not.toHaveBeenCalled();
  });

  it('names what is wrong with an argument', async () => {
    const { db, products } = await openShop();
    const render = (hook: () => unknown) => () => renderToString(h(() => (hook(), null)));
    expect(render(() => useQuery(products as any))).toThrow('Expected a query');
    expect(render(() => useDoc('an id' as any))).toThrow('Expected a row');
    expect(render(() => useStatus(Promise.resolve(db) as any))).toThrow('Expected a client');
    const hook = renderHook(() => usePager(products.query(), { pageSize: 0 }));
    await expect.poll(() => hook.last().error?.message).toContain('pageSize must be');
  });
});
