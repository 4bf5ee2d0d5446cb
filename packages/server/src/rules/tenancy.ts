// Guesses which of a rule's equalities names the tenant. A wrong guess costs time, and never changes an answer.
import { identityOf, leavesOf, signatureOf, type FieldModel, type Filter } from '@landfall/shared';

/** What the rules have asked of a field so far. */
interface Usage {
  /** The first few different tests. A constant, such as a status, has one. */
  readonly tests: Set<string>;
  /** A value has come from the user. */
  isPersonal: boolean;
}

const MAX_TESTS = 16;
const MAX_TEST_CHARS = 200;

const usages = new WeakMap<FieldModel, Usage>();

/** Takes note of the equalities in a rule's filter. Without `user`, all of them follow from who the user is. */
export function noteEqualities(filter: Filter, user?: object): void {
  const personal = user && new Set(Object.values(user).flat().filter(isScalar).map(String));
  for (const test of leavesOf(filter)) {
    if (test.op === 'exists') noteEqualities(test.where, user);
    if (test.op !== 'eq' && test.op !== 'in') continue;
    const usage = usages.get(test.field) ?? { tests: new Set<string>(), isPersonal: false };
    usages.set(test.field, usage);
    if (usage.tests.size < MAX_TESTS) usage.tests.add(signatureOf(test).slice(0, MAX_TEST_CHARS));
    const values =
      test.op === 'in' ? [...test.values.keys()] : isScalar(test.value) ? [identityOf(test.field, test.value)] : [];
    usage.isPersonal ||= !personal || values.some((value) => personal.has(value));
  }
}

/** Greater for a field that is more likely to tell tenants apart. */
export function tenancyOf(field: FieldModel): number {
  const { tests, isPersonal } = usages.get(field) ?? {};
  return 2 * (tests?.size ?? 0) + (isPersonal ? 3 : 0) + (field.kind === 'text' ? 0 : 0.5);
}

function isScalar(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint';
}
