import type { Device, Tab } from '../world/tab';
import type { Row, State, Traced } from './history';

/** What a change does to one row. */
export interface Effect {
  table: Traced;
  label: string;
  kind: 'create' | 'update' | 'delete';
  values?: Row;
  /** The task that a comment refers to. */
  taskLabel?: string;
  /** Added to `points`. */
  points?: number;
}

/** One thing that a user or an SQL statement set out to do. Retrying a problem gives it a further write id. */
export interface Change {
  mark: string;
  effects: Effect[];
  tab?: Tab;
  isMutator?: boolean;
  /** It may share its write with other calls. */
  coalesces?: boolean;
  /** It is a whole row, saved with a base. */
  isWholeRow?: boolean;
  /** It changes a row that a mutator makes, perhaps under a key that only a preview had. */
  isOnMutatorsRow?: boolean;
  /** The ids under which IndexedDB has stored it. */
  writeIds: Set<string>;
  /** The id that its call gave. */
  writeId?: string;
  /** How the call ended, and how its `server` did. */
  call?: 'resolved' | 'rejected';
  server?: string;
  /** The latest state when a device made it. */
  madeAt?: number;
  /** The first state with a verdict on it, and the one that holds its commit. */
  decidedAt?: number;
  committedAt?: number;
  wasRefused?: boolean;
  isDismissed?: boolean;
}

/** All changes so far. Since a row lists its marks, they say what each version of each row must hold. */
export class Changes {
  readonly byMark = new Map<string, Change>();
  private readonly byWriteId = new Map<string, Change[]>();
  /** The ids of the writes that a device has tried to send. */
  readonly sent = new Set<string>();
  /** The ids of the problems that a tab has shown. */
  readonly problemsSeen = new Set<string>();
  private labels = 0;

  newLabel() {
    return `r${String(++this.labels).padStart(3, '0')}`;
  }

  add(effects: Effect[], tab?: Tab) {
    const change: Change = { mark: `m${this.byMark.size}`, effects, tab, writeIds: new Set() };
    const makes = ({ kind, label }: Effect) => kind === 'create' && effects.some((each) => each.label === label);
    change.isOnMutatorsRow = [...this.byMark.values()].some((other) => other.isMutator && other.effects.some(makes));
    this.byMark.set(change.mark, change);
    return change;
  }

  of(device: Device) {
    return [...this.byMark.values()].filter(({ tab }) => tab?.device === device);
  }

  /** The changes that have been stored under this id, in the order in which they joined it. */
  withWriteId(id: string) {
    return this.byWriteId.get(id) ?? [];
  }

  /** The changes that these operations carry out. A delete has no mark, but a device deletes a row only once. */
  recognise(device: Device, operations: readonly any[]) {
    const text = JSON.stringify(operations, (key, value) => (key === 'base' ? undefined : value));
    const marks = [...new Set(text.match(/(?<=")m\d+(?=")/g))];
    const deletes = ({ kind, values }: Effect) => kind === 'delete' && values!.id === operations[0].key;
    return marks.length
      ? marks.map((mark) => this.byMark.get(mark)!)
      : this.of(device).filter(({ effects }) => effects.some(deletes));
  }

  noteStored(device: Device, { id, operations }: { id: string; operations: unknown[] }) {
    const changes = this.recognise(device, operations);
    for (const change of changes) change.writeIds.add(id);
    this.byWriteId.set(id, changes);
  }

  noteVerdicts({ verdicts, index }: State) {
    for (const [id, isCommitted] of Object.entries(verdicts)) {
      const changes = this.byWriteId.get(id);
      if (!changes) throw new Error(`The server has a receipt for ${id}, which no device has stored`);
      for (const change of changes) {
        change.decidedAt ??= index;
        if (isCommitted) change.committedAt ??= index;
        else change.wasRefused = true;
      }
    }
  }

  /** The effect that made a row. */
  creationOf(label: string) {
    const effects = [...this.byMark.values()].flatMap((change) => change.effects);
    return effects.find((effect) => effect.label === label && effect.kind === 'create');
  }

  /** The row that these changes make, each applied once, in this order. */
  replay(label: string, marks: readonly string[]): Row | undefined {
    let row: Row | undefined;
    for (const mark of marks) {
      const effect = this.byMark.get(mark)?.effects.find((each) => each.label === label);
      if (!effect || effect.kind !== (row ? 'update' : 'create')) return undefined;
      const { points = 0, edits = 0, marks: earlier = [] } = row ?? {};
      const counted = { points: points + (effect.points ?? 0), edits: edits + 1, marks: [...earlier, mark] };
      row = { ...row, ...effect.values, label, ...counted };
    }
    return row;
  }

  /** Whether a row holds just what its marks say. Its budget may be hidden, and a comment's key is not the model's. */
  accountsFor(row: Row) {
    const expected = this.replay(row.label, row.marks ?? []);
    if (!expected || new Set(row.marks).size < row.marks.length) return false;
    return Object.entries(expected).every(
      ([name, value]) => name === 'marks' || row[name] === value || (name === 'budget' && !(name in row)),
    );
  }
}

/** Whether the tab must show this change: it knows that it is stored, and nothing can have withdrawn it. */
export function isCertain(change: Change, tab: Tab) {
  const isKnown = change.tab === tab ? change.call === 'resolved' : tab.inherited.has(change.mark);
  return isKnown && !change.isMutator && !change.isOnMutatorsRow && !change.wasRefused;
}
