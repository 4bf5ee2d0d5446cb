import type { RowAddress } from '../cache/entry';
import type { WriteRecord } from '../storage/records';

/** A write that the server has not answered yet. */
export interface OutboxEntry {
  record: WriteRecord;
  /** It may be sent only once it is stored. */
  isStored: boolean;
  /** Its operations do not fit this version of the schema, so it has no preview. */
  readonly isIncompatible?: boolean;
  /** What a mutator's preview has read: rows by address, and whole collections with an empty id. */
  reads?: RowAddress[];
}
