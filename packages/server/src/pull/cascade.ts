import { tupleId, type ShapeNode } from '@landfall/shared';
import type { ReadAccess } from '../rules/read-access';
import type { FilterSql } from '../sql/filter';
import type { Image } from '../sql/images';
import { orderSql } from '../sql/order';
import { keyColumns } from '../sql/rows';
import { across, linkedTo, type ChangeTracer } from './change-tracer';
import type { Range } from './range';

/** The rows of a node, and of its parent, that may have entered or left, as the reader sees them. */
export interface Moves {
  readonly parents: readonly Image[];
  readonly children: readonly Image[];
  /** At most this many rows of the node have changed. */
  readonly count: number;
}

/** What follows for the other rows of a node when some rows, or their parents, enter or leave. */
export interface Cascade {
  /** Rows that have not changed themselves, but may come or go with a parent or a sibling. */
  readonly affectedRows: readonly Image[];
  /** Whether a version of a row was linked to a parent that the device may hold. */
  readonly hadHeldParent: (image: Image) => boolean;
}

/** Finds the rows of `node` that the moves may bring in or take out. Throws `Undecidable` if the log cannot tell. */
export async function cascadeOf(
  tracer: ChangeTracer,
  access: ReadAccess,
  range: Range,
  node: Required<ShapeNode>,
  moves: Moves,
): Promise<Cascade> {
  const { collection, where, parent, relation, cap } = node;
  const attached = moves.children.length ? await tracer.parentsOf(access, range, node, moves.children) : [];
  const parents = [...moves.parents, ...attached.map((image) => access.mask(parent.collection, image))];

  // Under a cap, one row's move lets a sibling in or pushes one out.
  const sources = cap === undefined ? moves.parents : parents;
  const affectedRows = sources.length
    ? await tracer.select(access, collection, (sql) =>
        cap === undefined
          ? `${linkedTo(sql, relation.links, sources, 'r')} AND ${sql.selects(collection, where, 'r')}`
          : amongFirst(sql, node, sources, cap + moves.count),
      )
    : [];
  const held = relation.links.map((link) => new Set(across(link, parents).map((values) => tupleId(link.to, values))));
  return {
    affectedRows,
    hadHeldParent: (image) => relation.links.some(({ to }, i) => held[i]!.has(tupleId(to, image))),
  };
}

/** Whether the row `r` is among the first `depth` that one of `parents` links to. */
function amongFirst(sql: FilterSql, node: Required<ShapeNode>, parents: readonly Image[], depth: number): string {
  const { collection, where, order, relation } = node;
  const key = (alias: string): string => keyColumns(sql.tables, collection, alias);
  const perLink = relation.links.map((link) => {
    const group = link.to.map((field) => sql.exact(field, 'c')).join(', ');
    const rank = `row_number() OVER (PARTITION BY ${group} ORDER BY ${orderSql(sql, order, 'c')}) AS landfall_rank`;
    const conditions = `${linkedTo(sql, [link], parents, 'c')} AND ${sql.selects(collection, where, 'c')}`;
    const ranked = `SELECT ${key('c')}, ${rank} FROM ${sql.tables.of(collection).name} c WHERE ${conditions}`;
    return `SELECT ${key('c')} FROM (${ranked}) c WHERE landfall_rank <= ${depth}`;
  });
  return `(${key('r')}) IN (${perLink.join(' UNION ')})`;
}
