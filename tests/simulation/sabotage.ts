import type { Plugin } from 'vitest/config';

/** Defects that the simulator must catch. Each is put into the source as it is loaded, and never written to a file. */
const DEFECTS: Record<string, { file: string; from: string; to: string }[]> = {
  // The server forgets that it has answered a write, and applies the repeat.
  receipts: [
    {
      file: 'server/src/receipts/store.ts',
      from: 'AND write_id = ANY($2::uuid[])',
      to: 'AND write_id = ANY($2::uuid[]) AND false',
    },
    {
      file: 'server/src/receipts/store.ts',
      from: 'AS given(id, outcome)',
      to: 'AS given(id, outcome) ON CONFLICT DO NOTHING',
    },
    { file: 'server/src/push/commit.ts', from: "isAnswered === 't'", to: 'false' },
  ],
  // The cursor acts like a sequence number: it misses transactions that were open when it was made.
  cursor: [{ file: 'server/src/changes/log.ts', from: 'SELECT pg_snapshot_xip(${snapshot})', to: 'SELECT NULL::xid8' }],
  // A committed write leaves the overlay when it is acknowledged, before a pull has brought its row.
  overlay: [{ file: 'client/src/writes/settler.ts', from: 'await outbox.acknowledge(acknowledged);', to: '' }],
  // A write is sent while other updates can still join it.
  sealing: [{ file: 'client/src/sync/next-batch.ts', from: "record.coalescing === 'open'", to: 'false' }],
  // A delete's preview leaves the row's children in place.
  cascades: [{ file: 'client/src/overlay/cascades.ts', from: 'if (!deletion) continue;', to: 'if (true) continue;' }],
  // A saved row is compared with the row as it is now, and not with the form's base.
  saves: [{ file: 'client/src/writes/changes.ts', from: 'const given = operation.base ??', to: 'const given =' }],
};

/** A Vite plugin that breaks one part of the product. */
export function sabotage(part: string): Plugin {
  const patches = DEFECTS[part];
  if (!patches) throw new Error(`Cannot break "${part}". Choose one of: ${Object.keys(DEFECTS).join(', ')}.`);
  return {
    name: 'sabotage',
    enforce: 'pre',
    transform: (source, path) =>
      patches
        .filter(({ file }) => path.endsWith(file))
        .reduce((text, { file, from, to }) => {
          if (!text.includes(from)) throw new Error(`${file} no longer holds "${from}". Update sabotage.ts.`);
          return text.replace(from, () => to);
        }, source),
  };
}
