import { isDeepStrictEqual } from 'node:util';
import type { Tab } from '../world/tab';
import type { World } from '../world/world';
import { isCertain, type Change } from './changes';
import type { Row, State, Visible } from './history';
import type { List, ModelQuery } from './queries';

export interface Shown {
  rows: readonly Row[];
  total?: number;
  hasMore?: boolean;
}

/** What a snapshot on its way may do, and one that has converged may not. */
interface Allowances {
  mayHaveBeenClosed?: boolean;
  /** No trigger sees a change of motto, so it arrives apart from the commits around it. */
  mayHaveOtherMotto?: boolean;
}

/** With more changes in doubt on one row than this, the model does not ask why the row is absent. */
const MOST_IN_DOUBT = 8;

/**
 * Judges whether a snapshot is one state of the database plus the device's writes that the state lacks. A row that no
 * such write touches must be exactly the state's. One that they touch must show those that are certain, and may show
 * the others. A row that only the write brings into the results may be of any version: the cache has it from elsewhere.
 * In a query that was closed, a row that the device wrote may be of any version since the server judged that write.
 */
export class Explanation {
  /** By label, the device's changes that the state does not hold. */
  readonly pending = new Map<string, Change[]>();
  private readonly visible: Visible;

  constructor(
    private readonly world: World,
    private readonly tab: Tab,
    private readonly state: State,
    changes: readonly Change[],
    private readonly allowances: Allowances = {},
  ) {
    this.visible = world.history.visible(state, tab.device.user);
    for (const change of changes.filter(({ committedAt = Infinity }) => committedAt > state.index))
      for (const { label } of change.effects) this.pending.set(label, [...(this.pending.get(label) ?? []), change]);
    if (world.setup.onDelete === 'cascade') this.addCascades();
  }

  /** Why the snapshot cannot be this state, if it cannot. */
  objection({ collection, options, list }: ModelQuery, shown: Shown): string | undefined {
    const { projects } = this.visible;
    if (collection === 'projects') {
      const bare = shown.rows.map(({ tasks, ...project }) => project);
      if (bare.length !== projects.length || bare.some((project, i) => !this.isProject(project, projects[i])))
        return `the projects are ${JSON.stringify(projects)}`;
      const within = (id: number): List => ({
        ...list,
        matches: (row, all) => row.project === id && list.matches(row, all),
      });
      return shown.rows.map(({ id, tasks }) => this.objectToList(within(id), { rows: tasks })).find(Boolean);
    }
    const parentOf = (task: Row) => projects.find(({ id }) => id === task.project);
    const orphan = options.include && shown.rows.find((task) => !this.isProject(task.parent, parentOf(task)));
    if (orphan) return `the project of ${orphan.label} is ${JSON.stringify(parentOf(orphan))}`;
    return this.objectToList(list, { ...shown, rows: shown.rows.map(({ parent, ...row }) => row) });
  }

  /** A pending delete of a task is a pending change to each of its comments too. */
  private addCascades() {
    for (const label of new Set([...this.visible.comments.map((row) => row.label), ...this.pending.keys()])) {
      const task = this.world.changes.creationOf(label)?.taskLabel;
      const deletes = this.pending.get(task!)?.filter(({ effects }) => effects[0]!.kind === 'delete') ?? [];
      if (deletes.length) this.pending.set(label, [...(this.pending.get(label) ?? []), ...deletes]);
    }
  }

  private isProject(shown: Row | undefined, project: Row | undefined) {
    const hadMotto = ({ projects }: State) =>
      projects.some(({ id, motto }) => id === shown!.id && motto === shown!.motto);
    const isAllowed = shown && project && this.allowances.mayHaveOtherMotto && this.world.history.states.some(hadMotto);
    return isDeepStrictEqual(isAllowed ? { ...shown, motto: project.motto } : shown, project);
  }

