import { keyOf, type PlainKey, type ShapeNode } from '@landfall/shared';
import type { Changes } from '../changes/log';
import type { Db } from '../connections/db';
import type { ReadAccess } from '../rules/read-access';
import type { Image } from '../sql/images';
import { across, backwards, ChangeTracer, type RowNow } from './change-tracer';
import { nodeReadSet } from './delta';
import type { Range } from './range';
import type { SharedRows } from './shared-rows';
import { NEEDS_STATEMENT, NeedsStatement } from './shared-statements';

/** Traces changes with the rows that all pulls of a snapshot share. It asks `db` only what memory cannot judge. */
export class SharedTracer extends ChangeTracer {
  constructor(
    db: Db,
    changes: Changes,
    private readonly rows: Pick<SharedRows, 'read'>,
  ) {
    super(db, changes);
  }

  override inspect(access: ReadAccess, range: Range, node: ShapeNode, keys: PlainKey[]): Promise<RowNow[]> {
    return this.judgeRows(access, range, node, keys).catch(orElse(() => super.inspect(access, range, node, keys)));
  }

  override parentsOf(access: ReadAccess, range: Range, node: ShapeNode, children: readonly Image[]): Promise<Image[]> {
    const bySql = (): Promise<Image[]> => super.parentsOf(access, range, node, children);
    return this.judgeParents(access, range, node, children).catch(orElse(bySql));
  }

  private async judgeRows(access: ReadAccess, range: Range, node: ShapeNode, keys: PlainKey[]): Promise<RowNow[]> {
    const readSet = nodeReadSet(access, range, node);
    const found = (await this.rows.read(access, node.collection, keys)).map(({ image, json }) => {
      const isMember = json !== null && readSet.contains(image);
      if (isMember === undefined || (isMember && node.cap !== undefined)) throw NEEDS_STATEMENT;
      return { image, json, isMember };
    });
    if (!node.parent) return found;
    const hasParent = async ({ image }: RowNow): Promise<boolean> =>
      (await this.judgeParents(access, range, node, [access.mask(node.collection, image)])).length > 0;
    return Promise.all(found.map(async (row) => ({ ...row, isMember: row.isMember && (await hasParent(row)) })));
  }

  /** It can follow only links that name the parent's key. */
  private async judgeParents(
    access: ReadAccess,
    range: Range,
    node: ShapeNode,
    children: readonly Image[],
  ): Promise<Image[]> {
    const { collection } = node.parent!;
    const keys = backwards(node.relation!).flatMap((link) => {
      const isByKey =
        link.to.length === collection.key.length &&
        collection.key.every((field) => field.kind === link.from[link.to.indexOf(field)]?.kind);
      if (!isByKey) throw NEEDS_STATEMENT;
      return across(link, children).map((values) => keyOf(collection, values));
    });
    const parents = await this.judgeRows(access, range, node.parent!, keys);
    return parents.flatMap(({ image, isMember }) => (isMember ? [image] : []));
  }
}

function orElse<T>(bySql: () => Promise<T>): (error: unknown) => Promise<T> {
  return (error) => {
    if (error instanceof NeedsStatement) return bySql();
    throw error;
  };
}
