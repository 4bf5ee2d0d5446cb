// Hands out the keys of a mutator's new rows, so that a key of its first preview never goes to another row.
import { currentKey, keyFields } from '../keys/key';
import { isMadeUp, newKey, newKeyPart, repeatableSource, type KeySource } from '../keys/new-key';
import type { CollectionModel, FieldModel } from '../schema/model';
import type { PlainRow } from '../values/json';
import type { ParseContext } from '../values/parse';
import { matchRows, type RowJudge } from './match-rows';
import type { RowOperation } from './operation';
import type { MadeRow, PreviewedCall, RunRows } from './previewed';
import { Readings, type Read } from './readings';

/** A mutator whose rows depend on their own keys, or on chance, may never agree with its previous run. */
const MAX_RUNS = 3;

/**
 * The keys of one call. A key is handed out before its row is known, so each run starts from a guess. If {@link settle}
 * finds the guess wrong, the run must be undone and repeated.
 */
export class MutatorKeys implements RunRows {
  rows: MadeRow[] = [];
  reads: Read[] = [];
  hasReadUnrestricted?: boolean;
  private byKey = new Map<string, MadeRow>();
  private streams = new Map<CollectionModel, [source: KeySource, count: number]>();
  /** The preview's keys, by the place in the run at which each is handed out. */
  private guess: Map<string, MadeRow['key']>;
  private runs = 0;
  private indexed?: Readings;

  /** `spareKey` makes the key of a row that the first preview did not have. */
  constructor(
    private readonly call: PreviewedCall,
    private readonly writeId: string,
    private readonly spareKey: (part: FieldModel) => unknown,
    private readonly judge: RowJudge,
  ) {
    this.guess = new Map(call.previewed?.rows.map(([name, index, key]) => [`${name} ${index}`, key]));
  }

  /** Ask for it only when the run has ended. */
  get readings(): Readings {
    const isOwn = ({ name, key }: CollectionModel, row: PlainRow): boolean =>
      key.some((part) => this.byKey.has(`${name} ${part.name} ${row[part.name] as string}`));
    return (this.indexed ??= new Readings(this.call.args, this.reads, isOwn));
  }

  /** Forgets the previous run. */
  begin(): void {
    this.rows = [];
    this.reads = [];
    this.indexed = undefined;
    this.byKey.clear();
    this.streams.clear();
  }

  /** The key for a new row. `data` supplies the parts that it names. */
  make(collection: CollectionModel, context: ParseContext, data?: unknown): unknown {
    const { call, streams } = this;
    const stream = streams.get(collection) ?? [repeatableSource(call.seed ?? this.writeId, collection.table), 0];
    streams.set(collection, stream);
    return newKey(collection, stream[0], data, (part, source) => {
      if (!isMadeUp(part)) return undefined;
      const index = stream[1]++;
      const place = `${collection.name} ${index}`;
      const key = (
        call.previewed ? (this.guess.get(place) ?? this.spareKey(part)) : newKeyPart(part, source)
      ) as string;
      const row = { collection, index, place, key, values: new Map([[part.name, 0]]) };
      this.rows.push(row);
      this.byKey.set(`${collection.name} ${part.name} ${context.realKeys?.get(`${key}`) ?? key}`, row);
      return key;
    });
  }

  /** Notes an operation that has been applied. */
  noteWrite(collection: CollectionModel, operation: RowOperation, context: ParseContext): void {
    const { key, type, data, transforms } = operation;
    const parts = keyFields(collection, key);
    const realParts = keyFields(collection, currentKey(collection, key, context.realKeys));
    for (const { name } of collection.key) {
      const row = this.byKey.get(`${collection.name} ${name} ${parts[name] as string}`);
      if (!row) continue;
      this.byKey.set(`${collection.name} ${name} ${realParts[name] as string}`, row);
      if (type === 'set' || type === 'delete') row.values.clear();
      const values = { ...parts, ...data, ...transforms, [name]: Number(type !== 'delete') };
      for (const entry of Object.entries(values)) row.values.set(...entry);
    }
  }

  /** Whether the run gave the preview's keys to the preview's rows, and to no others. If not, it corrects the guess. */
  settle(context: ParseContext): boolean {
    const { guess, call } = this;
    if (!call.previewed?.rows.length || this.runs === MAX_RUNS) return true;
    const pairs = matchRows(call.previewed, this, this.judge, context.realKeys);
    if (this.rows.every((row) => pairs.get(row) === guess.get(row.place))) return true;
    guess.clear();
    if (++this.runs < MAX_RUNS) pairs.forEach((key, { place }) => guess.set(place, key));
    return false;
  }
}
