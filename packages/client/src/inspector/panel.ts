import { counted, element, fill, phrases } from './dom';
import { current, sectionsOf, type Section, type Subject } from './sections';
import { addStyles } from './styles';

/** An element, with the function that brings it up to date. */
export interface Part {
  readonly host: HTMLElement;
  readonly draw: () => void;
}

/** The whole panel. It lives in a shadow root, so that its styles and the page's stay apart. */
export function createPanel(subject: Subject, layout: { isFloating: boolean; isOpen: boolean }): Part {
  const { db, traffic, offline } = subject;
  const parts = [
    switchPart('Go offline', {
      hint: () => 'Writes wait on this device, across reloads too.',
      isOn: () => offline.isOn,
      set: (isOn) => offline.set(isOn),
    }),
    switchPart('Drop the next response', {
      hint: () =>
        traffic.dropped
          ? `${counted(traffic.dropped, 'response')} dropped so far.`
          : 'The server commits the next write, but its answer is lost. It still counts once.',
      isOn: () => traffic.dropsNext,
      set(isOn) {
        traffic.dropsNext = isOn;
        // Only the tab that does the networking sees the response, and this takes it over.
        if (isOn && !offline.isOn) db.resume();
      },
    }),
    ...sectionsOf(subject).map(sectionPart),
  ];
  const brief = (): string => {
    const { connection, pending, problems } = current(db.status$);
    const state = offline.isOn ? 'paused' : connection;
    return phrases(state, pending > 0 && `${pending} waiting`, problems > 0 && `${problems} refused`);
  };
  const drawParts = (): void => parts.forEach(({ draw }) => draw());
  const panel = folding(
    layout.isFloating ? 'Landfall' : 'Inspector',
    brief,
    element('div', '', ...parts.map(({ host }) => host)),
    drawParts,
  );
  panel.host.className = layout.isFloating ? 'panel floating' : 'panel';
  panel.host.open = layout.isOpen;
  panel.draw();

  const host = document.createElement('landfall-inspector');
  const root = host.attachShadow({ mode: 'open' });
  addStyles(root);
  root.append(panel.host);
  return { host, draw: panel.draw };
}

function sectionPart({ title, brief, body }: Section): Part {
  const content = element('div', 'content');
  const part = folding(title, brief, content, () => fill(content, body()));
  part.host.setAttribute('aria-label', title);
  return part;
}

/** Content that is drawn only while it is unfolded. */
function folding(
  title: string,
  brief: () => string,
  content: HTMLElement,
  drawContent: () => void,
): Part & { readonly host: HTMLDetailsElement } {
  const note = element('span', 'muted');
  const host = element('details', '', element('summary', '', element('b', '', title), note), content);
  const draw = (): void => {
    fill(note, brief());
    if (host.open) drawContent();
  };
  host.addEventListener('toggle', draw);
  return { host, draw };
}

function switchPart(label: string, state: { hint(): string; isOn(): boolean; set(isOn: boolean): void }): Part {
  const hint = element('p', 'muted');
  const input = element('input', '');
  input.type = 'checkbox';
  input.setAttribute('role', 'switch');
  input.setAttribute('aria-label', label);
  input.addEventListener('change', () => state.set(input.checked));
  return {
    host: element('label', '', element('div', '', element('b', '', label), hint), input),
    draw() {
      input.checked = state.isOn();
      fill(hint, state.hint());
    },
  };
}
