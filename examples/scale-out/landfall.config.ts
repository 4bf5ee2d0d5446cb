import type { ServerConfig } from 'landfall/server';
import { schema } from './schema';

interface Member {
  readonly id: string;
  readonly team: string;
}

export default {
  schema,
  createTables: true,
  metrics: true,
  fastify: { trustProxy: '127.0.0.1' },
  // For the example, a token is `team/name` and proves nothing. Verify a real one here, with no state in the process.
  authenticate({ headers }) {
    const [, id, team] = /^Bearer ((\w+)\/\w+)$/.exec(headers.authorization ?? '') ?? [];
    return id && team ? { id, team } : null;
  },
  rules: { tallies: { read: ({ team }) => ({ team }), write: ({ team }) => ({ team }) } },
} satisfies ServerConfig<typeof schema, Member>;
