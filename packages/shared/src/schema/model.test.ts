import { expect, test } from 'vitest';
import { defineSchema, many, one } from './define';
import { field } from './field';
import { modelOf } from './model';

const id = field.uuid();

test.each([
  [{ fields: { name: field.text() } }, 'The key of notes names "id", which is not a field'],
  [{ fields: { id: id.nullable() } }, 'none of them nullable'],
  [{ fields: { id: field.json() } }, 'cannot use id, a field of kind json'],
  [{ fields: { id, name: 'text' } }, 'notes.name is not a field'],
  [{ fields: { id, OR: field.text() } }, 'notes.OR has a reserved name'],
  [{ fields: { id, size: field.integer().default(1.5) } }, 'notes.size: expected a whole number'],
  [{ fields: { id, grid: field.array(field.array(field.text())) } }, 'notes.grid nests arrays'],
  [
    { fields: { id, a: field.text().column('x'), b: field.text().column('x') } },
    'notes.a and notes.b share the column "x"',
  ],
  [{ fields: { id }, conflicts: 'newest' }, 'notes.conflicts must be'],
  [{ fields: { id }, keys: ['id'] }, 'notes has no option "keys"'],
  [
    { fields: { id }, relations: { tags: many('tags', { id: 'noteId' }) } },
    'leads to "tags", which is not a collection',
  ],
  [{ fields: { id }, relations: { parent: one('notes', { parentId: 'id' }) } }, 'notes.parent names "parentId"'],
  [{ fields: { id }, relations: { id: one('notes', { id: 'id' }) } }, 'needs a name of its own'],
  [
    { fields: { id, body: field.text({ merge: 'keys' as any }) } },
    "notes.body cannot merge so. A text field takes 'words'",
  ],
  [{ fields: { id, meta: field.json({ merge: true as any }) } }, 'notes.meta cannot merge so'],
  [{ fields: { id, tags: field.array(field.text({ merge: 'words' })) } }, 'notes.tags cannot merge so'],
  [{ fields: { id: field.text({ merge: 'words' }) } }, 'The key of notes cannot use id, a field that merges'],
  [
    { fields: { id, up: id }, relations: { parent: one('notes', { up: 'id' }, { onDelete: 'CASCADE' as any }) } },
    "notes.parent cannot have that onDelete. Only one() takes it, as 'cascade' or 'set null'",
  ],
  [
    { fields: { id, up: id }, relations: { children: { ...many('notes', { id: 'up' }), onDelete: 'cascade' } } },
    'notes.children cannot have that onDelete',
  ],
  [
    {
      fields: { id, a: id.nullable(), b: id },
      relations: { parent: one('notes', [{ a: 'id' }, { b: 'id' }], { onDelete: 'set null' }) },
    },
    'notes.parent cannot set null: b must be nullable',
  ],
])('refuses a collection that contradicts itself: %#', (notes, message) => {
  expect(() => defineSchema({ version: 1, collections: { notes: notes as any } })).toThrow(message);
});

test('refuses a version that is not a whole number from 1', () => {
  expect(() => defineSchema({ version: 0, collections: {} })).toThrow('version');
});

test('resolves merge and onDelete, also where only part of a link is nullable', () => {
  const fields = {
    id,
    team: id,
    up: id.nullable(),
    body: field.text({ merge: 'words' }).nullable(),
    meta: field.json({ merge: 'keys' }),
  };
  const relations = { parent: one('notes', { team: 'team', up: 'id' }, { onDelete: 'set null' }) };
  const notes = modelOf(defineSchema({ version: 1, collections: { notes: { fields, relations } } })).collections.get(
    'notes',
  )!;
  expect(['id', 'body', 'meta'].map((name) => notes.fields.get(name)!.merge)).toEqual([undefined, 'words', 'keys']);
  expect(notes.relations.get('parent')!.onDelete).toBe('set null');
});
