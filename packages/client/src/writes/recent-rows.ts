import { own, replaceKeys, valuesEqual, type CollectionModel, type FieldModel, type PlainRow } from '@landfall/shared';
import type { Cache } from '../cache/cache';
import { withWriter, type LastWrite } from '../overlay/local-row';
import type { QueuedRowOperation } from '../storage/records';

const MAX_ROWS = 10_000;
const MAX_VERSIONS = 4;

interface Recent {
  readonly writers: readonly LastWrite[];
  /** Values that the database decides, as a copy of the row that the app still holds may have them. */
  readonly shown: readonly PlainRow[];
}

/** What this tab remembers of the rows that it wrote last, for a save that says nothing of them by its `base`. */
export class RecentRows {
  private readonly rows = new Map<string, Recent>();
  private realKeys: Cache['context']['realKeys'];
  /** The addresses in `rows` that hold a temporary key. */
  private readonly temporary = new Set<string>();

  constructor(private readonly cache: Pick<Cache, 'context'>) {}

  /** Takes note of a queued operation, and of the row that its preview shows. */
  note(collection: CollectionModel, id: string, writeId: string, operation: QueuedRowOperation, row?: PlainRow): void {
    const { rows } = this;
    const address = `${collection.name} ${id}`;
    const { writers, shown = [] } = this.get(collection, id) ?? {};
    const { type, data, transforms = {}, isWhole } = operation;
    // A copy that was saved whole may be saved again, and a time that it repeats was hardly typed.
    const isDecided = ({ name, kind, generated }: FieldModel): unknown =>
      transforms[name]?.kind === 'serverTimestamp' ||
      (generated && own(data, name) === undefined && (type !== 'update' || (isWhole && kind === 'timestamp')));
    const decided = [...collection.fields.values()].filter(
      (field) => row && !collection.key.includes(field) && isDecided(field),
    );
    const kept = shown
      // The first is kept, since a form that stays open holds that one.
      .filter((_, i) => !i || i >= shown.length - MAX_VERSIONS)
      .map((values) => Object.fromEntries(Object.entries(values).filter(([name]) => own(data, name) === undefined)));
    if (decided.length) kept.push(Object.fromEntries(decided.map(({ name }) => [name, row![name]!])));
    rows.delete(address);
    rows.set(address, { writers: withWriter(writers, writeId, operation), shown: kept });
    if (/-\d{13}/.test(id)) this.temporary.add(address);
    for (const each of [rows, this.temporary]) if (each.size > MAX_ROWS) each.delete(each.keys().next().value!);
  }

  /** This tab's latest writes to a row, whose results are no conflict for a base that predates them. */
  writersOf(collection: CollectionModel, id: string): readonly LastWrite[] {
    return this.get(collection, id)?.writers ?? [];
  }

  /** The fields in which a whole row repeats an earlier version, such as a preview's guesses, rather than `current`. */
  leftoversIn(
    collection: CollectionModel,
    id: string,
    { data, isWhole }: QueuedRowOperation,
    current: PlainRow,
  ): string[] {
    const isIn = (row: PlainRow, name: string): boolean =>
      valuesEqual(collection.fields.get(name)!, own(data, name), own(row, name));
    return ((isWhole && this.get(collection, id)?.shown) || []).flatMap((values) => {
      const names = Object.keys(values);
      // A copy that has one of the newer values was read later, so an old value in it was typed.
      return names.some((name) => isIn(current, name) && !isIn(values, name))
        ? []
        : names.filter((name) => isIn(values, name));
    });
  }

  private get({ name }: CollectionModel, id: string): Recent | undefined {
    const { rows, temporary } = this;
    const { realKeys } = this.cache.context;
    for (const address of realKeys === this.realKeys ? [] : temporary) {
      const real = replaceKeys(address, (key) => realKeys?.get(key) ?? key);
      if (real !== address && temporary.delete(address) && rows.has(address)) rows.set(real, rows.get(address)!);
    }
    this.realKeys = realKeys;
    return rows.get(`${name} ${id}`);
  }
}
