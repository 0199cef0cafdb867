import type { View } from '../../model/kinds/view';
import { literal, objectName } from './clauses';

export function createMetricView({ name, description, sql }: View): string {
  const comment = description ? ` COMMENT ${literal(description)}` : '';
  return `CREATE OR REPLACE VIEW ${objectName(name)} WITH METRICS LANGUAGE YAML${comment} AS $$\n${sql?.text.trimEnd() ?? ''}\n$$`;
}
