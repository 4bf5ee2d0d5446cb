import { openClient } from 'landfall/client';
import * as react from 'landfall/react';
import * as vue from 'landfall/vue';
import { createElement } from 'react';
import { createRoot } from 'react-dom/client';
import { createApp, h, vModelText, withDirectives } from 'vue';
import { shop } from '../../support/shop';

const settings = new URLSearchParams(location.search);
const db = await openClient({ schema: shop, url: settings.get('server')!, user: { id: 'ada', token: () => 'ada' } });
const doc = db.collection('products').doc(settings.get('id')!);
const main = document.querySelector('main')!;

function ReactNote() {
  const [note, setNote] = react.useField(doc, 'note');
  return createElement('textarea', { value: note ?? '', onChange: (event: any) => setNote(event.target.value) });
}

// What the compiler makes of <textarea v-model="note" />.
const VueNote = {
  setup() {
    const note = vue.useField(doc, 'note');
    const props = { 'onUpdate:modelValue': (value: string) => (note.value = value) };
    return () => withDirectives(h('textarea', props), [[vModelText, note.value]]);
  },
};

if (settings.get('framework') === 'React') createRoot(main).render(createElement(ReactNote));
else createApp(VueNote).mount(main);
Object.assign(window, { app: { db, doc } });
