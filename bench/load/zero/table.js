// The names and types on which the clients and the app's server agree.

/** By column, its type in Zero. A timestamp is a number there. */
export const COLUMNS = {
  id: 'string',
  team: 'number',
  status: 'string',
  title: 'string',
  body: 'string',
  private_to: 'string',
  revision: 'number',
  created_at: 'number',
};

export const QUERY_NAME = 'newestOpenTasks';
export const MUTATOR_NAME = 'setRevision';
