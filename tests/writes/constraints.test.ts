import { defineMutators, defineSchema, field } from 'landfall';
import { DataTypes } from 'sequelize';
import { expect, test } from 'vitest';
import { openDevice } from '../support/device';
import { freshDatabase } from '../support/postgres';
import { startServer } from '../support/server';
import { refused } from './support';

const text = () => field.text().nullable();
const whole = () => field.integer().nullable();
const schema = defineSchema({
  version: 1,
  collections: {
    parts: {
      fields: {
        id: field.integer(),
        code: text().column('part_code'),
        lateCode: text(),
        parent: whole(),
        lateParent: whole(),
        weight: whole(),
        label: text(),
        price: field.decimal().nullable(),
      },
    },
  },
});

const DDL = `
  CREATE TABLE parts (
    id int PRIMARY KEY, part_code varchar(5), "lateCode" text UNIQUE DEFERRABLE INITIALLY DEFERRED,
    parent int REFERENCES parts, "lateParent" int REFERENCES parts DEFERRABLE INITIALLY DEFERRED,
    weight smallint CHECK (weight > 0), label text, price numeric(4, 2)
  );
  CREATE UNIQUE INDEX ON parts (lower(part_code));
  INSERT INTO parts (id, part_code, "lateCode", parent, label) VALUES (1, 'taken', 'taken', NULL, ''), (2, NULL, NULL, 1, '')`;

const violations = [
  ['already-exists', { code: 'TAKEN' }],
  ['already-exists', { lateCode: 'taken' }],
  ['invalid', { parent: 99 }],
  ['invalid', { lateParent: 99 }],
  ['invalid', { weight: -1 }],
  ['invalid', { label: null }],
  ['invalid', { code: 'too long' }],
  ['invalid', { weight: 40_000 }],
  ['invalid', { price: '100' }],
] as const;

const mutators = defineMutators(schema, {
  put: (tx, { id, data }: { id: number; data: object }) => tx.collection('parts').doc(id).set(data, { merge: true }),
});

test.each(['SQL', 'a model'])('written with %s, each violation names its field and quotes no SQL', async (way) => {
  const database = await freshDatabase();
  const { INTEGER, STRING, DECIMAL } = DataTypes;
  const attributes = { lateCode: STRING, parent: INTEGER, lateParent: INTEGER, weight: INTEGER, label: STRING };
  const parts = database.sequelize.define(
    'part',
    { ...attributes, price: DECIMAL, sku: { type: STRING, field: 'part_code' } },
    { timestamps: false },
  );
  const server = await startServer(schema, { database, ddl: DDL, mutators, models: way === 'SQL' ? {} : { parts } });
  await server.sql('ALTER TABLE parts ALTER label SET NOT NULL');
  const before = await server.sql('TABLE parts ORDER BY id');
  const { db } = await openDevice(server, { mutators });
  const collection = db.collection('parts');

  let id = 100;
  for (const [code, values] of violations) {
    const data = { label: '', ...values };
    const writes = [
      () => collection.doc(++id).create(data),
      () => collection.doc(2).update(values),
      () => db.mutate.put({ id: ++id, data }),
      () =>
        db.batch((batch) =>
          [{ label: '' }, data, { label: '' }].forEach((row) => batch.set(collection.doc(++id), row)),
        ),
    ];
    for (const write of writes) {
      const error = await refused(write());
      expect([error.code, Object.keys(error.fields!)], `${write} ${error}`).toEqual([code, Object.keys(values)]);
      expect(error.message).not.toMatch(/INSERT|UPDATE|violates|constraint|part_code|taken/);
    }
  }
  expect(await refused(collection.doc(1).create({ label: '' }))).toMatchObject({
    code: 'already-exists',
    fields: { id: expect.any(String) },
  });
  expect(await refused(collection.doc(1).delete())).toMatchObject({
    code: 'invalid',
    message: expect.stringContaining('other rows still refer to it'),
  });
  expect(await server.sql('TABLE parts ORDER BY id')).toEqual(before);
  expect(server.errors).toEqual([]);
});

test('a deferred constraint is judged at the end of each write, not of each operation or each push', async () => {
  const server = await startServer(schema, { ddl: DDL });
  const { db } = await openDevice(server);
  const parts = db.collection('parts');
  db.pause();
  const together = await db.batch((batch) => {
    batch.create(parts.doc(10), { lateParent: 11 });
    batch.create(parts.doc(11), {});
  });
  const early = await parts.doc(20).create({ lateParent: 21 });
  const late = await parts.doc(21).create({});
  db.resume();
  await Promise.all([together.server, late.server]);
  expect(await refused(early)).toMatchObject({ code: 'invalid' });
});
