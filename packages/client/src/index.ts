/** The `landfall/client` entry. */
export { openClient } from './api/open';
export type { ClientOptions } from './api/options';
export type {
  AnyWrite,
  Batch,
  Client,
  Collection,
  Doc,
  DocSnapshot,
  Pager,
  PendingWrite,
  Problem,
  Query,
  RowWrite,
  Status,
  Write,
} from './api/types';
export type { Snapshot } from './views/snapshot';
