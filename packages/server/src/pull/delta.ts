import {
  isFlat,
  keyOf,
  linkingFields,
  mayMatch,
  mustMatch,
  NEVER,
  own,
  rowId,
  tupleId,
  valuesEqual,
  type FieldModel,
  type PlainKey,
  type ShapeNode,
} from '@landfall/shared';
import type { RowChange } from '../changes/log';
import { isInSlice } from '../changes/slice';
import type { ReadAccess } from '../rules/read-access';
import type { Image } from '../sql/images';
import { cascadeOf, type Cascade } from './cascade';
import { MAX_CANDIDATES, Undecidable, type ChangeTracer, type RowNow } from './change-tracer';
import type { NodeRows, Range } from './range';
import { agree, knownValue, ReadSet } from './read-set';

/** A row that may have to be sent or withdrawn. */
interface Candidate {
  readonly key: PlainKey;
  readonly change?: RowChange;
  /** It may have entered or left the node, or be linked otherwise, so its own related rows need a look too. */
  mayHaveMoved: boolean;
  /** The row as it is now, if it exists. */
  now?: RowNow;
}

const readSetsByRange = new WeakMap<Range, ReadSet[]>();

/** The rows whose changes may alter one node of a range. */
export function nodeReadSet(access: ReadAccess, range: Range, node: ShapeNode): ReadSet {
  if (!readSetsByRange.has(range)) readSetsByRange.set(range, []);
  const known = readSetsByRange.get(range)!;
  const { index, collection, where, relation, parent, cap } = node;
  if (known[index]?.access === access) return known[index];
  const { after, offset } = range.query;
  const through = range.held?.through;
  const isCut = parent ? cap !== undefined : Boolean(after ?? through ?? offset);
  const criteria = { where, order: isCut ? node.order : [] };
  return (known[index] = new ReadSet(access, collection, criteria, relation, parent ? {} : { after, through }));
}

/** Works out from the change log how a range has changed since its cursor. Throws {@link Undecidable} if it cannot. */
export async function deltaOf(tracer: ChangeTracer, access: ReadAccess, range: Range): Promise<NodeRows[]> {
  const deltas: NodeDelta[] = [];
  for (const node of range.nodes) {
    const delta = new NodeDelta(tracer, range, node, nodeReadSet(access, range, node));
    await delta.compute(node.parent ? deltas[node.parent.index]!.moved : []);
    deltas.push(delta);
  }
  return deltas.map(({ rows }) => rows);
}

class NodeDelta {
  readonly rows: NodeRows = { put: [], left: [], gone: [] };
  /** The versions, as the reader sees them, of the rows that may have entered or left. */
  readonly moved: Image[] = [];
  private readonly candidates = new Map<string, Candidate>();

  constructor(
    private readonly tracer: ChangeTracer,
    private readonly range: Range,
    private readonly node: ShapeNode,
    private readonly readSet: ReadSet,
  ) {}

  async compute(movedParents: readonly Image[]): Promise<void> {
    const { tracer, readSet, node } = this;
    const links = linkingFields(node);
    for (const [, change] of tracer.changed(readSet)) {
      this.consider(change.images[0]!, !readSet.keepsMembership(change, links));
    }
    const indirectlyChanged = await tracer.indirectlyChanged(readSet);
    for (const image of indirectlyChanged) this.consider(image, true);

    const parents = node.parent ? await this.followParents(movedParents, indirectlyChanged) : undefined;
    await this.inspect();
    const hidden: Candidate[] = [];
    for (const candidate of this.candidates.values()) {
      const { now, mayHaveMoved } = candidate;
      if (now?.isMember) {
        if (mayHaveMoved || !this.looksUnchanged(candidate)) this.rows.put.push(now.json!);
        if (mayHaveMoved) this.markMoved([now.image]);
      }
      const earlier = mayHaveMoved ? this.earlierVersions(candidate).filter((image) => readSet.mayContain(image)) : [];
      if (!earlier.length) continue;
      if (now?.isMember) this.markMoved(earlier.filter((image) => this.wasVisible(image, now.image)));
      else if (parents && !this.seen(earlier).some(parents)) continue;
      else if (!now?.json) hidden.push(candidate);
      else {
        this.rows.left.push(now.json);
        this.markMoved(earlier.filter((image) => this.wasVisible(image, now.image)));
      }
    }
    await this.withdraw(hidden);
  }

  private consider(image: Image, mayHaveMoved: boolean): void {
    const { collection } = this.node;
    const id = tupleId(collection.key, image);
    const isRounded = collection.key.some((field) => knownValue(image, field) === undefined);
    if (id === undefined || isRounded || this.candidates.size > MAX_CANDIDATES) throw new Undecidable();
    const change = this.tracer.changes.rows.get(collection)?.get(id);
    this.candidates.set(id, {
      key: keyOf(collection, image),
      change,
      mayHaveMoved: mayHaveMoved || Boolean(this.candidates.get(id)?.mayHaveMoved),
    });
  }

