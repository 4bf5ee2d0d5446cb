import { jsonEqual, own, parseValue, valuesEqual } from '@landfall/shared';
import type { FieldModel, LandfallError, ParseContext, PlainRow } from '@landfall/shared';
import { BehaviorSubject } from 'rxjs';
import type { Write } from '../api/types';
import { keepSelection } from './text-box';

/** What `useField` shows at one moment. */
export interface FieldState {
  readonly value: unknown;
  readonly error?: LandfallError;
  readonly editor: Pick<FieldEditor, 'set'>;
  /** To be called once the value is on the screen. */
  readonly afterRender?: () => void;
}

/** A value that was set. */
interface Draft {
  readonly value: unknown;
}

/**
 * One field while it is edited. A new value shows at once, since a box that is given its old text even for a moment
 * loses the caret. The row's value takes over again when nothing is left to store.
 */
export class FieldEditor {
  readonly states = new BehaviorSubject<FieldState>({ value: undefined, editor: this });
  private row: PlainRow | null = null;
  /** How many values are not stored yet. */
  private drafts = 0;
  /** It stays one object while what is shown is not the row's, so the client starts each save from the last that it took. */
  private base: object = {};
  /** The client has refused the value that is shown, so it exists nowhere else. */
  private isUnsaved = false;
  /** The value was set with no row to show it. */
  private lacksRow = false;
  private isHeld = false;
  private latest?: Draft;

  constructor(
    private readonly field: FieldModel,
    private readonly context: ParseContext,
    private readonly save: (value: unknown, base: object) => Promise<Write>,
  ) {}

  /** Writes `value` over what the person saw in `seen`. It never throws: a failure becomes the state's `error`. */
  set(value: unknown, seen: FieldState = this.states.value): void {
    const { name, kind, nullable } = this.field;
    // Someone who saw no value saw an empty box, and must not overwrite a text that is yet to arrive.
    if (!this.drafts && !this.isUnsaved)
      this.base = Object.freeze({ ...this.row, [name]: seen.value ?? (kind === 'text' && !nullable ? '' : null) });
    const draft = (this.latest = { value });
    this.drafts++;
    this.lacksRow = !this.row;
    this.states.next({ value, editor: this });
    this.save(value, this.base).then(
      ({ server }) => {
        this.settle(draft, false);
        // A refused write is kept among the client's problems, with its value.
        server.catch((error: LandfallError) => error.code !== 'closed' && this.report(draft, error));
      },
      (error: LandfallError) => {
        this.settle(draft, true);
        this.report(draft, error);
        // The component may be gone, or may not show `error`.
        console.error(`Landfall did not save ${name}.`, error);
      },
    );
  }

  /** Takes the row as the client now shows it. */
  follow(row: PlainRow | null, error?: LandfallError): void {
    this.row = row;
    if (row) this.lacksRow = false;
    this.refresh();
    if (error) this.states.next({ ...this.states.value, error });
  }

  /** While it is held, changes to the row are not shown. */
  hold(isHeld: boolean): void {
    this.isHeld = isHeld;
    this.refresh();
  }

  private settle(draft: Draft, hasFailed: boolean): void {
    this.drafts--;
    if (draft === this.latest) this.isUnsaved = hasFailed;
    this.refresh();
  }

  private report(draft: Draft, error: LandfallError): void {
    if (draft === this.latest) this.states.next({ ...this.states.value, error });
  }

  private refresh(): void {
    if (this.drafts || this.isUnsaved || this.lacksRow || this.isHeld) return;
    const shown = this.states.value;
    const value = this.row ? own(this.row, this.field.name) : undefined;
    if (jsonEqual(value, shown.value) || this.isSpellingOf(shown.value, value)) return;
    this.states.next({ ...shown, value, afterRender: keepSelection(shown.value, value) });
  }

  /** "1." must stay as it is typed on the way to "1.5", although the row holds "1". So must "a " where a hook trims. */
  private isSpellingOf(typed: unknown, value: PlainRow[string] | undefined): boolean {
    if (typeof typed !== 'string' || typed !== this.latest?.value) return false;
    if (typed.trim() === value) return true;
    try {
      return valuesEqual(this.field, parseValue(this.field, typed, this.context), value);
    } catch {
      return false;
    }
  }
}
