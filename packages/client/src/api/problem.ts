import { deepFreeze, fromErrorData, invalid, isRecord } from '@landfall/shared';
import { migrated } from '../outbox/migrate';
import { conflictOf, currentProblem, dismiss, requeue, resolvedOperations } from '../outbox/resolve';
import type { ProblemRecord, QueuedOperation } from '../storage/records';
import type { Engine } from './engine';
import { toPendingWrite, toWrite, type FoundWrite } from './writes';

/** The object behind the public `Problem`. */
export function toProblem(engine: Engine, stored: ProblemRecord): object {
  const { replica, views, maker } = engine;
  const { record } = migrated(replica, stored);
  const inTurn = async <T>(task: () => Promise<T>): Promise<T> => {
    engine.assertOpen();
    const result = await replica.run(task);
    await views.caughtUp();
    return result;
  };
  const queueAgain = (operationsFor: (problem: ProblemRecord) => readonly QueuedOperation[]): Promise<FoundWrite> =>
    inTurn(async () => {
      const problem = currentProblem(replica, record.id);
      return toWrite(engine, await requeue(replica, maker, problem, operationsFor(problem)));
    });
  const forget = (): Promise<void> => inTurn(() => dismiss(replica, record.id));
  return {
    ...toPendingWrite(record),
    error: fromErrorData(record.error),
    conflict: deepFreeze(conflictOf(replica, record)),
    retry: () => queueAgain(({ operations }) => operations),
    dismiss: forget,
    async resolve(choice: unknown) {
      if (choice === 'theirs') return forget();
      if (choice !== 'mine' && !isRecord(choice))
        throw invalid("resolve takes 'mine', 'theirs' or the values to write.");
      const operations = resolvedOperations(replica, record, choice);
      return queueAgain(() => operations);
    },
  };
}
