const WIDTH = 820;
const ROW_HEIGHT = 24;
const TOP = 56;
const PLOT = { left: 400, right: 770 };

const x = (ratio, [low, high]) =>
  Math.round(PLOT.left + ((PLOT.right - PLOT.left) * (Math.log10(ratio) - low)) / (high - low));

export const times = (ratio) => `${Number(ratio.toPrecision(ratio < 1 ? 2 : 3))}×`;

/** A bar for each comparison, on a logarithmic scale from 1×, with a tick at its target. */
export function chart(rows) {
  const logs = rows.map(({ ratio }) => Math.log10(ratio));
  const scale = [Math.floor(Math.min(...logs, -1)), Math.ceil(Math.max(...logs, 1))];
  const bottom = TOP + rows.length * ROW_HEIGHT;
  const even = x(1, scale);
  const grid = Array.from({ length: scale[1] - scale[0] + 1 }, (_, i) => {
    const ratio = 10 ** (scale[0] + i);
    return `<path d="M${x(ratio, scale)} ${TOP}V${bottom}" stroke="${ratio === 1 ? '#555' : '#ddd'}"/>
<text x="${x(ratio, scale)}" y="${bottom + 16}" text-anchor="middle">${times(ratio)}</text>`;
  });
  const bars = rows.map(({ work, theirs, ratio, least }, i) => {
    const [y, end] = [TOP + i * ROW_HEIGHT, x(ratio, scale)];
    const target = least ? `<path d="M${x(least, scale)} ${y + 2}v20" stroke="#000" stroke-width="2"/>` : '';
    return `<text x="${PLOT.left - 10}" y="${y + 16}" text-anchor="end">${work} <tspan fill="#666">(${theirs.label})</tspan></text>
<rect x="${Math.min(even, end)}" y="${y + 5}" width="${Math.abs(end - even)}" height="14" fill="${ratio < 1 ? '#d9730d' : '#2b6cb0'}"/>
${target}<text x="${Math.max(even, end, x(least ?? 1, scale)) + 6}" y="${y + 16}">${times(ratio)}</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 28}" font-family="sans-serif" font-size="12" fill="#222">
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="22" font-size="15" font-weight="bold">How many times as fast Landfall is as the peer</text>
<text x="16" y="40" fill="#666">Medians, on a logarithmic scale. Left of 1× the peer wins. A black tick marks the target.</text>
${[...grid, ...bars].join('\n')}
</svg>
`;
}
