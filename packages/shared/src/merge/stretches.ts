/**
 * The text with both sides' edits, where each side has changed one stretch and white space lies between the two. That
 * is what typing makes, and it takes a tenth of the code of merging by words, so a device previews with it.
 */
export function mergeStretches(base: string, ...sides: [string, string]): string | undefined {
  const [first, second] = sides
    .map((text) => {
      let [start, end] = [0, base.length];
      const growth = text.length - end;
      while (start < end && base[start] === text[start]) start++;
      while (end > start && end + growth > start && base[end - 1] === text[end - 1 + growth]) end--;
      return { text, start, end, growth };
    })
    .sort((a, b) => a.start - b.start);
  const { start, text } = second!;
  if (!/\s/.test(base.slice(first!.end, start))) return undefined;
  return first!.text.slice(0, start + first!.growth) + text.slice(start);
}
