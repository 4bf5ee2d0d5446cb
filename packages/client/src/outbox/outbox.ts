import { keyId, LandfallError, temporaryKeysIn, withRealKeys } from '@landfall/shared';
import { toRow } from '../cache/entry';
import type { Replica } from '../replica/replica';
import type { Stored } from '../replica/stored';
import { byRank, type Outcome, type ProblemRecord, type WriteRecord } from '../storage/records';
import { rowsOf } from './acknowledged';
import { Outcomes } from './outcomes';
import { committedRank, type Effect } from './item';
import { migrated } from './migrate';
import { Overlay, type RowAddress } from './overlay';
import { previewMutator } from './preview';
import { Saver } from './saver';

/** A write that the server has not answered yet. */
export interface Waiting {
  readonly record: WriteRecord;
  /** It may be sent only once it is stored. */
  isStored: boolean;
  /** Its operations do not fit this version of the schema, so it has no preview. */
  readonly isForeign?: boolean;
  /** What a mutator's preview has read: rows by address, and whole collections with an empty id. */
  reads?: RowAddress[];
}

type Placed = readonly [RowAddress, Effect];

/** This device's writes, as one tab knows them, and their effects on the rows. */
export class Outbox {
  /** In the order of their ranks. */
  waiting = new Map<string, Waiting>();
  /** The ids of committed writes whose rows no pull has brought yet, with the write if it is still previewed. */
  readonly acknowledged = new Map<string, Waiting | undefined>();
  problems: ReadonlyMap<string, ProblemRecord> = new Map();
  overlay: Overlay;
  /** Rises whenever `waiting` changes. */
  version = 0;
  readonly outcomes: Outcomes;
  readonly saver: Saver;
  private lastRank = '';
  private lastEnlisted = '';
  private acknowledgements = 0;
  private readonly mutators = new Set<Waiting>();

  constructor(private readonly replica: Replica) {
    this.overlay = this.newOverlay();
    this.outcomes = new Outcomes(replica);
    this.saver = new Saver(replica);
  }

  /** The rank for a new write, after all that this tab knows of. */
  nextRank(id: string): string {
    return (this.lastRank = String((parseInt(this.lastRank, 10) || 0) + 1).padStart(12, '0') + ` ${id}`);
  }

  /** Within a turn, makes the cached state of these rows available to the overlay. */
  async load(addresses: readonly RowAddress[]): Promise<void> {
    const { overlay, replica } = this;
    const missing = addresses.filter(([collection, id]) => {
      if (overlay.isLoaded(collection, id)) return false;
      const entry = replica.entryInMemory(collection, id);
      if (entry) overlay.load(collection, id, entry);
      return !entry;
    });
    if (!missing.length) return;
    (await replica.lookUp(missing)).forEach((entry, i) => {
      const [collection, id] = missing[i]!;
      // A row that a fresher range contradicts must not come back by way of a write.
      overlay.load(collection, id, entry && !replica.ranges.isDisproved(collection, entry) ? entry : undefined);
    });
  }

  /** Takes in a write whose effects are in the overlay already. */
  enlist(write: Waiting): void {
    const { id, rank } = write.record;
    this.waiting.set(id, write);
    if (rank > this.lastRank) this.lastRank = rank;
    if (rank > this.lastEnlisted) this.lastEnlisted = rank;
    else this.waiting = new Map([...this.waiting].sort(([, a], [, b]) => byRank(a.record, b.record)));
    if (isCall(write)) this.mutators.add(write);
    this.version++;
  }

  /** Within a turn, takes in writes that are stored already. */
  async adopt(records: readonly WriteRecord[]): Promise<void> {
    const writes = records
      .filter(({ id }) => !this.waiting.has(id))
      .map((record) => ({ ...migrated(this.replica, record), isStored: true }));
    await this.place(writes);
    for (const write of writes) this.enlist(write);
    await this.previewAgain();
  }

  /** Within a turn, takes in the writes that another tab has stored under these ranks, if they still wait. */
  async adoptStored(ranks: readonly string[]): Promise<void> {
    const records = await this.replica.read(['outbox'], (tx) =>
      Promise.all(ranks.map((rank) => tx.get<WriteRecord>('outbox', rank))),
    );
    await this.adopt(records.filter((record) => record !== undefined));
  }

  /** Takes writes out, with their effects. */
  remove(ids: readonly string[]): void {
    this.overlay.remove(ids);
    for (const id of ids) {
      this.mutators.delete((this.waiting.get(id) ?? this.acknowledged.get(id))!);
      if (this.waiting.delete(id)) this.version++;
      this.acknowledged.delete(id);
    }
  }

