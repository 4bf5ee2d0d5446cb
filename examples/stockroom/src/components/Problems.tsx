import { useProblems } from 'landfall/react';
import { useState, type ReactElement } from 'react';
import type { Warehouse } from '../data/catalogue';
import { useStockroom, type RefusedChange } from '../data/stockroom';
import { plural } from '../format';
import { ChangeSummary } from './ChangeSummary';
import { ConflictDialog } from './ConflictDialog';
import { Dialog } from './Dialog';
import { ErrorNote } from './ErrorNote';
import { useAction } from './use-action';

/** The changes that the server refused: a count in the top bar, which opens their list. */
export function Problems({ warehouses }: { warehouses: readonly Warehouse[] }): ReactElement {
  const problems = useProblems(useStockroom().db);
  const [open, setOpen] = useState(false);
  const [comparedId, setComparedId] = useState<string>();
  const compared = problems.find(({ id }) => id === comparedId);
  if (open && problems.length === 0) setOpen(false);

  return (
    <>
      {problems.length > 0 && (
        <button className="problem-count" onClick={() => setOpen(true)}>
          {plural(problems.length, 'problem')}
        </button>
      )}
      {compared?.conflict && (
        <ConflictDialog problem={compared} conflict={compared.conflict} onClose={() => setComparedId(undefined)} />
      )}
      {open && !compared && (
        <Dialog
          title="Problems"
          subtitle="The server refused these changes. They stay here until you decide."
          wide
          onClose={() => setOpen(false)}
        >
          <ul className="problems">
            {problems.map((problem) => (
              <ProblemItem
                key={problem.id}
                problem={problem}
                warehouses={warehouses}
                onCompare={() => setComparedId(problem.id)}
              />
            ))}
          </ul>
        </Dialog>
      )}
    </>
  );
}

interface ItemProps {
  problem: RefusedChange;
  warehouses: readonly Warehouse[];
  onCompare: () => void;
}

function ProblemItem({ problem, warehouses, onCompare }: ItemProps): ReactElement {
  const action = useAction();
  return (
    <li>
      {problem.operations.map((operation, index) => (
        <ChangeSummary key={index} operation={operation} warehouses={warehouses} />
      ))}
      <p className="muted">{reasonOf(problem)}</p>
      <ErrorNote message={action.error} />
      <footer>
        <button className="small" disabled={action.busy} onClick={() => action.run(() => problem.dismiss())}>
          Discard
        </button>
        {problem.conflict ? (
          <button className="small primary" onClick={onCompare}>
            Compare
          </button>
        ) : (
          <button className="small primary" disabled={action.busy} onClick={() => action.run(() => problem.retry())}>
            Try again
          </button>
        )}
      </footer>
    </li>
  );
}

function reasonOf({ conflict, error }: RefusedChange): string {
  if (conflict) return `Someone else ${conflict.theirs ? 'changed' : 'deleted'} this product first.`;
  if (error.code === 'already-exists' && error.fields?.sku) return 'Another product has this SKU.';
  return error.message;
}
