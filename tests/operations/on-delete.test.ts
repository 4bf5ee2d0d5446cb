import { modelOf } from '@landfall/shared';
import { defineSchema, field, one, type Relation } from 'landfall';
import { expect, test } from 'vitest';
import { pullProblems } from '../../packages/server/src/changes/pull-check';
import { draftSchema, toSchema } from '../../packages/server/src/cli/introspect/draft';
import { renderSchema } from '../../packages/server/src/cli/introspect/render';
import { survey } from '../../packages/server/src/cli/introspect/survey';
import { withConnection } from '../../packages/server/src/connections/connection';
import { diagnose } from '../../packages/server/src/database/diagnose';
import { freshDatabase, type TestDatabase } from '../support/postgres';
import { doctor } from './notes';

const DDL = `
  CREATE TABLE folders (id int PRIMARY KEY, team int NOT NULL, "deletedAt" timestamptz, UNIQUE (team, id));
  CREATE TABLE files (
    id int PRIMARY KEY, team int NOT NULL, loose int, shared int,
    home_id int NOT NULL REFERENCES folders ON DELETE CASCADE,
    pin_id int REFERENCES folders ON DELETE SET NULL,
    lock_id int REFERENCES folders ON DELETE RESTRICT,
    stuck_id int NOT NULL REFERENCES folders ON DELETE SET NULL,
    copy_id int REFERENCES files ON DELETE CASCADE
  )`;
const sharedKey = (columns = '') =>
  `ALTER TABLE files DROP CONSTRAINT IF EXISTS shared,
     ADD CONSTRAINT shared FOREIGN KEY (team, shared) REFERENCES folders (team, id) ON DELETE SET NULL ${columns}`;

const [id, optional] = [field.integer(), field.integer().nullable()];
const fields = { id, team: id, home_id: id, pin_id: optional, lock_id: optional, loose: optional, shared: optional };
const to = (link: Relation['link'], onDelete?: Relation['onDelete']) => one('folders', link, { onDelete });

async function start() {
  const database = await freshDatabase();
  await database.sql(DDL);
  return database;
}

function aboutDeletes({ problems, warnings }: Awaited<ReturnType<typeof doctor>>) {
  const lines = [...problems.map((line) => `Problem: ${line}`), ...warnings.map((line) => `Warning: ${line}`)];
  return lines.filter((line) => line.includes('onDelete'));
}

async function findings({ sequelize }: TestDatabase, relations: Record<string, Relation>, models = {}) {
  const collections = { folders: { fields: { id, team: id } }, files: { fields, relations } };
  const schema = modelOf(defineSchema({ version: 1, collections }));
  return aboutDeletes(await withConnection(sequelize, (db) => diagnose(db, { schema, models }, pullProblems)));
}

test('introspect writes what each foreign key does, and doctor agrees with it', async () => {
  const { sequelize } = await start();
  const draft = draftSchema(await withConnection(sequelize, survey));
  expect(renderSchema(draft).match(/\w+: one\(.*/g)).toEqual([
    "home: one('folders', { home_id: 'id' }, { onDelete: 'cascade' }),",
    "pin: one('folders', { pin_id: 'id' }, { onDelete: 'set null' }),",
    "lock: one('folders', { lock_id: 'id' }),",
    "stuck: one('folders', { stuck_id: 'id' }),",
    "copy: one('files', { copy_id: 'id' }, { onDelete: 'cascade' }),",
  ]);
  expect(aboutDeletes(await doctor(sequelize, toSchema(draft)))).toEqual([]);
});

test('doctor reports an option that the database does not bear out', async () => {
  const relations = {
    pin: to({ pin_id: 'id' }, 'cascade'),
    lock: to({ lock_id: 'id' }, 'set null'),
    either: to([{ home_id: 'id' }, { loose: 'id' }], 'cascade'),
    other: one('files', { home_id: 'id' }, { onDelete: 'cascade' }),
  };
  expect(await findings(await start(), relations)).toEqual([
    expect.stringMatching(
      /^Problem: .*files.pin has onDelete: 'cascade', but .*files_pin_id_fkey has ON DELETE SET NULL/,
    ),
    expect.stringMatching(/^Problem: .*files.lock .* ON DELETE RESTRICT/),
    expect.stringMatching(/^Problem: .*files.either .* no such foreign key on loose\./),
    expect.stringMatching(/^Problem: .*files.other .* no such foreign key on home_id\./),
  ]);
});

test('doctor suggests the option where it would be true and no other relation has it', async () => {
  const database = await start();
  const [home, pin] = [to({ home_id: 'id' }), to({ pin_id: 'id' })];
  const either = to([{ home_id: 'id' }, { pin_id: 'id' }]);
  expect(await findings(database, { home, pin, either, lock: to({ lock_id: 'id' }) })).toEqual([
    expect.stringMatching(/^Warning: .*files.home .* Add { onDelete: 'cascade' }/),
    expect.stringMatching(/^Warning: .*files.pin .* Add { onDelete: 'set null' }/),
  ]);
  expect(await findings(database, { home, twin: to({ home_id: 'id' }, 'cascade') })).toEqual([]);
});

test('a key of several columns must clear just the nullable ones', async ({ skip }) => {
  const database = await start();
  const relations = { folder: to({ shared: 'id', team: 'team' }, 'set null') };
  const introspected = async () => renderSchema(draftSchema(await withConnection(database.sequelize, survey)));
  await database.sql(sharedKey());
  expect(await findings(database, relations)).toEqual([
    expect.stringContaining('clears team, shared, while devices clear the nullable shared'),
  ]);
  expect(await introspected()).toContain("{ team: 'team', shared: 'id' }),");

  const [{ server_version_num }] = await database.sql('SHOW server_version_num');
  skip(server_version_num < 150_000, 'SET NULL takes columns from PostgreSQL 15 on');
  await database.sql(sharedKey('(shared)'));
  expect(await findings(database, relations)).toEqual([]);
  expect(await introspected()).toContain("{ team: 'team', shared: 'id' }, { onDelete: 'set null' }),");
});

test('a soft delete fires no foreign key', async () => {
  const database = await start();
  const options = { paranoid: true, createdAt: false, updatedAt: false };
  const models = { folders: database.sequelize.define('folders', {}, options) };
  const relations = { home: to({ home_id: 'id' }, 'cascade'), pin: to({ pin_id: 'id' }) };
  expect(await findings(database, relations, models)).toEqual([
    expect.stringMatching(/^Warning: .*files.home .* the model for folders is paranoid/),
  ]);
});
