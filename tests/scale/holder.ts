import { randomUUID } from 'node:crypto';
import { addToDigest, bucketOf, DEFAULT_LIMITS, keyId, parseQuery, modelOf, rowId, shapeOf } from '@landfall/shared';
import type { TestServer } from '../support/server';

type HashedRow = [hash: number, row: any];

const BUCKETS = 16;

/** A device at the level of the protocol, which holds one range and applies each answer to it. */
export class Holder {
  cursor?: string;
  through: unknown[] | null = null;
  /** For each node, its rows by id. */
  readonly nodes: Map<string, HashedRow>[];
  private buckets = 1;
  private readonly collections;
  private readonly device = randomUUID();

  constructor(
    private readonly server: Pick<TestServer, 'app' | 'schema'>,
    readonly user: string,
    readonly query: { collection: string; [option: string]: unknown },
  ) {
    const { collection, ...options } = query;
    const model = modelOf(server.schema).collections.get(collection)!;
    this.collections = shapeOf(parseQuery(model, options, { limits: DEFAULT_LIMITS })).map((node) => node.collection);
    this.nodes = this.collections.map(() => new Map());
  }

  /** The results, by id. */
  get ids() {
    return [...this.nodes[0]!.keys()].sort();
  }

  rowsOf(collection: string) {
    const nodes = this.nodes.filter((_, i) => this.collections[i]!.name === collection);
    return nodes.flatMap((rows) => [...rows.values()].map(([, row]) => row));
  }

  async fetch(rows = 1000) {
    this.apply(await this.post({ waitMs: 0, ranges: [{ query: this.query, fetch: rows }] }));
    return this;
  }

  /** Gives the answer that it has applied. */
  async pull(waitMs = 0) {
    let answer = await this.post({ cursor: this.cursor, waitMs, ranges: [this.held(1)] });
    if (answer.needBuckets) answer = await this.post({ cursor: this.cursor, waitMs: 0, ranges: [this.held(BUCKETS)] });
    this.apply(answer);
    return answer;
  }

  /** What a reconciliation would change. It rests on SQL alone, and on the hashes of the rows that are held. */
  async differences() {
    const answer = await this.post({ waitMs: 0, ranges: [this.held(BUCKETS)] });
    return answer.ranges;
  }

  private held(buckets: number) {
    const digests = this.nodes.map((rows) => {
      const sums = Array<number>(buckets).fill(0);
      for (const [hash] of rows.values())
        sums[bucketOf(hash, buckets)] = addToDigest(sums[bucketOf(hash, buckets)]!, hash);
      return sums;
    });
    this.buckets = buckets;
    return { query: this.query, held: { through: this.through, digests } };
  }

  private apply(answer: any) {
    const [update = {}] = answer.ranges;
    if (update.error) throw new Error(update.error.message);
    for (const [i, { put = [], left = [], gone = [], replace = [] }] of (update.nodes ?? []).entries()) {
      const [rows, collection] = [this.nodes[i]!, this.collections[i]!];
      for (const [id, [hash]] of rows) if (replace.includes(bucketOf(hash, this.buckets))) rows.delete(id);
      for (const key of gone) rows.delete(keyId(collection, key));
      for (const [, row] of left) rows.delete(rowId(collection, row));
      for (const row of put) rows.set(rowId(collection, row[1]), row);
    }
    if (update.through !== undefined) this.through = update.through;
    this.cursor = answer.cursor;
  }

  private async post(message: object) {
    const { user, device } = this;
    const payload = { protocol: 1, version: 1, user, device, ...message };
    const headers = { authorization: `Bearer ${user}` };
    const response = await this.server.app.inject({ method: 'POST', url: '/sync/pull', headers, payload });
    if (response.statusCode !== 200) throw new Error(response.body);
    return response.json();
  }
}
