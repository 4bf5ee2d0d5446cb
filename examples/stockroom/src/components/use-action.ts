import { useState } from 'react';
import { messageOf } from '../format';

/** The state of something that a button starts. */
export interface Action {
  busy: boolean;
  error?: string;
  run(work: () => unknown): void;
}

/** Runs a write for a form or a button, and keeps its failure for display. */
export function useAction(onDone?: () => void): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false });

  async function run(work: () => unknown): Promise<void> {
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
      onDone?.();
    } catch (error) {
      setState({ busy: false, error: messageOf(error) });
    }
  }

  return { ...state, run: (work) => void run(work) };
}
