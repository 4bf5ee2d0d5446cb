const HELP = {
  pushes_total: 'Push requests.',
  writes_committed_total: 'Writes committed.',
  writes_grouped_total: 'Writes committed by a transaction that was open to those of other pushes.',
  writes_refused_total: 'Writes refused with a receipt.',
  writes_replayed_total: 'Repeated writes answered from their receipts.',
  write_retries_total: 'Transactions run again after a serialization failure or a deadlock.',
  pulls_total: 'Pull requests.',
  pull_snapshots_total: 'Database snapshots read for pulls.',
  pull_answers_shared_total: 'Pulls that took their rows from the answer to another.',
  pulls_judged_in_memory_total: 'Pulls read from a snapshot that all users share, with no statement of their own.',
  pull_wakes_total: 'Held pulls woken by a change.',
  reconciliations_total: 'Ranges compared by digest because the change log could not serve.',
  request_errors_total: 'Requests answered with a status of 400 or more.',
  held_pulls: 'Pulls that are held now.',
};

/** What one process has done since it started. */
export type Counters = Record<keyof typeof HELP, number>;

/** Counters at zero. */
export function newCounters(): Counters {
  return Object.fromEntries(Object.keys(HELP).map((name) => [name, 0])) as Counters;
}

/** The counters in Prometheus's text format. */
export function toPrometheus(counters: Counters): string {
  const lines = Object.entries(HELP).flatMap(([name, help]) => [
    `# HELP landfall_${name} ${help}`,
    `# TYPE landfall_${name} ${name.endsWith('_total') ? 'counter' : 'gauge'}`,
    `landfall_${name} ${counters[name as keyof Counters]}`,
  ]);
  return `${lines.join('\n')}\n`;
}
