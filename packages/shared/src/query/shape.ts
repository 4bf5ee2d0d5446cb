import { LandfallError } from '../error';
import type { CollectionModel, FieldModel, RelationModel } from '../schema/model';
import { dependenciesOf, type Criteria } from './dependencies';
import { ALWAYS, signatureOf } from './filter';
import { keyOrder, type Include, type Selection } from './query';

/**
 * One set of rows that a device holds for a query: the results, or the rows related to those of a parent node.
 * Both sides number the nodes alike, and stored rows carry the numbers, so this layout is part of both formats.
 */
export interface ShapeNode extends Criteria {
  readonly index: number;
  readonly collection: CollectionModel;
  readonly parent?: ShapeNode;
  readonly relation?: RelationModel;
  /** Holds only this many rows for each parent row: the first in `order`. */
  readonly cap?: number;
  readonly children: ShapeNode[];
}

/** Rows held beyond a limit, so that a delete can be made up for offline. One related row decides a relation test. */
export const SPARE_ROWS = 10;

/** The most nodes in one shape. */
export const MAX_NODES = 64;

interface Need extends Criteria {
  readonly include?: readonly Include[];
}

/** The fields by which a node's rows bring those of its children with them. */
export function linkingFields({ children }: ShapeNode): FieldModel[] {
  return children.flatMap(({ relation }) => relation!.links.flatMap(({ from }) => from));
}

/** Every set of rows needed to answer `selection` offline. The results come first, and parents before children. */
export function shapeOf(selection: Selection): ShapeNode[] {
  const nodes: ShapeNode[] = [];
  const add = (node: Omit<ShapeNode, 'index' | 'children'>): ShapeNode => {
    const added = { ...node, index: nodes.length, children: [] };
    if (nodes.push(added) > MAX_NODES)
      throw new LandfallError('too-large', `A query may use at most ${MAX_NODES - 1} relations.`);
    node.parent?.children.push(added);
    return added;
  };
  const childFor = (
    parent: ShapeNode,
    relation: RelationModel,
    { where, order }: Criteria,
    cap?: number,
  ): ShapeNode => {
    const collection = relation.target;
    const wanted = relation.kind === 'one' ? { where: ALWAYS, cap: undefined } : { where, cap };
    const serves = (node: ShapeNode): boolean =>
      node.relation === relation &&
      node.cap === undefined &&
      (node.where === ALWAYS || signatureOf(node.where) === signatureOf(wanted.where));
    const held = wanted.cap === undefined || !order.length ? keyOrder(collection) : order;
    return parent.children.find(serves) ?? add({ collection, parent, relation, order: held, ...wanted });
  };
  const expand = (node: ShapeNode, need: Need): void => {
    for (const include of need.include ?? []) {
      const cap = include.limit === undefined ? undefined : include.limit + SPARE_ROWS;
      expand(childFor(node, include.relation, include, cap), include);
    }
    for (const dependency of dependenciesOf(need)) {
      expand(childFor(node, dependency.relation, dependency, SPARE_ROWS), dependency);
    }
  };
  const { collection, where, order } = selection;
  expand(add({ collection, where, order }), selection);
  return nodes;
}
