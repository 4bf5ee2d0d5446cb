import type { Sequelize } from 'sequelize';

/** Brings the tables of an earlier version of the demo up to date. Landfall makes missing tables, but never alters one. */
export async function migrate(sequelize: Sequelize): Promise<void> {
  await sequelize.query(`ALTER TABLE IF EXISTS products ADD COLUMN IF NOT EXISTS notes text NOT NULL DEFAULT ''`);
}
