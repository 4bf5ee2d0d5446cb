/** Says when a request is over. It is much lighter than an `AbortSignal`, of which each held pull would keep one. */
export class Departure {
  isGone = false;
  private listeners: (() => void)[] = [];

  /** Calls `listener` when the request is over, unless it is already. */
  on(listener: () => void): void {
    this.listeners = [...this.listeners, listener];
  }

  off(listener: () => void): void {
    this.listeners = this.listeners.filter((other) => other !== listener);
  }

  /** Ends the request. */
  announce(): void {
    this.isGone = true;
    for (const listener of this.listeners) listener();
    this.listeners = [];
  }
}
