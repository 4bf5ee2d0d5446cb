import type { Client } from 'landfall/client';
import { expectTypeOf } from 'vitest';
import type { village } from '../model/village';

// Never run: ../types.test.ts compiles it, and an expected error that does not occur is an error too.

declare const db: Client<typeof village>;
const people = db.collection('people');

people.query({
  where: {
    name: { contains: 'a', ignoreCase: true },
    wealth: { between: [1, '2.5'] },
    serial: { in: [1n, '2'] },
    seen: { lt: new Date() },
    tags: { has: 'a' },
    OR: [{ rank: 'low' }, { boss: { is: null } }, { NOT: { notes: { every: { couple: { is: { wed: true } } } } } }],
  },
  orderBy: ['boss.boss.name', ['score', 'desc']],
});

// @ts-expect-error an unknown collection
db.collection('pets');
// @ts-expect-error an unknown field
people.query({ where: { age: 3 } });
// @ts-expect-error an unknown field beside a known one, under OR and a relation
people.query({ where: { OR: [{ notes: { some: { stars: 1, colour: 'red' } } }] } });
// @ts-expect-error an unknown operator
people.query({ where: { id: { like: 1 } } });
// @ts-expect-error text for a number
people.query({ where: { id: { gt: '1' } } });
// @ts-expect-error a text operator on a number
people.query({ where: { score: { contains: '1' } } });
// @ts-expect-error not a value of the enum
people.query({ where: { rank: 'top' } });
// @ts-expect-error null in an ordering comparison
people.query({ where: { score: { gt: null } } });
// @ts-expect-error a wrong element
people.query({ where: { tags: { has: 1 } } });
// @ts-expect-error `some` on a `one` relation
people.query({ where: { boss: { some: {} } } });
// @ts-expect-error `is` on a `many` relation
people.query({ where: { notes: { is: {} } } });
// @ts-expect-error an unknown field in the order
people.query({ orderBy: [['age', 'desc']] });
// @ts-expect-error an order through a `many` relation
people.query({ orderBy: 'notes.stars' });
// @ts-expect-error an array has no order
people.query({ orderBy: 'tags' });
// @ts-expect-error an unknown relation
people.query({ include: { boss: true, pets: true } });
// @ts-expect-error an unknown relation, nested
people.query({ include: { notes: { include: { author: true, pets: true } } } });
// @ts-expect-error an unknown option of an include
people.query({ include: { notes: { limit: 1, offset: 1 } } });
// @ts-expect-error an unknown field in an include's filter
people.query({ include: { notes: { where: { stars: 1, colour: 'red' } } } });
// @ts-expect-error an unknown field deep in an include's filter
people.query({ include: { notes: { where: { OR: [{ stars: 1, colour: 'red' }] } } } });
// @ts-expect-error an unknown operator beside a known one in an include's filter
people.query({ include: { notes: { where: { stars: { gt: 1, like: 2 } } } } });
// @ts-expect-error a wrong operand in an include's filter
people.query({ include: { notes: { where: { stars: 'many' } } } });

const [plain] = (await people.query().get()).rows;
expectTypeOf(plain!.wealth).toEqualTypeOf<string | null>();
expectTypeOf(plain!.rank).toEqualTypeOf<'low' | 'mid' | 'high' | null>();
expectTypeOf(plain!).not.toHaveProperty('notes');

const notes = { where: { OR: [{ stars: { gt: 1 } }, { author: { is: { seen: new Date() } } }] }, limit: 2 } as const;
const shaped = people.query({
  include: { boss: true, reports: false, notes: { ...notes, include: { couple: true } } },
});
const [row] = (await shaped.get()).rows;
expectTypeOf(row!.boss).toEqualTypeOf<NonNullable<typeof plain> | null>();
expectTypeOf(row!.notes[0]!.couple!.wed).toEqualTypeOf<boolean | null>();
expectTypeOf(row!.notes[0]!).not.toHaveProperty('author');
expectTypeOf(row!).not.toHaveProperty('reports');
people.query({ after: row });

// What a flag may leave out must be checked for before it is used.
declare const withNotes: boolean;
const [unsure] = (await people.query({ include: { notes: withNotes } }).get()).rows;
expectTypeOf(unsure!.notes?.length).toEqualTypeOf<number | undefined>();
