import { Observable } from 'rxjs';
import { inThisZone } from '../zones';
import type { ProblemRecord } from '../storage/records';
import { sameItems } from '../util';
import type { Engine } from './engine';
import { toProblem } from './problem';
import type { PendingWrite, Status } from './types';
import { toPendingWrite } from './writes';

/** The `$` members of a client. */
export function stateStreams(engine: Engine): {
  status$: Observable<Status>;
  outbox$: Observable<readonly PendingWrite[]>;
  problems$: Observable<readonly object[]>;
} {
  const { store, cache, outbox, tabs } = engine;
  const status = (): Status => ({
    connection: tabs.connection,
    pending: outbox.waiting.size,
    problems: outbox.problems.size,
    durable: store.isDurable,
    lastSyncedAt: cache.state.lastSyncedAt ?? null,
    ...(tabs.error && { error: tabs.error }),
  });
  const pendingWrite = remembered(toPendingWrite);
  const problem = remembered((record: ProblemRecord) => toProblem(engine, record));
  return {
    status$: replaying(engine, () => [JSON.stringify(status())], status),
    outbox$: replaying(
      engine,
      () => [outbox.version],
      () => Array.from(outbox.waiting.values(), ({ record }) => pendingWrite(record)),
    ),
    problems$: replaying(
      engine,
      () => [outbox.problems],
      () => Array.from(outbox.problems.values(), problem),
    ),
  };
}

/** Emits a value at once, and again after each pause in which one of its `inputs` has changed. */
function replaying<T>({ views }: Engine, inputs: () => unknown[], compute: () => T): Observable<T> {
  let latest: { readonly inputs: unknown[]; readonly value: T } | undefined;
  return new Observable((subscriber) => {
    let emitted: typeof latest;
    // Entering the zone makes Angular look for changes, so it is entered only for a new value.
    const next = inThisZone((value: T) => subscriber.next(value));
    const emit = (): void => {
      const now = inputs();
      if (!latest || !sameItems(latest.inputs, now)) latest = { inputs: now, value: Object.freeze(compute()) };
      if (emitted !== latest) next((emitted = latest).value);
    };
    emit();
    return views.updated.subscribe({ next: emit, complete: inThisZone(() => subscriber.complete()) });
  });
}

function remembered<From extends object, To>(convert: (from: From) => To): (from: From) => To {
  const known = new WeakMap<From, To>();
  return (from) => known.get(from) ?? known.set(from, convert(from)).get(from)!;
}
