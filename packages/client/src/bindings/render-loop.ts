/** Below React's own limit of 25 renders in a row, so that the cause is named before React gives up. */
const CHANGES_TO_WARN = 5;

/**
 * Warns once of a hook whose argument differs at each render. A change counts only if nothing but the hook caused the
 * render, so a query that follows typing or a slider is no loop, however fast it changes.
 */
export class RenderLoop {
  private changes = 0;
  private hasWarned = false;
  /** The present argument has given a value. */
  private hasEmitted = false;
  /** The hook has asked for the next render: it has got a value, or its argument has just changed. */
  private isOwnRender = false;

  emitted(): void {
    this.isOwnRender = true;
    this.hasEmitted = true;
  }

  /** `isSame` tells whether the argument equals that of the render before. */
  rendered(isSame: boolean): void {
    if (isSame) {
      if (this.hasEmitted) this.changes = 0;
      this.isOwnRender = false;
      return;
    }
    if (this.isOwnRender) this.changes++;
    this.isOwnRender = true;
    this.hasEmitted = false;
    if (this.changes < CHANGES_TO_WARN || this.hasWarned) return;
    this.hasWarned = true;
    console.warn(
      'Landfall: the query or row of a hook differs at each render, so the component renders without end. ' +
        'Keep what it is made from, such as `new Date()` or a `doc()` with no key, in useState or useMemo.',
    );
  }
}
