import { diff, type Edit } from './diff';
import { tokensOf } from './tokens';

/** One side's edit. Among repeated tokens, it would give the same text up to `slack` tokens further right. */
interface PlacedEdit extends Edit {
  readonly side: number;
  slack: number;
}

const NEAR_TOKENS = 40;

/** The text with both sides' edits, or `undefined` if they conflict. */
export function mergeWords(baseText: string, ...sides: [string, string]): string | undefined {
  const base = tokensOf(baseText);
  const edits = sides
    .flatMap((text, side) => diff(base, tokensOf(text)).map((edit, i, all) => place(base, edit, side, all[i + 1])))
    // Old engines do not sort stably, so no two edits may compare equal.
    .sort((p, q) => p.start - q.start || p.end - q.end || p.side - q.side);
  const touched = new Set(edits.flatMap(({ start, end, added }) => base.slice(start, end).concat(added)));
  const isFixed = (token: string): unknown => token.trim() && !touched.has(token);
  const merged: string[] = [];
  /** Which side added each word, in the present run of neighbouring edits. */
  const adders = new Map<string, number>();
  let [done, reach] = [0, 0];
  const keepUpTo = (end: number): void => {
    while (done < end) merged.push(base[done++]!);
  };
  for (let i = 0; i < edits.length; i++) {
    const [last, edit, next] = [edits[i - 1], edits[i]!, edits[i + 1]];
    const { added, side } = edit;
    const isShared = next?.start === edit.start && next.end === edit.end && next.added.join('') === added.join('');
    // Edits to neighbouring words may both claim the space between them.
    if (edit.start < done && edit.slack && !base[edit.start]!.trim()) slide(edit, 1);
    if (edit.start < done || (last && last.side !== side && mayOverlap(last, edit))) return undefined;

    // A word that both sides add may be one insertion, which their other edits make look like two. It is two for
    // certain only if a word that nobody touched, or a long stretch, stands between.
    if (edit.start > reach + NEAR_TOKENS || base.slice(reach, edit.start).some(isFixed)) adders.clear();
    for (const token of isShared ? [] : added) {
      if (token.trim() && adders.get(token) === 1 - side) return undefined;
      adders.set(token, side);
    }
    keepUpTo(edit.start);
    for (const token of added) merged.push(token);
    done = edit.end;
    reach = Math.max(reach, done + edit.slack);
    if (isShared) i++;
  }
  keepUpTo(base.length);
  // Edits that touch must not fuse two words or two characters into one that nobody wrote.
  const text = merged.join('');
  return tokensOf(text).every((token, i) => token === merged[i]) ? text : undefined;
}

/** Whether, with `first` further right, they are two insertions at one place, or a word is both deleted and changed. */
function mayOverlap(first: PlacedEdit, second: Edit): boolean {
  const reach = first.end + first.slack;
  if (second.start === second.end) return first.start === first.end && second.start <= reach;
  return !first.added.length && second.added.length > 0 && second.start < reach;
}

/** Finds the slack of an insertion or a deletion. One that can be read as whole lines is read so. */
function place(base: readonly string[], edit: Edit, side: number, next?: Edit): PlacedEdit {
  const { start, end, added } = edit;
  const placed = { ...edit, side, slack: 0 };
  if (start < end && added.length) return placed;
  const moved = start < end ? base.slice(start, end) : added;
  const limit = next ? next.start - 1 : base.length;
  while (end + placed.slack < limit && base[end + placed.slack] === moved[placed.slack % moved.length]) placed.slack++;
  const toLine = !start && isLineEnd(moved[moved.length - 1]!) ? 0 : moved.findIndex(isLineEnd);
  if (toLine >= 0 && toLine <= placed.slack) {
    slide(placed, toLine);
    if (start < end) placed.slack = Math.min(placed.slack, start ? 1 : 0);
  }
  return placed;
}

function slide(edit: PlacedEdit, by: number): void {
  for (const token of edit.added.splice(0, by)) edit.added.push(token);
  edit.start += by;
  edit.end += by;
  edit.slack -= by;
}

function isLineEnd(token: string): boolean {
  return token.endsWith('\n');
}
