// A hook is not told which element shows its field. It takes the focused text box that holds the field's text for it.
import { EMPTY, filter, fromEvent, map, merge, of, switchMap, timer, type Observable } from 'rxjs';

type TextBox = HTMLInputElement | HTMLTextAreaElement;

/** How much text beside the caret is looked for, at most and at least. */
const CONTEXT_LENGTHS = [64, 32, 16, 8, 4];

/** Call it before a box's text is replaced, and its result afterwards: that puts the selection back at its words. */
export function keepSelection(before: unknown, after: unknown): (() => void) | undefined {
  const box = focusedBox(before);
  if (!box || box.selectionStart === null || typeof after !== 'string') return undefined;
  const { value: old, selectionStart, selectionEnd, selectionDirection } = box;
  let isDone = false;
  return () => {
    const { value } = box;
    if (!isDone && value === asShown(after)) {
      const [start, end] = [selectionStart, selectionEnd!].map((position) => movePosition(old, value, position));
      box.setSelectionRange(start!, end!, selectionDirection ?? undefined);
    }
    isDone = true;
  };
}

/** Whether an input method is composing in the box that shows `current()`. Replacing the text then would break it. */
export function composing(current: () => unknown): Observable<boolean> {
  if (typeof document === 'undefined') return EMPTY;
  const on = (type: string): Observable<Event> => fromEvent(document, type, { capture: true });
  return merge(
    on('compositionstart').pipe(
      filter(() => focusedBox(current()) !== undefined),
      map(() => true),
    ),
    merge(on('compositionend'), on('focusout')).pipe(map(() => false)),
    // The composed text reaches the hook after these events, in the same task.
  ).pipe(switchMap((isComposing) => (isComposing ? of(true) : timer(0).pipe(map(() => false)))));
}

/** Where a position in `before` lies in `after`. */
export function movePosition(before: string, after: string, position: number): number {
  if (after.startsWith(before.slice(0, position))) return position;
  if (after.endsWith(before.slice(position))) return after.length - (before.length - position);
  // The text has changed on both sides, so look for what stood next to the caret.
  for (const length of CONTEXT_LENGTHS) {
    for (const start of [Math.max(position - length, 0), position]) {
      const context = before.slice(start, start < position ? position : position + length);
      const found = after.indexOf(context);
      if (found >= 0 && found === after.lastIndexOf(context)) return found + position - start;
    }
  }
  return Math.min(position, after.length);
}

function focusedBox(value: unknown): TextBox | undefined {
  let element = typeof document === 'undefined' ? null : document.activeElement;
  while (element?.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
  const text = value ?? '';
  return typeof text === 'string' && (element as TextBox | null)?.value === asShown(text)
    ? (element as TextBox)
    : undefined;
}

function asShown(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}
