// An app with no bundler. Its address names the server and the token, by which tests tell the tabs apart.
/* global Landfall, document, location, window */
const { defineSchema, field, openClient } = Landfall;
const settings = new URLSearchParams(location.search);

const schema = defineSchema({
  version: 1,
  collections: {
    notes: { fields: { id: field.uuid(), text: field.text(), likes: field.integer().default(0) } },
    files: { fields: { id: field.integer(), content: field.text() } },
  },
});

function show(snapshot) {
  const list = document.querySelector('ul');
  list.textContent = '';
  for (const note of snapshot.rows) {
    const item = list.appendChild(document.createElement('li'));
    item.textContent = `${note.text} ${note.likes}${snapshot.isPending(note) ? ' pending' : ''}`;
  }
}

window.resets = 0;
window.opened = openClient({
  schema,
  url: settings.get('sync'),
  user: { id: 'u1', token: () => settings.get('token') },
  onReset: () => window.resets++,
}).then((db) => {
  window.db = db;
  db.status$.subscribe((status) => (window.syncStatus = status));
  db.collection('notes').query({ orderBy: 'text' }).watch().subscribe(show);
});
