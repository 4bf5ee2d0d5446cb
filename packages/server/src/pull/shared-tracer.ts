/* eslint-disable @typescript-eslint/only-throw-error, @typescript-eslint/prefer-promise-reject-errors -- see NeedsStatement */
import { keyOf, type PlainKey, type ShapeNode } from '@landfall/shared';
import type { Changes } from '../changes/log';
import type { Db } from '../connections/db';
import type { ReadAccess } from '../rules/read-access';
import type { Image } from '../sql/images';
import { across, backwards, ChangeTracer, type RowNow } from './change-tracer';
import { nodeReadSet } from './delta';
import type { Range } from './range';
import { NeedsStatement, type SharedRows } from './shared-rows';

const NO_STATEMENTS: Db = { query: () => Promise.reject(new NeedsStatement()) };

/**
 * Traces changes with the rows that all pulls of a snapshot share, and judges them in memory. It runs no statement of
 * its own, which might be slow and keep the others waiting: it throws {@link NeedsStatement} instead.
 */
export class SharedTracer extends ChangeTracer {
  constructor(
    private readonly rows: Pick<SharedRows, 'read'>,
    changes: Changes,
  ) {
    super(NO_STATEMENTS, changes);
  }

  override async inspect(access: ReadAccess, range: Range, node: ShapeNode, keys: PlainKey[]): Promise<RowNow[]> {
    const readSet = nodeReadSet(access, range, node);
    const found = (await this.rows.read(access, node.collection, keys)).map(({ image, json }) => {
      const isMember = json !== null && readSet.contains(image);
      if (isMember === undefined || (isMember && node.cap !== undefined)) throw new NeedsStatement();
      return { image, json, isMember };
    });
    if (!node.parent) return found;
    const hasParent = async ({ image }: RowNow): Promise<boolean> =>
      (await this.parentsOf(access, range, node, [access.mask(node.collection, image)])).length > 0;
    return Promise.all(found.map(async (row) => ({ ...row, isMember: row.isMember && (await hasParent(row)) })));
  }

  /** It can follow only links that name the parent's key. */
  override async parentsOf(
    access: ReadAccess,
    range: Range,
    node: ShapeNode,
    children: readonly Image[],
  ): Promise<Image[]> {
    const { collection } = node.parent!;
    const keys = backwards(node.relation!).flatMap((link) => {
      const isByKey =
        link.to.length === collection.key.length &&
        link.to.every((field, i) => collection.key.includes(field) && field.kind === link.from[i]!.kind);
      if (!isByKey) throw new NeedsStatement();
      return across(link, children).map((values) => keyOf(collection, values));
    });
    const parents = await this.inspect(access, range, node.parent!, keys);
    return parents.flatMap(({ image, isMember }) => (isMember ? [image] : []));
  }
}
