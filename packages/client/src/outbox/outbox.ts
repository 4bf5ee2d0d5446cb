// Owns one tab's list of waiting writes and problems, and keeps their effects in the overlay. It starts no turn.
import { keyId, temporaryKeysIn, withRealKeys } from '@landfall/shared';
import type { Cache } from '../cache/cache';
import { toRow, type RowAddress } from '../cache/entry';
import { committedRank, type Effect } from '../overlay/local-row';
import type { LocalRows } from '../overlay/local-rows';
import type { Settings } from '../settings';
import { byRank, type Outcome, type ProblemRecord, type WriteRecord } from '../storage/records';
import type { OutboxEntry } from './entry';
import { migrated } from './migrate';
import { previewMutator } from './preview';
import { rowsOf } from './receipt-rows';

/** What an outbox needs. */
export interface OutboxParts {
  readonly settings: Settings;
  readonly cache: Pick<Cache, 'context' | 'read'>;
  readonly rows: Pick<LocalRows, 'overlay' | 'ranges' | 'changed' | 'load' | 'upTo' | 'cascades'>;
}

/** An outbox as it is stored. */
export interface StoredOutbox {
  readonly writes: readonly WriteRecord[];
  readonly acknowledged: readonly Outcome[];
  readonly problems: readonly ProblemRecord[];
}

type Placed = readonly [RowAddress, Effect];

/** This device's writes, as one tab knows them, and their effects on the rows. */
export class Outbox {
  /** In the order of their ranks. */
  waiting = new Map<string, OutboxEntry>();
  /** The ids of committed writes whose rows no pull has brought yet, with the write if it is still previewed. */
  readonly acknowledged = new Map<string, OutboxEntry | undefined>();
  problems: ReadonlyMap<string, ProblemRecord> = new Map();
  /** The calls of mutators that wait, or that are committed and still previewed. */
  readonly mutators = new Set<OutboxEntry>();
  /** Rises whenever `waiting` changes. */
  version = 0;
  private lastRank = '';
  private lastInserted = '';
  private acknowledgements = 0;

  constructor(private readonly parts: OutboxParts) {}

  /** The rank for a new write, after all that this tab knows of. */
  nextRank(id: string): string {
    return (this.lastRank = String((parseInt(this.lastRank, 10) || 0) + 1).padStart(12, '0') + ` ${id}`);
  }

  /** Takes in a write whose effects are in the overlay already. */
  insert(write: OutboxEntry): void {
    const { id, rank } = write.record;
    this.waiting.set(id, write);
    if (rank > this.lastRank) this.lastRank = rank;
    if (rank > this.lastInserted) this.lastInserted = rank;
    else this.waiting = new Map([...this.waiting].sort(([, a], [, b]) => byRank(a.record, b.record)));
    if (isCall(write)) this.mutators.add(write);
    this.version++;
  }

  /** Within a turn, takes in writes that are stored already. */
  async adopt(records: readonly WriteRecord[]): Promise<void> {
    const writes = records
      .filter(({ id }) => !this.waiting.has(id))
      .map((record) => ({ ...migrated(this.parts, record), isStored: true }));
    await this.place(writes);
    for (const write of writes) this.insert(write);
    await this.previewAgain();
  }

  /** Within a turn, takes in the writes that another tab has stored under these ranks, if they still wait. */
  async adoptStored(ranks: readonly string[]): Promise<void> {
    const records = await this.parts.cache.read(['outbox'], (tx) =>
      Promise.all(ranks.map((rank) => tx.get<WriteRecord>('outbox', rank))),
    );
    await this.adopt(records.filter((record) => record !== undefined));
  }

  /** Within a turn, takes in the new record of a stored write, in place of its own effects and those of `draftId`. */
  async replace(record: WriteRecord, draftId: string): Promise<void> {
    const write = Object.assign(this.waiting.get(record.id)!, { record });
    this.parts.rows.overlay.remove([record.id, draftId]);
    this.version++;
    await this.place([write]);
  }

  /** Takes writes out, with their effects. */
  remove(ids: readonly string[]): void {
    this.parts.rows.overlay.remove(ids);
    for (const id of ids) {
      this.mutators.delete((this.waiting.get(id) ?? this.acknowledged.get(id))!);
      if (this.waiting.delete(id)) this.version++;
      this.acknowledged.delete(id);
    }
  }

