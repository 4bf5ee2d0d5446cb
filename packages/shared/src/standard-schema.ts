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
 * A validator's message may quote the value, so `mayQuote` says for which fields it can be passed on.
 */
export async function validateWith(
  schema: StandardSchema,
  value: unknown,
  subject: string,
  mayQuote: (field: string) => boolean = () => true,
): Promise<unknown> {
  const result = await schema['~standard'].validate(value);
  if (!result.issues) return result.value;
  const faults = result.issues.map(({ path, message }): [string, string] => {
    const first = path?.[0];
    const name = first === undefined ? '' : String(typeof first === 'object' ? first.key : first);
    return !name || mayQuote(name) ? [name, message] : ['', 'another field of the row is not valid'];
  });
  const message = faults.map(([name, fault]) => `${subject}${name && '.'}${name}: ${fault}`).join('; ');
  throw new LandfallError('invalid', message, { fields: Object.fromEntries(faults.filter(([name]) => name)) });
}
