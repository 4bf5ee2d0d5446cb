import { own, type Conflict, type Operation, type PlainRow } from '@landfall/shared';
import type { PendingWrite, Problem } from '../api/types';
import { element, json, list, type Child } from './dom';

/** A write in the outbox. */
export function writeItem({ id, operations }: PendingWrite): Child[] {
  return [list(operations, operationItem), element('p', 'muted', id)];
}

/** A refused write, with the reason and the differences. */
export function problemItem(problem: Pick<Problem, 'id' | 'operations' | 'error' | 'conflict'>): Child[] {
  const { error, conflict } = problem;
  return [
    element('p', '', element('b', 'bad', error.code), ` ${error.message}`),
    ...Object.entries(error.fields ?? {}).map(([name, message]) => element('p', '', `${name}: ${message}`)),
    conflict && differences(conflict),
    ...writeItem(problem),
  ];
}

function operationItem(operation: Operation): Child[] {
  if (operation.type === 'mutate') return [element('b', '', `mutate ${operation.name}`), ' ', json(operation.args)];
  const { type, collection, key, data, transforms } = operation;
  return [
    element('b', '', `${type} ${collection}`),
    ' ',
    json(key),
    type !== 'delete' && element('p', '', json({ ...data, ...transforms })),
  ];
}

/** Each field that either side has changed. Those that clash are marked. */
function differences({ base, mine, theirs, fields }: Conflict<PlainRow>): HTMLElement {
  const isChanged = (name: string): boolean =>
    [mine, theirs].some((row) => row && JSON.stringify(own(row, name)) !== JSON.stringify(own(base, name)));
  const changed = [...new Set([...fields, ...Object.keys(base).filter(isChanged)])];
  const line = (name: string): HTMLElement =>
    element(
      'tr',
      fields.includes(name) ? 'clash' : '',
      element('th', '', name),
      ...[base, mine, theirs].map((row) => element('td', '', row ? json(own(row, name)) : 'deleted')),
    );
  const head = element('tr', '', ...['Field', 'Base', 'Mine', 'Theirs'].map((title) => element('th', '', title)));
  return element('table', '', head, ...changed.map(line));
}
