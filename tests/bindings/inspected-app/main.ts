import { increment } from 'landfall';
import { openClient } from 'landfall/client';
import { mountInspector } from 'landfall/inspector';
import { shop } from '../../support/shop';

const url = new URLSearchParams(location.search).get('server')!;
const db = await openClient({ schema: shop, url, user: { id: 'ada', token: () => 'ada' } });
const unmount = mountInspector(db, { open: true });
Object.assign(window, { app: { db, products: db.collection('products'), increment, mountInspector, unmount } });
