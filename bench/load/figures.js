/** The value that the share `fraction` of `values` does not exceed. */
export function percentile(values, fraction) {
  return values.toSorted((a, b) => a - b)[Math.ceil(fraction * values.length) - 1];
}

export function spreadOf(values) {
  const at = (fraction) => percentile(values, fraction);
  return { p50: at(0.5), p95: at(0.95), p99: at(0.99), max: at(1) };
}

/** The share of one core that each party took, and all other programs, from what `Rig.during` gave. */
export function coresOf({ serverMs, databaseMs, generatorMs, othersMs, elapsedMs }) {
  const [server, database, generator, others] = [serverMs, databaseMs, generatorMs, othersMs].map(
    (ms) => Math.max(ms, 0) / elapsedMs,
  );
  return { server, database, generator, others };
}
