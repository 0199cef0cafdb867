import { literal, objectName } from './clauses';

export function metricViewClause(yaml: string): string {
  return `AS $$\n${yaml.trimEnd()}\n$$`;
}

export function metricViewStatement(name: string, description: string | undefined, yaml: string): string {
  const comment = description ? ` COMMENT ${literal(description)}` : '';
  return `CREATE OR REPLACE VIEW ${objectName(name)} WITH METRICS LANGUAGE YAML${comment} ${metricViewClause(yaml)}`;
}
