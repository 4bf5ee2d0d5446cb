// What a process and its descendants use, from Linux's /proc.
import { readFileSync } from 'node:fs';

const TICK_MS = 10;

/** Gives nothing for a process that has just ended. */
function read(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch (error) {
    if (error.code === 'ENOENT' || error.code === 'ESRCH') return '';
    throw error;
  }
}

const sum = (values) => values.reduce((total, value) => total + Number(value), 0);

export function familyOf(pid) {
  const children = read(pid, `task/${pid}/children`).match(/\d+/g) ?? [];
  return [pid, ...children.map(Number).flatMap(familyOf)];
}

/** Includes the time of children that have ended. */
export function cpuMsOf(pids) {
  const ticksOf = (pid) => read(pid, 'stat').split(') ')[1]?.split(' ').slice(11, 15) ?? [];
  return TICK_MS * sum(pids.flatMap(ticksOf));
}

/** In bytes. RSS counts a page once for each process that shares it, and PSS once in all. */
export function memoryOf(pids) {
  const reports = pids.map((pid) => read(pid, 'smaps_rollup'));
  const bytesOf = (pattern) => 1024 * sum(reports.map((report) => report.match(pattern)?.[1] ?? 0));
  return { pss: bytesOf(/^Pss:\s+(\d+)/m), rss: bytesOf(/^Rss:\s+(\d+)/m) };
}