  private objectToList(list: List, { rows, total, hasMore }: Shown) {
    const { pending, visible } = this;
    const { limit = Infinity } = list;
    const matches = (row: Row) => list.matches(row, visible);
    const overlaid = rows.filter(({ label }) => pending.has(label));
    const results = [...visible[list.table].filter(({ label }) => !pending.has(label)), ...overlaid]
      .filter(matches)
      .sort(list.compare);
    const expected = results.slice(0, limit);
    if (!isDeepStrictEqual(rows, expected)) return `the rows are ${summary(expected)}`;

    const wrong = overlaid.find((row) => !this.mayShow(list, row));
    if (wrong) return `${wrong.label} cannot be ${wrong.marks}`;
    const isOutside = (row?: Row) =>
      !row || !matches(row) || (rows.length === limit && list.compare(row, rows.at(-1)!) > 0);
    const absent = [...pending.keys()].filter((label) => !rows.some((row) => row.label === label));
    const missing = absent.find((label) => !this.versions(list, label).some(isOutside));
    if (missing) return `${missing} is missing`;

    const isCascaded = (label: string) =>
      pending.get(label)!.some(({ effects }) => effects.every((each) => each.label !== label));
    if (list.table === 'comments' && absent.some(isCascaded)) this.world.count('a pending delete hides comments');
    if (pending.size) return undefined;
    if (total !== undefined && total !== results.length) return `the total is ${results.length}`;
    return hasMore === false && results.length > limit ? 'more rows follow' : undefined;
  }

  private mayShow(list: List, row: Row) {
    const changes = this.pending.get(row.label)!;
    const isOwn = (mark: string) => changes.some((change) => change.mark === mark);
    const leadsTo = (base: string[] = []) =>
      base.every((mark, i) => row.marks[i] === mark) && row.marks.slice(base.length).every(isOwn);
    const certain = changes.filter((change) => this.mustApply(change, row.label));
    return certain.every(({ mark }) => row.marks.includes(mark)) && this.bases(list, row.label).some(leadsTo);
  }

  /** The marks of each confirmed version that may lie under the pending changes; `undefined` for no row. */
  private bases(list: List, label: string) {
    const { history } = this.world;
    const { state } = this;
    const changes = this.pending.get(label)!;
    const marksAt = (each: State): string[] | undefined =>
      history.visible(each, this.tab.device.user)[list.table].find((row) => row.label === label)?.marks;
    const decidedAt = Math.min(...changes.map((change) => change.decidedAt ?? Infinity));
    const states = this.isResult(list, label)
      ? [state, ...(this.allowances.mayHaveBeenClosed ? history.states.slice(Math.max(decidedAt, state.index)) : [])]
      : history.states;
    return states.map(marksAt);
  }

  /** Tabs' writes have no order until they hear of each other, so an update may come before the row is made. */
  private mustApply(change: Change, label: string) {
    const makes = ({ effects }: Change) => effects.some((effect) => effect.label === label && effect.kind === 'create');
    const made = [...this.world.changes.byMark.values()];
    // A delete does not reach a comment that is made after it.
    const isMadeAfter = (other: Change) =>
      change.effects.every((effect) => effect.label !== label) &&
      makes(other) &&
      made.indexOf(other) > made.indexOf(change);
    const isUnheard = (other: Change) =>
      other.tab !== change.tab && !change.tab!.inherited.has(other.mark) && makes(other);
    const pending = this.pending.get(label)!;
    return isCertain(change, this.tab) && !pending.some((each) => isUnheard(each) || isMadeAfter(each));
  }

  private isResult(list: List, label: string) {
    const results = this.visible[list.table].filter((row) => list.matches(row, this.visible)).sort(list.compare);
    return results.slice(0, list.limit).some((row) => row.label === label);
  }

  /** Every form in which the tab might hold a row that it has changed. */
  private versions(list: List, label: string): (Row | undefined)[] {
    const changes = this.pending.get(label)!;
    const inDoubt = changes.filter((change) => !this.mustApply(change, label));
    if (inDoubt.length > MOST_IN_DOUBT) return [undefined];
    let versions = [...new Map(this.bases(list, label).map((marks) => [String(marks), marks ?? []])).values()];
    for (const change of changes) {
      const applied = versions.map((marks) => (marks.includes(change.mark) ? marks : [...marks, change.mark]));
      versions = inDoubt.includes(change) ? [...versions, ...applied] : applied;
    }
    const mayLackBudget =
      changes.some(({ decidedAt }) => decidedAt) ||
      !this.isResult(list, label) ||
      !this.visible.tasks.some((row) => row.label === label && 'budget' in row);
    return versions.flatMap((marks) => {
      const row = this.world.changes.replay(label, marks);
      if (row && !row.task === (list.table === 'comments')) return [undefined];
      return row && mayLackBudget ? [row, { ...row, budget: undefined }] : [row];
    });
  }
}

/** Rows in short: each label with its marks. */
export function summary(rows: readonly Row[]) {
  return `[${rows.map((row) => `${row.label}${'budget' in row ? '$' : ''}:${row.marks?.join('+')}`).join(' ')}]`;
}
