import type { Client } from 'landfall/client';
import { fromForm, toForm } from 'landfall/forms';
import * as react from 'landfall/react';
import * as vue from 'landfall/vue';
import { expectTypeOf } from 'vitest';
import { schema, type Thing } from '../things';

// Never run: ../types.test.ts compiles it, and an expected error that does not occur is an error too.

declare const db: Client<typeof schema>;
declare const row: Thing;
const things = db.collection('things');

const values = fromForm(schema, 'things', document.createElement('form'), { base: row });
expectTypeOf(values.count).toEqualTypeOf<number | undefined>();
await things.doc(row.id).update(values, { base: row });
await things.add(fromForm(schema, 'things', new FormData(), { create: true }));
// @ts-expect-error the form may lack a required field
await things.add(values);
// @ts-expect-error an unknown collection
fromForm(schema, 'people', {});
// @ts-expect-error an unknown field
fromForm(schema, 'things', {}, { textInputs: ['cost'] });

const strings = toForm(schema, 'things', row);
expectTypeOf(strings.price).toEqualTypeOf<string>();
expectTypeOf(strings.tags).toEqualTypeOf<string[]>();
expectTypeOf(strings.secret).toEqualTypeOf<string | undefined>();
expectTypeOf(toForm(schema, 'things', { count: 1 })).toEqualTypeOf<{ count: string }>();
fromForm(schema, 'things', strings);

const [note, setNote] = react.useField(things.doc(row.id), 'note');
expectTypeOf(note).toEqualTypeOf<string | null | undefined>();
// @ts-expect-error a number for a text
setNote(1);
// @ts-expect-error an unknown field
react.useField(things.doc(row.id), 'body');
expectTypeOf(vue.useField(() => things.doc(row.id), 'count').value).toEqualTypeOf<number | undefined>();
expectTypeOf(react.useQuery(things.query(), { keepPrevious: true }).isPrevious).toEqualTypeOf<boolean>();
