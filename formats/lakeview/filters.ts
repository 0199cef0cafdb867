/** Names that Lakeview gives a meaning of its own in filters. */

/** The type of the page whose filters apply to all pages. */
export const GLOBAL_FILTERS = 'PAGE_TYPE_GLOBAL_FILTERS';

/** A column that the editor's filter queries count on, and that no dataset has. */
export const ASSOCIATIVITY = 'COUNT_IF(`associative_filter_predicate_group`)';
