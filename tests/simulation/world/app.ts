import { defineMutators, defineSchema, field, LandfallError, many, one } from 'landfall';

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

export const schema = defineSchema({
  version: 1,
  collections: {
    projects: {
      fields: { id: field.integer(), name: field.text(), archived: field.boolean() },
      relations: { members: many('members', { id: 'project' }), tasks: many('tasks', { id: 'project' }) },
    },
    members: {
      key: ['project', 'person'],
      fields: { project: field.integer(), person: field.text(), lead: field.boolean() },
    },
    tasks: {
      fields: {
        id: field.uuid(),
        project: field.integer(),
        budget: field.integer().nullable().restricted(),
        ...traced,
      },
      relations: { parent: one('projects', { project: 'id' }) },
    },
    comments: {
      fields: { id: field.integer().generated(), task: field.uuid(), ...traced },
      relations: { parent: one('tasks', { task: 'id' }) },
    },
  },
});

const TRACED = `label text NOT NULL, rank int NOT NULL, points int NOT NULL CHECK (points < 1000), done bool NOT NULL,
  edits int NOT NULL, marks text[] NOT NULL`;

export const DDL = `
  CREATE TABLE people (id text PRIMARY KEY, auditor bool NOT NULL);
  CREATE TABLE projects (id int PRIMARY KEY, name text NOT NULL, archived bool NOT NULL);
  CREATE TABLE members (project int REFERENCES projects ON DELETE CASCADE, person text, lead bool NOT NULL, PRIMARY KEY (project, person));
  CREATE TABLE tasks (id uuid PRIMARY KEY, project int NOT NULL REFERENCES projects ON DELETE CASCADE, budget int, ${TRACED});
  CREATE TABLE comments (id serial PRIMARY KEY, task uuid NOT NULL REFERENCES tasks ON DELETE CASCADE, ${TRACED})`;

export interface Person {
  id: string;
  auditor: boolean;
}

const joined = ({ id }: Person, more = {}) => ({ members: { some: { person: id, ...more } } });
const ownTask = (user: Person) => ({ parent: { is: joined(user) } });
const ownComment = (user: Person) => ({ parent: { is: ownTask(user) } });

/** Members read and write a project's tasks and comments, and its leads see budgets. An auditor reads every row. */
export const rules = {
  projects: { read: (user: Person) => user.auditor || joined(user) },
  tasks: {
    read: (user: Person) => user.auditor || ownTask(user),
    write: ownTask,
    fields: { budget: { read: (user: Person) => ({ parent: { is: joined(user, { lead: true }) } }) } },
  },
  comments: { read: (user: Person) => user.auditor || ownComment(user), write: ownComment },
};

export const mutators = defineMutators(schema, {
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
});
