import { useDoc, useField } from 'landfall/react';
import type { ReactElement } from 'react';
import type { Product } from '../data/catalogue';
import { useStockroom } from '../data/stockroom';
import { Dialog } from './Dialog';
import { ErrorNote } from './ErrorNote';

const CLASH = 'Someone else changed the same words first. Your version is kept under Problems.';

/** A product's notes, saved as they are typed. What others type meanwhile is merged in, word by word. */
export function NotesDialog({ product, onClose }: { product: Product; onClose: () => void }): ReactElement {
  const doc = useStockroom().db.collection('products').doc(product.id);
  const [notes, setNotes, { error }] = useField(doc, 'notes');
  const { row, complete, hasPendingWrites } = useDoc(doc);
  const isDeleted = complete && !row;

  return (
    <Dialog title="Notes" subtitle={product.name} wide onClose={onClose}>
      <div className="notes">
        {/* Read-only rather than disabled, so that it can take the focus before its text is there. */}
        <textarea
          data-autofocus
          aria-label="Notes"
          rows={9}
          readOnly={notes === undefined}
          value={notes ?? ''}
          onChange={(event) => setNotes(event.target.value)}
        />
        <small className="muted">
          {hasPendingWrites ? 'Saved on this device, and not yet on the server.' : 'Notes are saved as you type.'}
        </small>
        <ErrorNote
          message={isDeleted ? 'This product has been deleted.' : error?.code === 'conflict' ? CLASH : error?.message}
        />
      </div>
    </Dialog>
  );
}
