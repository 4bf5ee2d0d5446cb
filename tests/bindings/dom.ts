// Import this file first: React and Vue look for the document when they load.
// fake-indexeddb comes before the window, or it would put its classes there, where the client does not look.
import 'fake-indexeddb/auto';
import { Window } from 'happy-dom';

// Only what they need. A whole DOM environment would replace the AbortSignal and URL that real HTTP uses.
const window = new Window();
const { document, Element, SVGElement, HTMLElement } = window;
Object.assign(globalThis, { window, document, Element, SVGElement, HTMLElement });
globalThis.navigator ??= window.navigator as any;
