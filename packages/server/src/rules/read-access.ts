import {
  ALWAYS,
  combine,
  LandfallError,
  mayMatch,
  mustMatch,
  NEVER,
  signatureOf,
  type CollectionModel,
  type FieldModel,
  type Filter,
  type Json,
  type PlainRow,
} from '@landfall/shared';
import type { Tables } from '../tables/tables';
import { ruleWithRechecks } from './recheck';

/** What the read rules of one collection gave for a user. `fields` lists only those that may be hidden. */
export interface ReadGrant {
  readonly rows: Filter;
  readonly fields: ReadonlyMap<FieldModel, Filter>;
}

/** The `fields` of a grant that hides none. */
export const NO_FIELDS: ReadGrant['fields'] = new Map();

/** Which rows and fields one reader may see. `mayMatch` and `mustMatch` leave open what only SQL can say of its filters. */
export class ReadAccess {
  /** Sees all that is not soft-deleted. Rules' own filters and `tx.unrestricted` read through it. */
  readonly unrestricted: ReadAccess;
  private readonly grants?: ReadonlyMap<CollectionModel, ReadGrant | null>;
  private described?: string;

  /** Without `grants`, it is unrestricted. A collection whose grant is `null` had a rule that threw. */
  constructor(
    readonly tables: Tables,
    grants?: ReadonlyMap<CollectionModel, ReadGrant | null>,
  ) {
    const marked = ({ rows, fields }: ReadGrant): ReadGrant => ({
      rows: ruleWithRechecks(rows, tables),
      fields: fields.size
        ? new Map([...fields].map(([field, filter]) => [field, ruleWithRechecks(filter, tables)]))
        : NO_FIELDS,
    });
    this.grants = grants && new Map([...grants].map(([collection, grant]) => [collection, grant && marked(grant)]));
    this.unrestricted = grants ? new ReadAccess(tables) : this;
  }

  /** The collections that have read rules which did not fail. */
  get granted(): CollectionModel[] {
    return [...(this.grants ?? [])].flatMap(([collection, grant]) => (grant ? [collection] : []));
  }

  /** Equal for two readers who see the same. */
  get signature(): string {
    const describe = (grant: ReadGrant | null): unknown =>
      grant && [signatureOf(grant.rows), [...grant.fields].map(([{ name }, filter]) => [name, signatureOf(filter)])];
    this.described ??= JSON.stringify([...(this.grants ?? [])].map(([{ name }, grant]) => [name, describe(grant)]));
    return this.described;
  }

  /** The rows that the read rule allows. */
  rule(collection: CollectionModel): Filter {
    return this.grant(collection).rows;
  }

  /** The visible rows: those that the rule allows, unless they are soft-deleted. */
  rows(collection: CollectionModel): Filter {
    const { alive } = this.tables.of(collection);
    return alive === ALWAYS ? this.rule(collection) : combine('and', [this.rule(collection), alive]);
  }

  /** The rows in which the field is visible. */
  field(field: FieldModel): Filter {
    return this.hidden(this.tables.column(field).collection).get(field) ?? ALWAYS;
  }

  /** The fields that are not visible in every row. */
  hidden(collection: CollectionModel): ReadGrant['fields'] {
    return this.grant(collection).fields;
  }

  /** Some of a row's values as a filter sees them: null where hidden, and left out where that cannot be told. */
  mask(collection: CollectionModel, values: PlainRow): PlainRow {
    const hidden = this.hidden(collection);
    if (!hidden.size) return values;
    const masked: Record<string, Json> = { ...values };
    for (const [{ name }, visible] of hidden) {
      if (!mayMatch(visible, values)) masked[name] = null;
      else if (!mustMatch(visible, values)) delete masked[name];
    }
    return masked;
  }

  private grant(collection: CollectionModel): ReadGrant {
    const grant = this.grants ? this.grants.get(collection) : { rows: ALWAYS, fields: NO_FIELDS };
    if (grant === null)
      throw new LandfallError('server-error', `A read rule of ${collection.name} failed. See the server's log.`);
    return grant ?? { rows: NEVER, fields: NO_FIELDS };
  }
}