  /** Within a turn, shows committed writes until a pull brings their rows: as they were stored, or by their preview. */
  async acknowledge(outcomes: readonly Outcome[]): Promise<void> {
    const { replica } = this;
    const effects = outcomes.flatMap((outcome): Placed[] => {
      const { id: writeId, preview } = outcome;
      const rank = committedRank(++this.acknowledgements);
      const write = preview && { ...migrated(replica, { ...preview, rank }), isStored: true };
      this.acknowledged.set(writeId, write);
      if (write && isCall(write)) this.mutators.add(write);
      if (write) return this.effectsOf(write);
      return rowsOf(replica, outcome).map(({ address, row: sent }) => [
        address,
        { writeId, rank, sent, stored: sent && toRow(address[0], sent) },
      ]);
    });
    await this.add(effects);
  }

  /** Within a turn, moves the effects of writes that mention a temporary key onto the real rows. */
  async followKeys(): Promise<void> {
    const { realKeys } = this.replica.context;
    const moved = [...this.waiting.values()].filter(({ record }) =>
      temporaryKeysIn(JSON.stringify(record.operations)).some((key) => realKeys?.has(key)),
    );
    this.overlay.remove(moved.map(({ record }) => record.id));
    for (const write of moved) write.reads = undefined;
    await this.place(moved);
  }

  /** Within a turn, runs each mutator again whose reading has changed since the last pause, or that has not run yet. */
  async previewAgain(): Promise<void> {
    const { changed } = this.replica;
    for (const write of [...this.mutators].sort((a, b) => byRank(a.record, b.record))) {
      const isCurrent = write.reads?.every(
        ([collection, id]) => !(id ? changed.get(collection)?.has(id) : changed.has(collection)),
      );
      if (isCurrent) continue;
      this.overlay.remove([write.record.id]);
      await previewMutator(this.replica, write);
    }
  }

  /** The writes whose outcome someone awaits, once the saves under way have ended. */
  async awaitedOnceSaved(): Promise<string[]> {
    await this.saver.settled();
    return this.outcomes.awaitedIds.filter((id) => this.waiting.get(id)?.isStored !== false);
  }

  /** Within a turn, replaces all of this with what is stored, but for the writes that are still to be saved. */
  async restore({ writes, acknowledged, problems, outcomes }: Stored): Promise<void> {
    const earlier = this.waiting;
    const unsaved = [...earlier.values()].filter(({ isStored }) => !isStored);
    const all = [
      ...writes.map((record) => earlier.get(record.id) ?? { ...migrated(this.replica, record), isStored: true }),
      ...unsaved,
    ];
    this.waiting = new Map(all.sort((a, b) => byRank(a.record, b.record)).map((write) => [write.record.id, write]));
    this.mutators.clear();
    this.lastEnlisted = all[all.length - 1]?.record.rank ?? '';
    for (const write of all) {
      write.reads = undefined;
      if (write.record.rank > this.lastRank) this.lastRank = write.record.rank;
      if (isCall(write)) this.mutators.add(write);
    }
    if (all.length !== earlier.size || all.some(({ record }) => !earlier.has(record.id))) this.version++;
    this.setProblems(problems);
    for (const [id, outcome] of outcomes) {
      if (outcome) this.outcomes.settle(outcome);
      else
        this.outcomes.fail(
          id,
          new LandfallError('storage-unavailable', "The device's data was erased before this write was confirmed."),
        );
    }
    this.overlay = this.newOverlay();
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
  private place(writes: readonly Waiting[]): Promise<void> {
    return this.add(writes.flatMap((write) => this.effectsOf(write)));
  }

  private effectsOf({ record: { id, rank, madeAt, operations }, isForeign }: Waiting): Placed[] {
    const { settings, context } = this.replica;
    return operations.flatMap((given): Placed[] => {
      if (given.type === 'mutate' || isForeign) return [];
      const collection = settings.schema.collections.get(given.collection)!;
      const operation = withRealKeys(collection, given, context.realKeys);
      return [[[collection, keyId(collection, operation.key)], { writeId: id, rank, madeAt, operation }]];
    });
  }

  private async add(effects: readonly Placed[]): Promise<void> {
    await this.load(effects.map(([address]) => address));
    for (const [address, effect] of effects) this.overlay.add(...address, effect);
  }

  private newOverlay(): Overlay {
    const { replica } = this;
    return new Overlay(
      (collection, id, entry) => replica.toItem(collection, id, entry),
      (collection, id, entry) => replica.markChanged(collection, id, entry),
    );
  }
}

function isCall({ record }: Waiting): boolean {
  return record.operations[0]?.type === 'mutate';
}
