// The templates are compiled in the browser, so that the app needs no Angular CLI.
import '@angular/compiler';
import { AsyncPipe } from '@angular/common';
import { Component, provideAppInitializer, provideZoneChangeDetection } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { bootstrapApplication } from '@angular/platform-browser';
import { openClient, type Client } from 'landfall/client';
import { mountInspector } from 'landfall/inspector';
import { shop } from '../../support/shop';

const settings = new URLSearchParams(location.search);
let db: Client<typeof shop>;

async function connect() {
  db = await openClient({ schema: shop, url: settings.get('server')!, user: { id: 'ada', token: () => 'ada' } });
  mountInspector(db);
}

const productsByName = () => db.collection('products').query({ orderBy: [['name', 'asc']] });

/** Shows its rows by one means alone, so that no other can trigger the change detection that it needs. */
class Products {
  means = settings.get('means');
  snapshot$ = productsByName().watch();
  snapshot = this.means === 'toSignal' ? toSignal(this.snapshot$) : undefined;
  rows: readonly { name: string }[] = [];
  note = '';

  constructor() {
    const show = ({ rows }: { rows: Products['rows'] }) => (this.rows = rows);
    if (this.means === 'subscribe') this.snapshot$.subscribe(show);
    if (this.means === 'pager') productsByName().paginate({ pageSize: 10 }).snapshot$.subscribe(show);
    if (this.means === 'status') db.status$.subscribe(({ connection }) => (this.note = connection));
  }

  async add() {
    const write = await db.collection('products').add({ name: 'Lamp' });
    this.note = 'stored';
    await write.server;
    this.note = 'committed';
  }

  reconnect() {
    db.pause();
    db.resume();
  }
}

Component({
  selector: 'app-root',
  imports: [AsyncPipe],
  template: `
    @let shown = means === 'async' ? (snapshot$ | async)?.rows : snapshot ? snapshot()?.rows : rows;
    @for (row of shown; track row.name) {
      <li>{{ row.name }}</li>
    }
    <output>{{ note }}</output>
    <button (click)="add()">Add</button>
    <button (click)="reconnect()">Reconnect</button>
  `,
})(Products);

async function start() {
  const hasZone = settings.get('zone') === 'true';
  if (hasZone) await import('zone.js');
  const providers = [hasZone ? provideZoneChangeDetection() : [], provideAppInitializer(connect)];
  const app = await bootstrapApplication(Products, { providers });
  app.isStable.subscribe((isStable) => (document.body.dataset.stable = String(isStable)));
}

void start();
