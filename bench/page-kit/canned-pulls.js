import axios from 'axios';

/**
 * An axios instance that answers Landfall's pulls for one range from text made beforehand. The client chooses the size
 * of each page, so the answer is cut from one long string. Each answer arrives in a task of its own, as over a network.
 */
export function cannedPulls(rows, sortKeyOf) {
  const texts = rows.map((row, i) => JSON.stringify([parseInt(row.id.slice(0, 8), 16) * 2 ** 20 + i, row]));
  const all = texts.join();
  const starts = [0];
  for (const { length } of texts) starts.push(starts.at(-1) + length + 1);
  const sortKeys = rows.map((row) => JSON.stringify(sortKeyOf(row)));
  const positions = new Map(sortKeys.map((key, i) => [key, i + 1]));

  function update({ held, fetch }, index) {
    const from = held ? positions.get(JSON.stringify(held.through)) : 0;
    const to = Math.min(from + fetch, rows.length);
    const put = all.slice(starts[from], starts[to] - 1);
    return `{"index":${index},"through":${to < rows.length ? sortKeys[to - 1] : null},"nodes":[{"put":[${put}]}]}`;
  }

  async function adapter({ data }) {
    const { ranges, waitMs } = JSON.parse(data);
    await (waitMs ? new Promise(() => {}) : globalThis.scheduler.postTask(() => {}));
    const updates = ranges.flatMap((range, index) => (range.fetch ? [update(range, index)] : []));
    const head = `"protocol":1,"time":${Date.now()},"cursor":"cursor","epoch":"epoch","receipts":[],"touched":[]`;
    return { status: 200, headers: {}, data: `{${head},"ranges":[${updates[0] ?? ''}]}` };
  }
  return axios.create({ adapter });
}
