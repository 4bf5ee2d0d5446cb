/** What an element may hold. A string becomes a text node, and nothing in the panel is ever parsed as HTML. */
export type Child = Node | string | false | undefined;

const MAX_ITEMS = 50;
const MAX_VALUE_CHARS = 500;

/** A new element. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of children) if (child) made.append(child);
  return made;
}

/** Replaces an element's children only if they differ, so that a selection survives a redraw. */
export function fill(parent: HTMLElement, ...children: Child[]): void {
  const next = element('div', '', ...children);
  const [now, wanted] = [[...parent.childNodes], [...next.childNodes]];
  if (now.length === wanted.length && now.every((node, i) => node.isEqualNode(wanted[i]!))) return;
  parent.textContent = '';
  parent.append(...wanted);
}

/** The first items of a list that may be long. */
export function list<T>(items: readonly T[], show: (item: T) => Child[]): HTMLElement {
  if (!items.length) return element('p', 'muted', 'None.');
  const rest = items.length - MAX_ITEMS;
  return element(
    'ul',
    '',
    ...items.slice(0, MAX_ITEMS).map((item) => element('li', '', ...show(item))),
    rest > 0 && element('li', 'muted', `and ${rest.toLocaleString('en')} more`),
  );
}

/** Names with their values. */
export function facts(values: Readonly<Record<string, string | undefined>>): HTMLElement {
  const known = Object.entries(values).filter(([, value]) => value !== undefined);
  return element('dl', '', ...known.flatMap(([name, value]) => [element('dt', '', name), element('dd', '', value)]));
}

/** A value as JSON, cut short if it is long. */
export function json(value: unknown): HTMLElement {
  const text = JSON.stringify(value) ?? 'absent';
  return element('code', '', text.length > MAX_VALUE_CHARS ? `${text.slice(0, MAX_VALUE_CHARS)}…` : text);
}

/** The phrases that apply, on one line. */
export function phrases(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' · ');
}

/** A number with its noun. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** A size in the unit that suits it. */
export function size(bytes: number): string {
  const power = [1e3, 1e6, 1e9].filter((step) => bytes >= step).length;
  return `${Number((bytes / 1000 ** power).toFixed(1))} ${['B', 'kB', 'MB', 'GB'][power]!}`;
}

/** The time of day. */
export function clock(timeMs: number): string {
  return new Date(timeMs).toTimeString().slice(0, 8);
}
