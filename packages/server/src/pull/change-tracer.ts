import {
  decidingFields,
  isFlat,
  mustMatch,
  tupleId,
  type CollectionModel,
  type FieldModel,
  type Filter,
  type LinkModel,
  type PlainKey,
  type PlainRow,
  type RelationModel,
  type ShapeNode,
} from '@landfall/shared';
import type { Changes, RowChange } from '../changes/log';
import type { Db } from '../connections/db';
import type { ReadAccess } from '../rules/read-access';
import { FilterSql } from '../sql/filter';
import { currentImage, type Image } from '../sql/images';
import { identifier } from '../sql/quote';
import { hashedRow, hasKey } from '../sql/rows';
import { input } from '../sql/values';
import { isMember } from './members';
import type { Range } from './range';
import { knownValue, type ReadSet } from './read-set';

/** The log cannot say what changed, or not without revealing something hidden. Reconciliation can. */
export class Undecidable extends Error {}

/** Beyond this many rows to look at, reconciling is cheaper. */
export const MAX_CANDIDATES = 5000;

/** A row as it is now, for one node of a range. */
export interface RowNow {
  readonly image: Image;
  readonly isMember: boolean;
  /** The text of its `HashedRow`, if the reader may see it. */
  readonly json: string | null;
}

/** Traces the changes since one cursor through relations, to the rows whose selection they may alter. */
export class ChangeTracer {
  private readonly traced = new Map<ReadSet, Promise<Image[]>>();

  constructor(
    readonly db: Db,
    readonly changes: Changes,
  ) {}

  /** The changed rows that may be, or have been, in the read set. */
  changed(readSet: ReadSet): [id: string, change: RowChange][] {
    if (this.changes.invalidated.has(readSet.collection)) throw new Undecidable();
    const rows = [...(this.changes.rows.get(readSet.collection) ?? [])];
    return rows.filter(([, { images }]) => images.some((image) => readSet.mayContain(image)));
  }

  /** The rows, as they are now, that a change in a related row may have moved into or out of the read set. */
  async indirectlyChanged(readSet: ReadSet): Promise<Image[]> {
    const found: Image[] = [];
    for (const dependency of readSet.dependencies) {
      const related = await this.changedVersions(dependency);
      if (!related.length) continue;
      const reader = dependency.access;
      const seen = related.map((image) => reader.mask(dependency.collection, image));
      const links = backwards(dependency.relation!);
      const rows = await this.select(reader, readSet.collection, (sql) =>
        linkedTo(isOfRule(dependency) ? sql.forRules : sql, links, seen, 'r'),
      );
      found.push(...rows.filter((image) => readSet.mayContain(image)));
    }
    return found;
  }

  /** Whether a row that one of these dependencies of a rule consults has changed in a way that counts. */
  async altersAccess(dependencies: readonly ReadSet[]): Promise<boolean> {
    for (const dependency of dependencies) {
      if ((await this.altersAccess(dependency.dependencies)) || (await this.changedVersions(dependency)).length)
        return true;
    }
    return false;
  }

  /** Those of the rows with these keys that exist. */
  async inspect(access: ReadAccess, range: Range, node: ShapeNode, keys: PlainKey[]): Promise<RowNow[]> {
    const { collection } = node;
    const sql = new FilterSql(access);
    const table = sql.tables.of(collection);
    const image = currentImage(sql.tables, table);
    const { join, json } = hashedRow(sql, collection, 'r');
    const rows = await sql.statement.run<[string, string | null, string | null]>(
      this.db,
      `SELECT ${image.sql('r')}, ${isMember(sql, range, node, 'r')}, CASE WHEN ${sql.rule(access.rows(collection), 'r')} THEN ${json} END
       FROM ${table.name} r ${join} WHERE ${hasKey(sql, collection, 'r', keys)}`,
    );
    return rows.map(([cells, member, seen]) => ({ image: image.read(cells), isMember: member === 't', json: seen }));
  }

  /** The rows of a node's parent that are linked to one of `children`, which are as the reader sees them. */
  parentsOf(access: ReadAccess, range: Range, node: ShapeNode, children: readonly Image[]): Promise<Image[]> {
    const [parent, links] = [node.parent!, backwards(node.relation!)];
    return this.select(
      access,
      parent.collection,
      (sql) => `${linkedTo(sql, links, children, 'r')} AND ${isMember(sql, range, parent, 'r')}`,
    );
  }

