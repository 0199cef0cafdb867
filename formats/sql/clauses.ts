/** The one place that quotes SQL. The runner shares it, so it imports nothing. */

export function identifier(name: string): string {
  return `\`${name.includes('`') ? name.replaceAll('`', '``') : name}\``;
}

export function objectName(fullName: string): string {
  return fullName.split('.').map(identifier).join('.');
}

export function identifierList(names: readonly string[]): string {
  return `(${names.map(identifier).join(', ')})`;
}

const ESCAPES: Record<string, string> = { '\\': '\\\\', "'": "\\'", '\n': '\\n', '\r': '\\r', '\t': '\\t', '{': '\\{' };

/**
 * A doubled quote is never written, since Databricks reads it as two strings. The brace of `${` is escaped because
 * Spark substitutes `${name}` in a statement before it parses it, inside strings too.
 */
export function literal(text: string): string {
  return `'${text.replace(/[\\'\n\r\t]|(?<=\$)\{/g, (character) => ESCAPES[character] ?? character)}'`;
}

function commentClause(text: string | undefined): string {
  return text ? ` COMMENT ${literal(text)}` : '';
}

/** Starts an argument of a filter or mask that is a constant in SQL. No column's name can start with it. */
export const CONSTANT_MARK = '\0';

function argumentList(given: readonly string[]): string {
  return `(${given.map((item) => (item.startsWith(CONSTANT_MARK) ? item.slice(1) : identifier(item))).join(', ')})`;
}

export function rowFilterClause(name: string, columns: readonly string[]): string {
  return `ROW FILTER ${objectName(name)} ON ${argumentList(columns)}`;
}

export function maskClause(name: string, columns: readonly string[]): string {
  return `MASK ${objectName(name)}${columns.length > 0 ? ` USING COLUMNS ${argumentList(columns)}` : ''}`;
}

export interface ColumnDefinition {
  name: string;
  type: string;
  nullable: boolean;
  /** As a SQL literal. */
  comment?: string;
}

export function columnDefinition({ name, type, nullable, comment }: ColumnDefinition): string {
  return `${identifier(name)} ${type}${nullable ? '' : ' NOT NULL'}${comment ? ` COMMENT ${comment}` : ''}`;
}

export interface FunctionField {
  name: string;
  type: string;
  description?: string;
  default?: string;
}

function fieldList(fields: readonly FunctionField[]): string {
  const items = fields.map(
    (field) =>
      `${identifier(field.name)} ${field.type}${field.default ? ` DEFAULT ${field.default}` : ''}${commentClause(field.description)}`,
  );
  return items.join(', ').length > 60 ? `(\n  ${items.join(',\n  ')}\n)` : `(${items.join(', ')})`;
}

export function functionStatement(parts: {
  name: string;
  parameters: FunctionField[];
  returns: string | FunctionField[];
  description?: string;
  body: string;
}): string {
  const { name, parameters, returns, description, body } = parts;
  return [
    `CREATE OR REPLACE FUNCTION ${objectName(name)}${fieldList(parameters)}`,
    `RETURNS ${Array.isArray(returns) ? `TABLE ${fieldList(returns)}` : returns}`,
    ...(description ? [commentClause(description).trim()] : []),
    'RETURN',
    body,
  ].join('\n');
}
