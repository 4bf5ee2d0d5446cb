// The contenders: the floor, and Landfall under each kind of app. All have the same tasks and get the same writes.
import { authenticate, QUERY, TEAM_SIZE } from './app.js';

const COMMENTS_PER_TASK = 2;

const taskFields = (field) => ({
  id: field.uuid(),
  team: field.integer(),
  status: field.text(),
  title: field.text(),
  body: field.text(),
  private_to: field.text().nullable(),
  revision: field.integer(),
  created_at: field.timestamp(),
});

const ownTeam = ({ team }) => ({ team });
const hasMember = ({ id }) => ({ members: { some: { user_id: id } } });
const throughMembership = (user) => ({ owner: { is: hasMember(user) } });

const floor = { program: 'floor.js', receipts: 'floor.receipts', query: QUERY };

/** A team's members see the same. */
const team = {
  program: 'server.js',
  receipts: 'landfall.receipts',
  query: QUERY,
  authenticate,
  collections: ({ field }) => ({ tasks: { fields: taskFields(field) } }),
  rules: { tasks: { read: ownTeam, write: ownTeam } },
};

/** No two users' rules are alike. */
const user = {
  ...team,
  rules: {
    tasks: {
      read: ({ id, team }) => ({ team, OR: [{ private_to: { eq: null } }, { private_to: id }] }),
      write: ownTeam,
    },
  },
};

/** Only a table says which team a user is in. */
const membership = {
  ...team,
  createTables: (teams) => `
    CREATE TABLE teams (id integer PRIMARY KEY, name text NOT NULL);
    CREATE TABLE memberships (team integer REFERENCES teams, user_id text, PRIMARY KEY (team, user_id));
    INSERT INTO teams SELECT n, 'Team ' || n FROM generate_series(0, ${teams - 1}) n;
    INSERT INTO memberships SELECT id, id || '.' || n FROM teams, generate_series(0, ${TEAM_SIZE - 1}) n;
    CREATE INDEX ON memberships (user_id, team);
    ALTER TABLE tasks ADD FOREIGN KEY (team) REFERENCES teams;
    ANALYZE teams, memberships`,
  authenticate: (request) => ({ id: authenticate(request).id }),
  collections: ({ field, many, one }) => ({
    tasks: { fields: taskFields(field), relations: { owner: one('teams', { team: 'id' }) } },
    teams: {
      fields: { id: field.integer(), name: field.text() },
      relations: { members: many('memberships', { id: 'team' }) },
    },
    memberships: { key: ['team', 'user_id'], fields: { team: field.integer(), user_id: field.text() } },
  }),
  rules: {
    tasks: { read: throughMembership, write: throughMembership },
    teams: { read: hasMember },
    memberships: { read: ({ id }) => ({ user_id: id }) },
  },
};

/** Each task comes with its comments, and is written through a model whose hook keeps an audit trail. */
const include = {
  ...team,
  query: { ...QUERY, include: { comments: true } },
  includedPerRow: COMMENTS_PER_TASK,
  createTables: () => `
    CREATE TABLE comments (id uuid PRIMARY KEY, task_id uuid NOT NULL, team integer NOT NULL, body text NOT NULL);
    INSERT INTO comments SELECT md5(id::text || n)::uuid, id, team, repeat(md5(title || n), 2)
    FROM tasks, generate_series(1, ${COMMENTS_PER_TASK}) n WHERE status = 'open';
    CREATE INDEX ON comments (task_id);
    ALTER TABLE comments ADD FOREIGN KEY (task_id) REFERENCES tasks;
    CREATE TABLE audits (id serial PRIMARY KEY, task_id uuid NOT NULL, user_id text NOT NULL, fields text NOT NULL);
    ANALYZE comments`,
  collections: ({ field, many }) => ({
    tasks: { fields: taskFields(field), relations: { comments: many('comments', { id: 'task_id' }) } },
    comments: { fields: { id: field.uuid(), task_id: field.uuid(), team: field.integer(), body: field.text() } },
  }),
  rules: { ...team.rules, comments: { read: ownTeam } },
  models(sequelize, { DATE, INTEGER, TEXT, UUID }) {
    const define = (table, attributes) => sequelize.define(table, attributes, { tableName: table, timestamps: false });
    const audits = define('audits', { task_id: UUID, user_id: TEXT, fields: TEXT });
    const tasks = define('tasks', {
      id: { type: UUID, primaryKey: true },
      team: INTEGER,
      status: TEXT,
      title: TEXT,
      body: TEXT,
      private_to: TEXT,
      revision: INTEGER,
      created_at: DATE,
    });
    tasks.afterUpdate((task, { transaction, user }) =>
      audits.create({ task_id: task.id, user_id: user.id, fields: task.changed().join() }, { transaction }),
    );
    return { tasks };
  },
};

export const SCENARIOS = { floor, team, user, membership, include };
