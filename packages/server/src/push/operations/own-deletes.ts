// A foreign key may clear a field when a row is deleted. If the device's own write deleted that row, it is no conflict.
import { keyOf, own, UUID, type CollectionModel, type PlainRow, type SchemaModel } from '@landfall/shared';
import type { Db } from '../../connections/db';

/** The rows that one device has deleted: in the present transaction, and in the writes whose receipts remain. */
export class OwnDeletes {
  private readonly inTransaction = new Set<string>();

  constructor(
    private readonly db: Pick<Db, 'query'>,
    private readonly schema: SchemaModel,
    private readonly owner: { readonly userId: string; readonly device: string },
  ) {}

  /** The present transaction has deleted this row. */
  note({ name }: CollectionModel, key: unknown): void {
    this.inTransaction.add(asInReceipt(name, key));
  }

  /** Whether the field `name` of `base` refers to such a row: by a relation, or else by a UUID, which needs none. */
  async isReferredToBy(collection: CollectionModel, name: string, base: PlainRow): Promise<boolean> {
    const value = own(base, name);
    const texts = this.parentsOf(collection, name, base);
    if (typeof value === 'string' && UUID.test(value)) texts.push(`,"${value}",null]`);
    if (!texts.length) return false;
    if (texts.some((text) => [...this.inTransaction].some((deleted) => deleted.endsWith(text)))) return true;
    // It reads all of the device's receipts, but only where the write would otherwise be a conflict.
    const found = await this.db.query(
      `SELECT 1 FROM landfall.receipts, unnest($3::text[]) text
       WHERE user_id = $1 AND device = $2 AND strpos(outcome, text) > 0 LIMIT 1`,
      [this.owner.userId, this.owner.device, texts],
    );
    return found.length > 0;
  }

  private parentsOf(collection: CollectionModel, name: string, base: PlainRow): string[] {
    const relations = [...this.schema.collections.values()].flatMap((each) => [...each.relations.values()]);
    const ends = relations.flatMap(({ source, target, links }) =>
      links.flatMap(({ from, to }) => [
        { child: source, from, parent: target, to },
        { child: target, from: to, parent: source, to: from },
      ]),
    );
    return ends.flatMap(({ child, from, parent, to }) => {
      if (child !== collection || !from.some((field) => field.name === name)) return [];
      const values = to.map((field, i) => {
        const value = own(base, from[i]!.name) as string | number | undefined;
        // An integer may refer to a bigint, which reads as a string.
        return [
          field.name,
          value && field.kind !== from[i]!.kind ? (field.kind === 'integer' ? +value : `${value}`) : value,
        ];
      });
      const row = Object.fromEntries(values) as PlainRow;
      return parent.key.every((part) => own(row, part.name) !== undefined)
        ? [asInReceipt(parent.name, keyOf(parent, row))]
        : [];
    });
  }
}

/** How a receipt lists a row that is gone. */
function asInReceipt(collection: string, key: unknown): string {
  return JSON.stringify([collection, key, null]);
}
