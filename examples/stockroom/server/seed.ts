import { randomUUID } from 'node:crypto';
import { QueryTypes, type Sequelize } from 'sequelize';
import type { CATEGORIES } from '../shared/schema';

const WAREHOUSES = ['Harbour', 'Midtown', 'Airport'].map((name, index) => ({ id: index + 1, name }));
const RANGES = 'Alder Brook Cove Dune Ember Fjord Grove Haven Isle Juniper Kelp Larch Moor Nook Orchard Pebble';
const FINISHES = ['Chalk', 'Charcoal', 'Moss', 'Ochre', 'Sand', 'Slate'];
const ARTICLES: Record<(typeof CATEGORIES)[number], Record<string, number>> = {
  Furniture: { armchair: 420, bench: 180, desk: 340, 'side table': 95, stool: 60 },
  Garden: { 'bird feeder': 24, lantern: 38, planter: 32, trowel: 14, 'watering can': 28 },
  Kitchen: { carafe: 26, 'chopping board': 34, kettle: 72, mug: 12, 'serving bowl': 30 },
  Lighting: { 'desk lamp': 68, 'floor lamp': 150, 'night light': 22, pendant: 110, 'wall light': 75 },
  Storage: { basket: 27, 'coat rack': 54, crate: 19, shelf: 82, trunk: 135 },
  Textiles: { apron: 25, blanket: 79, cushion: 29, rug: 210, towel: 18 },
};

// Landfall creates tables with their primary keys only. The rest is the app's own business, as in any database.
const CONSTRAINTS = `
  ALTER TABLE products ADD CONSTRAINT products_sku_key UNIQUE (sku), ADD CONSTRAINT price_not_negative CHECK (price >= 0);
  ALTER TABLE stocks
    ADD FOREIGN KEY (product_id) REFERENCES products ON DELETE CASCADE,
    ADD FOREIGN KEY (warehouse_id) REFERENCES warehouses,
    ADD CONSTRAINT quantity_not_negative CHECK (quantity >= 0);
  CREATE INDEX ON products (name COLLATE "und-x-icu", id);
  CREATE INDEX ON products (price, id);`;

/** Adds constraints and a catalogue of 2,880 products to new tables. Does nothing the second time. */
export async function seed(sequelize: Sequelize): Promise<void> {
  await sequelize.transaction(async (transaction) => {
    await sequelize.query('LOCK warehouses IN EXCLUSIVE MODE', { transaction });
    const existing = await sequelize.query('SELECT 1 FROM warehouses', { transaction, type: QueryTypes.SELECT });
    if (existing.length > 0) return;

    await sequelize.query(CONSTRAINTS, { transaction });
    for (const [table, rows] of Object.entries(generateCatalogue())) {
      await sequelize.getQueryInterface().bulkInsert(table, rows, { transaction });
    }
    await sequelize.query('ANALYZE warehouses, products, stocks', { transaction });
  });
}

function generateCatalogue(): Record<string, object[]> {
  const random = repeatableRandom();
  const products: object[] = [];
  const stocks: object[] = [];

  for (const [category, articles] of Object.entries(ARTICLES)) {
    for (const [article, usualPrice] of Object.entries(articles)) {
      for (const range of RANGES.split(' ')) {
        for (const finish of FINISHES) {
          const id = randomUUID();
          const sku = `${category.slice(0, 3).toUpperCase()}-${1000 + products.length}`;
          const price = `${Math.round(usualPrice * (0.8 + random() * 0.5))}.${random() < 0.5 ? '00' : '90'}`;
          products.push({ id, sku, name: `${range} ${article}, ${finish}`, category, price });
          for (const warehouse of WAREHOUSES.filter(() => random() < 0.65)) {
            stocks.push({ product_id: id, warehouse_id: warehouse.id, quantity: Math.floor(random() ** 1.5 * 120) });
          }
        }
      }
    }
  }
  return { warehouses: WAREHOUSES, products, stocks };
}

// The Park–Miller generator, so that every copy of the demo has the same prices and stock.
function repeatableRandom(): () => number {
  const modulus = 2 ** 31 - 1;
  let state = 20_240_229;
  return () => (state = (state * 48_271) % modulus) / modulus;
}