  /** Within a turn, shows committed writes until a pull brings their rows: as they were stored, or by their preview. */
  async acknowledge(outcomes: readonly Outcome[]): Promise<void> {
    const { parts } = this;
    const effects = outcomes.flatMap((outcome): Placed[] => {
      const { id: writeId, preview } = outcome;
      const rank = committedRank(++this.acknowledgements);
      const write = preview && { ...migrated(parts, { ...preview, rank }), isStored: true };
      this.acknowledged.set(writeId, write);
      if (write && isCall(write)) this.mutators.add(write);
      if (write) return this.effectsOf(write);
      return rowsOf(parts.settings.schema, outcome).map(({ address, row: sent }) => [
        address,
        { writeId, rank, sent, stored: sent && toRow(address[0], sent) },
      ]);
    });
    await this.add(effects);
  }

  /** Within a turn, moves the effects of writes that mention a temporary key onto the real rows. */
  async followKeys(): Promise<void> {
    const { realKeys } = this.parts.cache.context;
    const moved = [...this.waiting.values()].filter(({ record }) =>
      temporaryKeysIn(JSON.stringify(record.operations)).some((key) => realKeys?.has(key)),
    );
    this.parts.rows.overlay.remove(moved.map(({ record }) => record.id));
    for (const write of moved) write.reads = undefined;
    await this.place(moved);
  }

  /** Within a turn, works out again what depends on the rows: foreign keys' effects, and mutators whose inputs have changed. */
  async previewAgain(): Promise<void> {
    const { changed, cascades } = this.parts.rows;
    await cascades.refresh();
    for (const write of [...this.mutators].sort((a, b) => byRank(a.record, b.record))) {
      const isCurrent = write.reads?.every(
        ([collection, id]) => !(id ? changed.get(collection)?.has(id) : changed.has(collection)),
      );
      if (isCurrent) continue;
      this.parts.rows.overlay.remove([write.record.id]);
      await previewMutator(this.parts, write);
      await cascades.refresh();
    }
  }

  /** Within a turn, replaces all of this with what is stored, but for the writes that are still to be saved. */
  async restore({ writes, acknowledged, problems }: StoredOutbox): Promise<void> {
    const earlier = this.waiting;
    const unsaved = [...earlier.values()].filter(({ isStored }) => !isStored);
    const entryFor = (record: WriteRecord): OutboxEntry => {
      const known = earlier.get(record.id);
      // Another tab may have joined an update to an open write.
      return known && known.record.coalescing !== 'open' ? known : { ...migrated(this.parts, record), isStored: true };
    };
    const all = [...writes.map(entryFor), ...unsaved];
    this.waiting = new Map(all.sort((a, b) => byRank(a.record, b.record)).map((write) => [write.record.id, write]));
    this.mutators.clear();
    this.lastInserted = all[all.length - 1]?.record.rank ?? '';
    for (const write of all) {
      write.reads = undefined;
      if (write.record.rank > this.lastRank) this.lastRank = write.record.rank;
      if (isCall(write)) this.mutators.add(write);
    }
    if (all.length !== earlier.size || all.some((write) => earlier.get(write.record.id) !== write)) this.version++;
    this.setProblems(problems);
    this.parts.rows.overlay.clear();
    this.parts.rows.cascades.clear();
    this.acknowledged.clear();
    await this.acknowledge(acknowledged);
    await this.place([...this.waiting.values()]);
    await this.previewAgain();
  }

  /** Replaces the problems, oldest first. It keeps the map if nothing differs. */
  setProblems(records: readonly ProblemRecord[]): void {
    const isSame =
      records.length === this.problems.size &&
      records.every(({ id, after }) => `${this.problems.get(id)?.after}` === `${after}`);
    if (!isSame) this.problems = new Map([...records].sort(byRank).map((record) => [record.id, record]));
    for (const { rank } of records) if (rank > this.lastRank) this.lastRank = rank;
  }

  /** Adds the effects of plain operations. Those of mutators come from {@link previewAgain}. */
  private place(writes: readonly OutboxEntry[]): Promise<void> {
    return this.add(writes.flatMap((write) => this.effectsOf(write)));
  }

  private effectsOf({ record: { id, rank, madeAt, operations }, isIncompatible }: OutboxEntry): Placed[] {
    const { settings, cache } = this.parts;
    return operations.flatMap((given): Placed[] => {
      if (given.type === 'mutate' || isIncompatible) return [];
      const collection = settings.schema.collections.get(given.collection)!;
      const operation = withRealKeys(collection, given, cache.context.realKeys);
      return [[[collection, keyId(collection, operation.key)], { writeId: id, rank, madeAt, operation }]];
    });
  }

  private async add(effects: readonly Placed[]): Promise<void> {
    await this.parts.rows.load(effects.map(([address]) => address));
    for (const [address, effect] of effects) this.parts.rows.overlay.add(...address, effect);
  }
}

function isCall({ record }: OutboxEntry): boolean {
  return record.operations[0]?.type === 'mutate';
}
