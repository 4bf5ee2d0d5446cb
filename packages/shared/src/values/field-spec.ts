/** The kinds of value that a field can hold. */
export type FieldKind =
  | 'uuid'
  | 'text'
  | 'enum'
  | 'integer'
  | 'float'
  | 'boolean'
  | 'decimal'
  | 'bigint'
  | 'date'
  | 'timestamp'
  | 'json'
  | 'array'
  | 'bytes';

/** What the builder calls of a field have recorded. */
export interface FieldSpec {
  readonly kind: FieldKind;
  readonly nullable?: boolean;
  readonly generated?: boolean;
  readonly restricted?: boolean;
  readonly default?: unknown;
  readonly column?: string;
  readonly human?: boolean;
  /** How two edits of one value are joined: `words` for text, `keys` for JSON. Without it they conflict. */
  readonly merge?: 'words' | 'keys';
  readonly values?: readonly string[];
  readonly element?: FieldSpec;
}
