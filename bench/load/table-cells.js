// How the page's tables write figures and name things.

export const figure = (value) => value.toLocaleString('en', { maximumSignificantDigits: value < 100 ? 2 : 3 });
export const count = (value) => value.toLocaleString('en');
export const ms = (value) => (value < 1000 ? `${figure(value)} ms` : `${figure(value / 1000)} s`);
export const kilobytes = (bytes) => `${figure(bytes / 1e3)} kB`;
export const megabytes = (bytes) => `${figure(bytes / 1e6)} MB`;
export const percent = (share) => `${Math.round(100 * share)}%`;

export const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

export const CONTENDERS = {
  floor: 'Floor',
  team: 'Rule by team',
  user: 'Rule by user',
  membership: 'Rule through memberships',
  include: 'Include, model and hook',
};

/** The step of a search with the highest rate that was kept up, if any. */
export const bestStep = ({ steps, perSecond }) => steps.find((step) => step.perSecond === perSecond);