  /** The current images of the rows, aliased `r`, that meet a condition. */
  async select(
    access: ReadAccess,
    collection: CollectionModel,
    condition: (sql: FilterSql) => string,
  ): Promise<Image[]> {
    const sql = new FilterSql(access);
    const table = sql.tables.of(collection);
    const image = currentImage(sql.tables, table);
    const text = `SELECT ${image.sql('r')} FROM ${table.name} r WHERE ${condition(sql)} LIMIT ${MAX_CANDIDATES + 1}`;
    const rows = await sql.statement.run(this.db, text);
    if (rows.length > MAX_CANDIDATES) throw new Undecidable();
    return rows.map(([json]) => image.read(json!));
  }

  /** For each image, whether a row with its values would pass a rule's filter, given the related rows of now. */
  async passes(access: ReadAccess, filter: Filter, images: readonly Image[]): Promise<boolean[]> {
    const fields = decidingFields({ where: filter, order: [] });
    if (!areKnown(fields, images)) throw new Undecidable();
    const sql = new FilterSql(access);
    const columns = new Map(fields.map((field) => [sql.tables.column(field).name, sql.tables.column(field)]));
    const records = images.map((image) =>
      Object.fromEntries([...columns].map(([name, { field }]) => [name, input(field, image[field.name]!)])),
    );
    const definitions = [...columns]
      .map(
        ([name, { type, collation }]) =>
          `${identifier(name)} ${type.cast}${collation ? ` COLLATE ${collation.name}` : ''}`,
      )
      .join(', ');
    const source = `json_to_recordset(${sql.statement.param(JSON.stringify(records), 'json')}) AS r(${definitions})`;
    const rows = await sql.statement.run(this.db, `SELECT ${sql.rule(filter, 'r')} FROM ${source}`);
    return rows.map(([passed]) => passed === 't');
  }

  /** The old and new versions of a dependency's rows, for the changes that may alter what depends on them. */
  private changedVersions(dependency: ReadSet): Promise<Image[]> {
    if (!this.traced.has(dependency)) this.traced.set(dependency, this.trace(dependency));
    return this.traced.get(dependency)!;
  }

  private async trace(dependency: ReadSet): Promise<Image[]> {
    const { access, criteria, dependencies } = dependency;
    let images = this.changed(dependency)
      .filter(([, change]) => !dependency.keepsMembership(change))
      .flatMap(([, change]) => change.images.filter((image) => dependency.mayContain(image)));
    // A rule such as "the project has me as a member" is untouched by other people's projects.
    const { where } = criteria;
    const canSqlTell = isFlat(where)
      ? images.some((image) => !mustMatch(where, image)) && areKnown(decidingFields(criteria), images)
      : images.length > 0;
    if (canSqlTell && isOfRule(dependency) && !(await this.altersAccess(dependencies))) {
      const passed = await this.passes(access, where, images);
      images = images.filter((_, i) => passed[i]);
    }
    return [...images, ...(await this.indirectlyChanged(dependency))];
  }
}

function isOfRule({ access }: ReadSet): boolean {
  return access === access.unrestricted;
}

function areKnown(fields: readonly FieldModel[], images: readonly Image[]): boolean {
  return images.every((image) => fields.every((field) => knownValue(image, field) !== undefined));
}

/** A relation's links, from its target to its source. */
export function backwards({ links }: RelationModel): LinkModel[] {
  return links.map(({ from, to }) => ({ from: to, to: from }));
}

/** The values that `images` have at the `from` end of a link, under the names of its `to` end, each once. */
export function across({ from, to }: LinkModel, images: readonly Image[]): PlainRow[] {
  const values = new Map<string, PlainRow>();
  if (!areKnown(from, images)) throw new Undecidable();
  for (const image of images) {
    const id = tupleId(from, image);
    if (id !== undefined)
      values.set(id, Object.fromEntries(to.map((field: FieldModel, i) => [field.name, image[from[i]!.name]!])));
  }
  return [...values.values()];
}

/** Whether one of `links` leads from one of `images` to the row `alias`. */
export function linkedTo(sql: FilterSql, links: readonly LinkModel[], images: readonly Image[], alias: string): string {
  return `(${links.map((link) => sql.among(link.to, alias, across(link, images), link.from)).join(' OR ')})`;
}
