import { invalid, quote } from '@landfall/shared';
import type { CollectionName, Schema } from '@landfall/shared';
import { Observable } from 'rxjs';
import type { DocRef } from '../api/doc';
import type { Doc } from '../api/types';
import { docFeed, type Feed, type Skippable } from './feeds';
import { FieldEditor, type FieldState } from './field-editor';
import { composing } from './text-box';

const NO_FIELD: FieldState = {
  value: undefined,
  editor: {
    set() {
      throw invalid('useField has no row to write to. Disable the input while its reference is null.');
    },
  },
};

/** The states of one field of a row. Throws `invalid` for a name that is no field. */
export function fieldFeed<S extends Schema, N extends CollectionName<S>>(
  ref: Skippable<Doc<S, N>>,
  name: string,
): Feed<FieldState> {
  const rows = docFeed(ref);
  if (!ref) return { identity: rows.identity, initial: NO_FIELD, values: new Observable() };
  const doc = ref as unknown as DocRef;
  const { collection, engine } = doc.internals();
  const field = collection.fields.get(name);
  if (!field) throw invalid(`${collection.name} has no field ${quote(name)} for useField.`);
  const editor = new FieldEditor(field, engine.cache.context, (value, base) =>
    doc.update({ [name]: value }, { coalesce: true, base }),
  );
  const values = new Observable<FieldState>((subscriber) => {
    subscriber.add(rows.values.subscribe(({ row, error }) => editor.follow(row as never, error)));
    subscriber.add(composing(() => editor.states.value.value).subscribe((isOn) => editor.hold(isOn)));
    subscriber.add(() => editor.hold(false));
    return editor.states.subscribe(subscriber);
  });
  return { identity: () => [...rows.identity(), name], initial: editor.states.value, values };
}
