import { ALWAYS, type LinkModel, type RelationModel } from '@landfall/shared';
import type { Db } from '../connections/db';
import type { Tables } from '../tables/tables';
import { onDeleteOf, readForeignKeys, type ForeignKey } from './foreign-keys';

/** Where the relations' `onDelete` and the foreign keys disagree. */
export interface DeleteFindings {
  /** Devices show an effect that a delete does not have. */
  readonly problems: string[];
  /** A delete has an effect that devices could show, and do not. */
  readonly warnings: string[];
}

/** Sets each `one` relation against the foreign key on its columns. */
export async function checkDeletes(db: Db, tables: Tables): Promise<DeleteFindings> {
  const found = await readForeignKeys(db, tables.names);
  const findings: DeleteFindings = { problems: [], warnings: [] };
  for (const { collection, name } of tables.all) {
    const relations = [...collection.relations.values()];
    for (const relation of relations) {
      // A table with drift is not among `tables`.
      const target = tables.all.find((table) => table.collection === relation.target);
      if (relation.kind !== 'one' || !target) continue;
      const isSoft = target.alive !== ALWAYS;
      const keyOf = (link: LinkModel): ForeignKey | undefined =>
        found.get(name)!.keys.find((key) => key.target === found.get(target.name)!.oid && isOn(key, link));
      const subject = `The relation ${collection.name}.${relation.name}`;
      if (relation.onDelete) {
        const declared = `${subject} has onDelete: '${relation.onDelete}', but`;
        const faults = relation.links.flatMap((link) => faultOf(relation, link, keyOf(link)) ?? []);
        // A hook of the app's may do what the foreign key does not.
        if (isSoft)
          findings.warnings.push(
            `${declared} the model for ${relation.target.name} is paranoid, and a soft delete fires no foreign key. Remove the option, unless a hook does the same.`,
          );
        else
          findings.problems.push(
            ...faults.map((fault) => `${declared} ${fault}. Change the option or the foreign key.`),
          );
        continue;
      }
      const keys = relation.links.map(keyOf);
      const [effect, ...others] = relation.links.map((link, i) => effectOf(keys[i], link));
      const isDeclared = (key?: ForeignKey): boolean =>
        relations.some(
          (other) => other.onDelete && other.target === relation.target && other.links.map(keyOf).includes(key),
        );
      if (effect && !isSoft && others.every((other) => other === effect) && !keys.every(isDeclared))
        findings.warnings.push(
          `${subject} has a foreign key with ON DELETE ${effect.toUpperCase()}. Add { onDelete: '${effect}' }, so that devices show its effect at once.`,
        );
    }
  }
  return findings;
}

function isOn(key: ForeignKey, { from, to }: LinkModel): boolean {
  return (
    key.from.length === from.length && from.every(({ column }, i) => key.to[key.from.indexOf(column)] === to[i]!.column)
  );
}

function effectOf(key: ForeignKey | undefined, { from }: LinkModel): RelationModel['onDelete'] {
  return key && onDeleteOf(key, (column) => from.some((field) => field.column === column && field.nullable));
}

function faultOf({ onDelete }: RelationModel, link: LinkModel, key: ForeignKey | undefined): string | undefined {
  const columns = (fields: LinkModel['from']): string => fields.map(({ column }) => column).join(', ');
  if (!key) return `there is no such foreign key on ${columns(link.from)}`;
  if (key.onDelete !== onDelete) return `the foreign key ${key.name} has ON DELETE ${key.onDelete.toUpperCase()}`;
  if (effectOf(key, link)) return undefined;
  const nullable = columns(link.from.filter((field) => field.nullable));
  return `the foreign key ${key.name} clears ${key.cleared.join(', ')}, while devices clear the nullable ${nullable}`;
}
