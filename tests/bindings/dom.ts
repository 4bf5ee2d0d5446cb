// Import it first: React and Vue look for the document when they load.
import { Window } from 'happy-dom';

// Only what they need. A whole DOM environment would replace the AbortSignal and URL that real HTTP uses.
const window = new Window();
const { document, Element, SVGElement, HTMLElement } = window;
Object.assign(globalThis, { window, document, Element, SVGElement, HTMLElement });
globalThis.navigator ??= window.navigator as any;
