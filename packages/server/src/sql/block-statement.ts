import type { Db, TextRow } from '../connections/db';
import { Statement } from './statement';

/** A `DO` block. That takes no parameters, so they reach it as settings, which end with the transaction. */
export class BlockStatement extends Statement {
  private readonly assignments: string[] = [];

  /** `value` must not be null. */
  override param(value: unknown, type: string): string {
    const name = `'landfall.parameter_${this.assignments.length}'`;
    this.assignments.push(`set_config(${name}, ${super.param(value, type)}::text, true) IS NULL`);
    return `current_setting(${name})::${type}`;
  }

  /** `text` may hold several statements. It gives the rows of the last. */
  override async run<Row extends readonly (string | null)[] = TextRow>(db: Db, text: string): Promise<Row[]> {
    await super.run(db, `SELECT ${this.assignments.join(' OR ')}`);
    return db.query<Row>(text);
  }
}
