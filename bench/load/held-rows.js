// As in the client.
const DIGEST_MODULUS = 2 ** 40;
const BUCKETS = 4096;

const add = (digest, hash, sign = 1) => (digest + sign * (hash % DIGEST_MODULUS) + DIGEST_MODULUS) % DIGEST_MODULUS;
const bucketOf = (hash) => Math.floor(hash / DIGEST_MODULUS) % BUCKETS;

/** What a device holds for one node of a query: `{ hash, revision }` by key, and their digest. */
export class HeldRows extends Map {
  digest = 0;

  put(hash, { id, revision }) {
    this.digest = add(add(this.digest, this.get(id)?.hash ?? 0, -1), hash);
    this.set(id, { hash, revision });
  }

  remove(key) {
    this.digest = add(this.digest, this.get(key)?.hash ?? 0, -1);
    this.delete(key);
  }

  removeBuckets(buckets) {
    const removed = new Set(buckets);
    for (const [key, { hash }] of this) if (removed.has(bucketOf(hash))) this.remove(key);
  }

  bucketDigests() {
    const digests = new Array(BUCKETS).fill(0);
    for (const { hash } of this.values()) digests[bucketOf(hash)] = add(digests[bucketOf(hash)], hash);
    return digests;
  }

  copy() {
    return Object.assign(new HeldRows(this), { digest: this.digest });
  }
}
