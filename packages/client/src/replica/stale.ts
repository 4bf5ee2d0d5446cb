/** Another tab has changed the database since this one read it. The turn starts again after a reload. */
export class Stale extends Error {}
