/** A name as an SQL identifier. */
export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** Text as an SQL literal, for the statements that cannot take parameters. */
export function literal(text: string): string {
  return `E'${text.replaceAll('\\', '\\\\').replaceAll("'", "''")}'`;
}

/** A table's name, with its schema if there is one. */
export function qualified(schema: string | undefined, table: string): string {
  return schema === undefined ? identifier(table) : `${identifier(schema)}.${identifier(table)}`;
}
