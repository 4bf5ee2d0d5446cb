import type { CollectionModel, PlainRow } from '@landfall/shared';
import type { Entry, RowAddress } from '../cache/entry';
import { obtain } from '../util';
import { applyEffect, isCommittedRank, type Effect, type LocalRow } from './local-row';

/** The rows that this device's writes lie on. */
export interface OverlayView {
  get(collection: CollectionModel, id: string): LocalRow | undefined;
  all(collection: CollectionModel): LocalRow[];
}

interface Chain {
  readonly address: RowAddress;
  /** The row without any effect. */
  base: LocalRow;
  effects: Effect[];
  /** The row with all effects, once it has been asked for. */
  top?: LocalRow;
}

/** For each row that a write of this device touches, the cached row and the effects on it, in order. */
export class Overlay implements OverlayView {
  private readonly chains = new Map<CollectionModel, Map<string, Chain>>();
  private readonly byWrite = new Map<string, Set<Chain>>();
  private readonly idle = new Set<Chain>();

  /** `onChange` is called for each row that may differ, with the entry that lies under it. */
  constructor(
    private readonly toLocalRow: (collection: CollectionModel, id: string, entry: Entry | undefined) => LocalRow,
    private readonly onChange: (collection: CollectionModel, id: string, entry: Entry | undefined) => void,
  ) {}

  /** Whether the cached state of the row is at hand. It must be before an effect is added. */
  isLoaded(collection: CollectionModel, id: string): boolean {
    return this.chain(collection, id) !== undefined;
  }

  /** Takes in a row's cached state, and follows it until {@link prune} finds no effect on it. */
  load(collection: CollectionModel, id: string, entry: Entry | undefined): void {
    if (this.isLoaded(collection, id)) return;
    const chain: Chain = { address: [collection, id], base: this.toLocalRow(collection, id, entry), effects: [] };
    obtain(this.chains, collection, () => new Map()).set(id, chain);
    this.idle.add(chain);
  }

  /** These cached rows have changed. */
  confirm(collection: CollectionModel, entries: ReadonlyMap<string, Entry | undefined>): void {
    const chains = this.chains.get(collection);
    if (!chains?.size) return;
    entries.forEach((entry, id) => {
      const chain = chains.get(id);
      if (chain) Object.assign(chain, { base: this.toLocalRow(collection, id, entry), top: undefined });
    });
  }

  add(collection: CollectionModel, id: string, effect: Effect): void {
    const chain = this.chain(collection, id)!;
    const { effects, top } = chain;
    let at = effects.length;
    while (at && effects[at - 1]!.rank > effect.rank) at--;
    chain.top = top && at === effects.length ? applyEffect(collection, top, effect) : undefined;
    effects.splice(at, 0, effect);
    obtain(this.byWrite, effect.writeId, () => new Set()).add(chain);
    this.onChange(collection, id, chain.base.entry);
  }

  /** Takes away all effects of these writes. */
  remove(writeIds: Iterable<string>): void {
    const ids = new Set(writeIds);
    const chains = new Set([...ids].flatMap((id) => [...(this.byWrite.get(id) ?? [])]));
    for (const id of ids) this.byWrite.delete(id);
    for (const chain of chains) {
      Object.assign(chain, { effects: chain.effects.filter(({ writeId }) => !ids.has(writeId)), top: undefined });
      this.idle.add(chain);
      this.onChange(...chain.address, chain.base.entry);
    }
  }

  /** Forgets every effect and every row, and tells nobody. */
  clear(): void {
    for (const each of [this.chains, this.byWrite, this.idle]) each.clear();
  }

  /** Forgets the rows that have no effect on them. */
  prune(): void {
    for (const { address, effects } of this.idle) if (!effects.length) this.chains.get(address[0])!.delete(address[1]);
    this.idle.clear();
  }

  /** The effects on a loaded row, in order. */
  effects(collection: CollectionModel, id: string): readonly Effect[] {
    return this.chain(collection, id)?.effects ?? [];
  }

  /** A loaded row as the server last sent it, by a pull or in a receipt; nothing if a committed operation lies on it. */
  lastSent(collection: CollectionModel, id: string): PlainRow | null | undefined {
    const { effects, base } = this.chain(collection, id)!;
    let committed = 0;
    while (isCommittedRank(effects[committed]?.rank)) committed++;
    return committed ? effects[committed - 1]!.sent : base.entry?.sent;
  }

  /** A loaded row with the effects up to `rank` applied; by default, all. */
  item(collection: CollectionModel, id: string, rank?: string): LocalRow {
    const chain = this.chain(collection, id)!;
    const { effects, base } = chain;
    const fold = (some: readonly Effect[]): LocalRow =>
      some.reduce((item, effect) => applyEffect(collection, item, effect), base);
    const isAll = rank === undefined || !effects.length || effects[effects.length - 1]!.rank <= rank;
    return isAll ? (chain.top ??= fold(effects)) : fold(effects.filter((effect) => effect.rank <= rank));
  }

  get(collection: CollectionModel, id: string, rank?: string): LocalRow | undefined {
    const item = this.effects(collection, id).length ? this.item(collection, id, rank) : undefined;
    return item?.isOverlaid ? item : undefined;
  }

  all(collection: CollectionModel, rank?: string): LocalRow[] {
    return [...(this.chains.get(collection)?.keys() ?? [])].flatMap((id) => this.get(collection, id, rank) ?? []);
  }

  /** The overlay as a write of this rank sees it: its own effects and the earlier ones. */
  upTo(rank: string): OverlayView {
    return { get: (collection, id) => this.get(collection, id, rank), all: (collection) => this.all(collection, rank) };
  }

  /** Every row that is being followed. */
  get addresses(): RowAddress[] {
    return [...this.chains.values()].flatMap((chains) => Array.from(chains.values(), ({ address }) => address));
  }

  /** Whether a write has any effect. */
  has(writeId: string): boolean {
    return this.byWrite.has(writeId);
  }

  /** The rows that a write has an effect on. */
  addressesOf(writeId: string): RowAddress[] {
    return Array.from(this.byWrite.get(writeId) ?? [], ({ address }) => address);
  }

  private chain(collection: CollectionModel, id: string): Chain | undefined {
    return this.chains.get(collection)?.get(id);
  }
}
