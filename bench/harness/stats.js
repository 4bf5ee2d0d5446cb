export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The milliseconds that `work` takes. */
export async function timed(work) {
  const startMs = performance.now();
  await work();
  return performance.now() - startMs;
}

/** The median time of `work` on each item, one after the other. */
export async function medianTime(items, work) {
  const times = [];
  for (const item of items) times.push(await timed(() => work(item)));
  return median(times);
}
