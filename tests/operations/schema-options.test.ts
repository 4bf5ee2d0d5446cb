import { modelOf } from '@landfall/shared';
import { defineSchema, field, one, type Field, type Relation } from 'landfall';
import { expect, test } from 'vitest';
import { Structure } from '../../packages/server/src/changes/structure';
import { withConnection } from '../../packages/server/src/connections/connection';
import { describe } from '../../packages/server/src/database/describe';
import { startServer } from '../support/server';
import { doctor } from './notes';

function notesWith(body: Field, onDelete?: Relation['onDelete']) {
  const fields = { id: field.integer(), up: field.integer().nullable(), body };
  const relations = { parent: one('notes', { up: 'id' }, { onDelete }) };
  return defineSchema({ version: 1, collections: { notes: { fields, relations } } });
}

test('adding merge and onDelete leaves cursors valid and triggers as they are', async () => {
  const [before, after] = [notesWith(field.text()), notesWith(field.text({ merge: 'words' }), 'cascade')];
  const ddl = 'CREATE TABLE notes (id int PRIMARY KEY, up int REFERENCES notes ON DELETE CASCADE, body text NOT NULL)';
  const { sequelize } = (await startServer(before, { ddl })).database;
  const signatureOf = async (schema: typeof before) => {
    const { tables } = await withConnection(sequelize, (db) => describe(db, modelOf(schema)));
    const structure = new Structure(sequelize, tables, { warn: expect.fail, failure: expect.fail });
    return structure.signature().finally(() => structure.close());
  };
  expect(await signatureOf(after)).toBe(await signatureOf(before));
  expect(await signatureOf(notesWith(field.text().nullable()))).not.toBe(await signatureOf(before));
  expect((await doctor(sequelize, after)).problems).toEqual([]);
});
