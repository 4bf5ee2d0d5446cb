import { readFileSync } from 'node:fs';

const TICK_MS = 10;

/** The CPU time of a process and of its children, living and dead, from Linux's /proc. */
export function familyCpuMs(pid) {
  const ticksOf = (each) => {
    const fields = readFileSync(`/proc/${each}/stat`, 'utf8').split(') ')[1].split(' ');
    return fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks), 0);
  };
  try {
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
    return TICK_MS * [pid, ...children].reduce((sum, each) => sum + ticksOf(each), 0);
  } catch (error) {
    // A child has just ended, and its time has passed to the parent.
    return error.code === 'ENOENT' && !error.path.startsWith(`/proc/${pid}/`) ? familyCpuMs(pid) : NaN;
  }
}

/** The CPU time of all programs on the machine. */
export function machineCpuMs() {
  const [user, nice, system, , , interrupts, softInterrupts] = readFileSync('/proc/stat', 'utf8')
    .match(/\d+/g)
    .map(Number);
  return TICK_MS * (user + nice + system + interrupts + softInterrupts);
}
