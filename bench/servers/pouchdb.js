import express from 'express';
import expressPouchDb from 'express-pouchdb';
import PouchDB from 'pouchdb-node';
import { reportTo, servePage } from './common.js';

const app = express();
app.get('/page/*', servePage);
// The leanest mode: no authentication, validation or log.
app.use('/db', expressPouchDb(PouchDB.defaults({ prefix: `${process.argv[2]}/` }), { mode: 'minimumForPouchDB' }));
const server = app.listen(0, '127.0.0.1', () => reportTo(server));
