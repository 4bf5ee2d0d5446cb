import { LandfallError } from 'landfall';
import { useState } from 'react';
import { messageOf } from '../format';

/** The state of something that a button starts. */
export interface Action {
  busy: boolean;
  /** A failure that belongs to none of the form's inputs. */
  error?: string;
  /** What is wrong with each input, by its name. */
  faults?: Readonly<Record<string, string>>;
  run(work: () => unknown): void;
}

/** Runs a write for a form or a button, and keeps its failure for display. `inputs` show their own faults. */
export function useAction(onDone?: () => void, inputs: readonly string[] = []): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false });

  async function run(work: () => unknown): Promise<void> {
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
      onDone?.();
    } catch (error) {
      const faults = (error instanceof LandfallError && error.fields) || {};
      const names = Object.keys(faults);
      const isShown = names.length > 0 && names.every((name) => inputs.includes(name));
      setState({ busy: false, faults, error: isShown ? undefined : messageOf(error) });
    }
  }

  return { ...state, run: (work) => void run(work) };
}
