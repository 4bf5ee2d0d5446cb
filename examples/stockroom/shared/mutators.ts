import { defineMutators, increment, LandfallError } from 'landfall';
import * as v from 'valibot';
import { schema } from './schema';

/** The arguments of a stock transfer. */
export const Transfer = v.object({
  productId: v.pipe(v.string(), v.uuid()),
  from: v.pipe(v.number(), v.integer()),
  to: v.pipe(v.number(), v.integer()),
  count: v.pipe(v.number(), v.integer('Enter a whole number'), v.minValue(1, 'Move at least one unit')),
});

/** Runs at once on the device, and again on the server, which has the last word. */
export const mutators = defineMutators(schema, {
  transferStock: {
    args: Transfer,
    async run(tx, { productId, from, to, count }: v.InferOutput<typeof Transfer>) {
      if (from === to) throw new LandfallError('invalid', 'Choose two different warehouses.');
      const stocks = tx.collection('stocks');
      const source = stocks.doc([productId, from]);
      const available = (await source.get()).row?.quantity ?? 0;
      if (available < count) {
        throw new LandfallError('invalid', `Not enough stock: ${count} to move, but only ${available} left.`);
      }
      await source.update({ quantity: available - count });
      await stocks.doc([productId, to]).set({ quantity: increment(count) }, { merge: true });
    },
  },
});
