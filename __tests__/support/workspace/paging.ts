import { invalid } from './errors';
import type { Json } from './json';
import type { Call } from './routing';

/** One page of a list. As in Databricks, an empty page leaves its array out and may still carry a token. */
export function page({ state, query }: Call, field: string, items: unknown[], defaultSize = Infinity): Json {
  const { pageSize } = state.options;
  const token = query.page_token;
  if (!token && pageSize !== undefined && items.length > 0) return { next_page_token: 'from=0' };
  if (token && !/^from=\d+$/.test(token)) throw invalid(`Invalid page token '${token}'.`);

  const start = token ? Number(token.slice('from='.length)) : 0;
  const end = start + Math.min(Number(query.max_results ?? query.page_size) || defaultSize, pageSize ?? Infinity);
  return {
    ...(start < items.length && { [field]: items.slice(start, end) }),
    ...(end < items.length && { next_page_token: `from=${end}` }),
  };
}
