import { expect, test } from 'vitest';
import { defineSchema, many, one } from './define';
import { field } from './field';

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
])('refuses a collection that contradicts itself: %#', (notes, message) => {
  expect(() => defineSchema({ version: 1, collections: { notes: notes as any } })).toThrow(message);
});

test('refuses a version that is not a whole number from 1', () => {
  expect(() => defineSchema({ version: 0, collections: {} })).toThrow('version');
});
