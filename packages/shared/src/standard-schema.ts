import { LandfallError } from './error';

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Result<Output> = { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** A validator from any library that implements Standard Schema, such as Zod or Valibot. */
export interface StandardSchema<Input = unknown, Output = Input> {
  readonly '~standard': {
    readonly validate: (value: unknown) => Result<Output> | Promise<Result<Output>>;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

/**
 * Gives the validator's output, or throws `invalid` with a message for each field.
 * A validator's message may quote the value, so `mayQuote` says for which fields it can be passed on. A fault that the
 * row had `before` is passed over, unless its field has changed.
 */
export async function validateWith(
  schema: StandardSchema,
  value: unknown,
  subject: string,
  { before, mayQuote = () => true }: { before?: object; mayQuote?: (field: string) => boolean } = {},
): Promise<unknown> {
  const result = await schema['~standard'].validate(value);
  if (!result.issues) return result.value;
  const pathOf = ({ path = [] }: Issue): string[] =>
    path.map((part) => String(typeof part === 'object' ? part.key : part));
  const textOf = (issue: Issue): string => JSON.stringify([pathOf(issue), issue.message]);
  const old = before && (await schema['~standard'].validate(before)).issues?.map(textOf);
  const faults = result.issues.flatMap((issue): [string, string][] => {
    const [name = ''] = pathOf(issue);
    const [now, then] = [value, before].map((row) => old && JSON.stringify((row as Record<string, unknown>)[name]));
    if (now === then && old?.includes(textOf(issue))) return [];
    return [!name || mayQuote(name) ? [name, issue.message] : ['', 'another field of the row is not valid']];
  });
  if (old && !faults.length) return value;
  const message = faults.map(([name, fault]) => `${subject}${name && '.'}${name}: ${fault}`).join('; ');
  throw new LandfallError('invalid', message, { fields: Object.fromEntries(faults.filter(([name]) => name)) });
}
