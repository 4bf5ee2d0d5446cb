import { defineMutators, defineSchema, field, LandfallError, many, one, type Row } from 'landfall';
import { QueryTypes, type Sequelize } from 'sequelize';
import type { Setup } from './setup';

/**
 * Each change to a row appends its own mark to `marks` and adds one to `edits`. So a row tells which changes it
 * reflects and in what order, and a change that was applied twice leaves more edits than marks.
 */
const traced = {
  label: field.text(),
  rank: field.integer(),
  points: field.integer(),
  done: field.boolean(),
  edits: field.integer(),
  marks: field.array(field.text()),
};

export type Schema = ReturnType<typeof schemaFor>;
export type Mutators = ReturnType<typeof mutatorsFor>;

/** Its type is that of the plainest setup. */
export function schemaFor(setup: Setup) {
  const key = field[(setup.key === 'char' ? 'text' : setup.key) as 'uuid']();
  const serial = field[(setup.serial === 'bigserial' ? 'bigint' : 'integer') as 'integer']().generated();
  const computed = (name: string): object =>
    setup.generated === 'off' ? {} : { [name]: field.boolean().nullable().generated() };
  const person = { project: field.integer(), person: field.text() };
  return defineSchema({
    version: 1,
    collections: {
      projects: {
        fields: {
          id: field.integer(),
          name: field.text(),
          motto: field.text(),
          archived: field.boolean(),
          ...computed('active'),
        },
        relations: {
          members: many('members', { id: 'project' }),
          bans: many('bans', { id: 'project' }),
          tasks: many('tasks', { id: 'project' }),
        },
      },
      members: { key: ['project', 'person'], fields: { ...person, lead: field.boolean() } },
      bans: { key: ['project', 'person'], fields: person },
      tasks: {
        fields: {
          id: key,
          project: field.integer(),
          budget: field.integer().nullable().restricted(),
          due: field.timestamp(),
          ...traced,
          ...computed('low'),
        },
        relations: { parent: one('projects', { project: 'id' }) },
      },
      comments: {
        fields: { id: serial, task: key, ...traced },
        relations: { parent: one('tasks', { task: 'id' }, setup.onDelete === 'off' ? {} : { onDelete: 'cascade' }) },
      },
    },
  });
}

export interface Person {
  id: string;
  auditor: boolean;
}

/**
 * Members who are not banned read and write a project's tasks and comments, and its leads see budgets. An auditor
 * reads every row.
 */
export function rulesFor(setup: Setup, sequelize: Sequelize) {
  const joined = ({ id }: Person, more = {}) => ({
    members: { some: { person: id, ...more } },
    ...(setup.bans === 'on' && { bans: { none: { person: id } } }),
  });
  const ownTask = (user: Person) => ({ parent: { is: joined(user) } });
  const ownComment = (user: Person) => ({ parent: { is: ownTask(user) } });
  const lookUp = async (user: Person) => {
    const options = { bind: [user.id], type: QueryTypes.SELECT as const };
    return (await sequelize.query<Person>('SELECT id, auditor FROM people WHERE id = $1', options))[0] ?? user;
  };
  const querying = <T>(rule: (user: Person) => T) =>
    setup.rules === 'async' ? async (user: Person) => rule(await lookUp(user)) : rule;
  return {
    projects: { read: (user: Person) => user.auditor || joined(user) },
    tasks: {
      read: querying((user) => user.auditor || ownTask(user)),
      write: querying(ownTask),
      fields: { budget: { read: (user: Person) => ({ parent: { is: joined(user, { lead: true }) } }) } },
    },
    comments: { read: (user: Person) => user.auditor || ownComment(user), write: querying(ownComment) },
  };
}

export function mutatorsFor(schema: Schema) {
  return defineMutators(schema, {
    async transfer(tx, { from, to, points, mark }: { from: string; to: string; points: number; mark: string }) {
      for (const [id, change] of [
        [from, -points],
        [to, points],
      ] as const) {
        const task = tx.collection('tasks').doc(id);
        const { row } = await task.get();
        if (!row || row.points + change < 0) throw new LandfallError('invalid', 'Not enough points');
        await task.update({ points: row.points + change, edits: row.edits + 1, marks: [...row.marks, mark] });
      }
    },
    /** Any change to one of the tasks changes which comments it makes. */
    async commentOnOdd(tx, comments: Omit<Row<Schema, 'comments'>, 'id'>[]) {
      for (const comment of comments) {
        const { row } = await tx.collection('tasks').doc(comment.task).get();
        if (row && row.edits % 2) await tx.collection('comments').add(comment);
      }
    },
  });
}
