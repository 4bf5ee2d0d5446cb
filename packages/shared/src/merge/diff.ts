/** The tokens of the base from `start` up to `end` give way to `added`. */
export interface Edit {
  start: number;
  end: number;
  readonly added: string[];
}

/** Two stretches that differ in more tokens than this are split, and the parts compared. */
const MAX_DISTANCE = 400;

/** The search stops after this many steps. What it has not compared by then counts as one large edit. */
export const MAX_STEPS = 4e7;

/**
 * The edits that turn `a` into `b`, in order, each as far left as it can stand and none touching the next. Beyond the
 * steps that it takes from `budget`, its work is linear.
 */
export function diff(a: readonly string[], b: readonly string[], budget = { steps: MAX_STEPS }): Edit[] {
  /** For each token of `a` that is kept, its position in `b` plus one. */
  const kept = new Int32Array(a.length);

  /** Keeps the equal tokens from these positions on if `keeps`, and gives the position in `a` after them. */
  const follow = (x: number, y: number, xEnd: number, yEnd: number, keeps?: boolean): number => {
    for (budget.steps--; x < xEnd && y < yEnd && a[x] === b[y++]; x++, budget.steps--) if (keeps) kept[x] = y;
    return x;
  };

  const compare = (x: number, y: number, xEnd: number, yEnd: number): void => {
    while (x < xEnd && y < yEnd && a[xEnd - 1] === b[yEnd - 1]) kept[--xEnd] = yEnd--;
    while (x < xEnd && y < yEnd && a[x] === b[y]) kept[x++] = ++y;
    if (x === xEnd || y === yEnd) return;

    // Myers's algorithm. `rounds[d][i]` is how far into `a` one gets by d changes, of which i are deletions.
    const rounds: number[][] = [];
    const startOf = (d: number, i: number): number =>
      d ? Math.max(i < d ? rounds[d - 1]![i]! : 0, i && rounds[d - 1]![i - 1]! + 1) : x;
    const advance = (d: number, i: number, keeps?: boolean): number => {
      const from = startOf(d, i);
      return follow(from, from - x + y + d - 2 * i, xEnd, yEnd, keeps);
    };
    for (let d = 0; d < MAX_DISTANCE; d++) {
      const round: number[] = (rounds[d] = []);
      for (let i = 0; i <= d; i++) {
        if (budget.steps < 0) return;
        if ((round[i] = advance(d, i)) < xEnd || round[i]! - x + y + d - 2 * i < yEnd) continue;
        for (; d; d--) {
          advance(d, i, true);
          if (i === d || startOf(d, i) !== rounds[d - 1]![i]) i--;
        }
        return;
      }
    }

    // Passages of `a` are tried from the middle outwards. Each is sought from where it would be if nothing had moved.
    // A passage that was rewritten has no match, and may use up only a share of the steps.
    const passageTokens = Math.min(xEnd - x, yEnd - y) < 100 ? 5 : 24;
    for (let parts = 2; parts < xEnd - x && parts * (yEnd - y) < MAX_STEPS / 8; parts *= 2) {
      for (let part = 1; part < parts; part += 2) {
        const from = x + Math.floor(((xEnd - x) * part) / parts);
        const expected = Math.min(from - x + y, yEnd);
        for (let tried = 0; tried < 2 * (yEnd - y) && budget.steps > 0; tried++) {
          const to = expected + (tried % 2 ? ~(tried >> 1) : tried >> 1);
          const end = from + passageTokens;
          if (to < y || follow(from, to, Math.min(end, xEnd), yEnd) < end) continue;
          compare(x, y, from, to);
          return compare(from, to, xEnd, yEnd);
        }
      }
    }
  };
  compare(0, 0, a.length, b.length);

  // Stretching each equal run backwards gathers a pasted passage, in which the search matches stray words.
  const edits: Edit[] = [];
  for (let x = a.length, y = b.length; ;) {
    while (x && y && a[x - 1] === b[y - 1]) [x, y] = [x - 1, y - 1];
    if (!x && !y) return edits.reverse();
    const end = x;
    while (x && !(kept[x - 1] && kept[x - 1]! <= y)) x--;
    edits.push({ start: x, end, added: b.slice(kept[x - 1] ?? 0, y) });
    y = kept[x - 1] ?? 0;
  }
}