  /** Adds the rows that come and go with their parents, and gives a test for having had a parent on the device. */
  private async followParents(
    movedParents: readonly Image[],
    indirectlyChanged: readonly Image[],
  ): Promise<Cascade['hadHeldParent']> {
    const { tracer, range, node, readSet, candidates } = this;
    const changedVersions = [...candidates.values()].flatMap(({ mayHaveMoved, change }) =>
      mayHaveMoved ? (change?.images ?? []) : [],
    );
    const moves = {
      parents: movedParents,
      children: this.seen([...changedVersions, ...indirectlyChanged]),
      count: candidates.size,
    };
    const { affectedRows, hadHeldParent } = await cascadeOf(
      tracer,
      readSet.access,
      range,
      node as Required<ShapeNode>,
      moves,
    );
    for (const image of affectedRows) this.consider(image, true);
    return hadHeldParent;
  }

  private async inspect(): Promise<void> {
    const { tracer, readSet, range, node, candidates } = this;
    if (!candidates.size) return;
    const keys = [...candidates.values()].map(({ key }) => key);
    for (const now of await tracer.inspect(readSet.access, range, node, keys))
      candidates.get(rowId(node.collection, now.image))!.now = now;
  }

  /** Names a deleted or hidden row only where its old values prove that the reader could see it at the cursor. */
  private async withdraw(hidden: readonly Candidate[]): Promise<void> {
    const { rule, access, ruleDependencies } = this.readSet;
    const versions = hidden.map((candidate) => this.earlierVersions(candidate));
    const proven = new Set(versions.flat().filter((image) => mustMatch(rule, image)));
    const open = versions.flat().filter((image) => !proven.has(image) && mayMatch(rule, image));
    if (open.length && !isFlat(rule) && (await this.tracer.altersAccess(ruleDependencies))) throw new Undecidable();
    const passed = open.length ? await this.tracer.passes(access, rule, open) : [];
    for (const [i, image] of open.entries()) if (passed[i]) proven.add(image);
    for (const [i, { key }] of hidden.entries()) {
      const visible = versions[i]!.filter((image) => proven.has(image));
      if (!visible.length) continue;
      if (visible.length < versions[i]!.length) throw new Undecidable();
      this.rows.gone.push(key);
      this.markMoved(visible);
    }
  }

  /** What the row may have looked like at the cursor; nothing if it did not exist. */
  private earlierVersions({ change, now }: Candidate): Image[] {
    if (!change) return now ? [now.image] : [];
    const isCounted = now && isInSlice(this.tracer.changes.slices?.get(this.node.collection), now.image);
    return change.balance + (isCounted ? 1 : 0) > 0 ? change.earliest : [];
  }

  /** Following the links of a version that was hidden would reveal them, so they must be the visible ones of now. */
  private wasVisible(earlier: Image, now: Image): boolean {
    if (mustMatch(this.readSet.rule, earlier) || agree(linkingFields(this.node), this.seen([earlier, now])))
      return true;
    throw new Undecidable();
  }

  /** A change to hidden or unsynced columns alone is not worth a row, and must not show. */
  private looksUnchanged({ change }: Candidate): boolean {
    const { access, collection } = this.readSet;
    const fields = [...collection.fields.values()].filter((field) => access.field(field) !== NEVER);
    if (!change) return false;
    const seen = this.seen(change.images);
    if (!agree(fields, seen)) {
      const isOnlyHidden =
        [...access.hidden(collection).keys()].some((field) => varies(field, change.images)) &&
        !fields.some((field) => varies(field, seen));
      // The log lacks some of the visible values, so only the digests can tell whether there is anything to send.
      if (isOnlyHidden) throw new Undecidable();
      return false;
    }
    // Equal values may be written differently, as 1.0 and 1.00 are.
    if (fields.some(({ name }) => seen.some((image) => !Object.is(own(image, name), own(seen[0]!, name)))))
      return false;
    // A null that becomes hidden, or visible, differs only in being absent.
    return [...access.hidden(collection).values()].every(
      (visible) => new Set(change.images.map((image) => mustMatch(visible, image))).size === 1,
    );
  }

  private markMoved(images: readonly Image[]): void {
    if (this.node.children.length) this.moved.push(...this.seen(images));
  }

  private seen(images: readonly Image[]): Image[] {
    return images.map((image) => this.readSet.access.mask(this.node.collection, image));
  }
}

function varies(field: FieldModel, images: readonly Image[]): boolean {
  return images.some((image) => !valuesEqual(field, own(image, field.name), own(images[0]!, field.name)));
}
