import type { Db, TextRow } from '../connections/db';

/** Collects the parameters and hands out the aliases of one statement. Every parameter made must be used. */
export class Statement {
  private readonly values: unknown[] = [];
  private readonly types: string[] = [];
  private aliases = 0;

  /** A placeholder for `value`, cast to `type`. */
  param(value: unknown, type: string): string {
    this.types.push(type);
    return `$${this.values.push(value)}::${type}`;
  }

  /** A table alias that no other part of the statement uses. */
  alias(): string {
    return `t${this.aliases++}`;
  }

  run<Row extends readonly (string | null)[] = TextRow>(db: Db, text: string): Promise<Row[]> {
    return db.query<Row>(text, this.values, this.types);
  }
}
