import { median } from '../harness/stats.js';

/** Three significant digits, with commas. */
export const format = (value) => Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 4 });

/** Gives a function that looks up the samples of one measure. Its label says which contender that is. */
export function figuresOf({ scenarios }) {
  return (scenario, contender, measure = 'ms') => {
    const samples = scenarios[scenario]?.samples[contender]?.[measure];
    if (!samples) throw new Error(`There is no ${measure} for "${contender}". Run: npm run bench -- ${scenario}`);
    const [value, least, most] = [median(samples), Math.min(...samples), Math.max(...samples)];
    const unit = { Ms: 'ms', ms: 'ms', Mb: 'MB', Kb: 'kB' }[measure.slice(-2)];
    const spread = samples.length > 1 ? ` (${format(least)}–${format(most)})` : '';
    return { label: contender, value, least, most, text: `${format(value)} ${unit}${spread}` };
  };
}
