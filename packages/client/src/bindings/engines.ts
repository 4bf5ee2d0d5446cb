// The core imports this file, so it must stay small and import nothing of the client but types.
import type { Engine } from '../api/engine';

/** The engine behind each client and each query, for the bindings and the inspector. */
export const engines = new WeakMap<object, Engine>();
