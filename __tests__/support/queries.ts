/** Queries over two tables. The Spark tests confirm that Spark takes each valid one and refuses each wrong one. */

export const TABLES = {
  orders: {
    id: 'bigint',
    buyer: 'bigint',
    region: 'string',
    amount: 'decimal(12,2)',
    at: 'timestamp',
    items: 'array<struct<sku:string,n:int>>',
    attrs: 'map<string,string>',
  },
  people: { id: 'bigint', email: 'string', address: 'struct<city:string,zip:string>', region: 'string', doc: 'string' },
};

export const TABLES_YAML = `tables:
${Object.entries(TABLES)
  .map(
    ([name, columns]) =>
      `  c.s.${name}: {columns: ${JSON.stringify(Object.entries(columns).map(([column, type]) => ({ name: column, type })))}}`,
  )
  .join('\n')}
functions:
  c.s.twice: {parameters: [{name: n, type: bigint}], returns: bigint, sql: n * 2}
  c.s.emails: {returns: [{name: address, type: string}], sql: SELECT email FROM c.s.people}
`;

const full = (sql: string) => sql.replace(/\$o\b/g, 'c.s.orders').replace(/\$p\b/g, 'c.s.people');
const lines = (text: string) => text.trim().split('\n').map(full);

export const VALID = lines(String.raw`
SELECT ID, Orders.Region, s.orders.amount, c.s.orders.at FROM $o
SELECT amount * 2 AS doubled, doubled + 1 AS more FROM $o ORDER BY more + 1, buyer
SELECT region AS r, sum(amount) AS total FROM $o GROUP BY r HAVING total > 1 ORDER BY ALL
SELECT region, count(*) FROM $o GROUP BY ROLLUP (region) ORDER BY 2 DESC NULLS LAST LIMIT 5
SELECT region, buyer, grouping(region) AS g FROM $o GROUP BY GROUPING SETS ((region), (region, buyer), ())
SELECT region, count(*) FROM $o GROUP BY region WITH CUBE
SELECT id, rank() OVER w AS r FROM $o WINDOW w AS (PARTITION BY region ORDER BY amount)
SELECT sum(amount) FILTER (WHERE region = 'a') OVER (ORDER BY at ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) FROM $o
SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY amount), first(id) IGNORE NULLS FROM $o
SELECT id, region, email FROM $o JOIN $p USING (id, region)
SELECT id, email FROM $o NATURAL JOIN $p
SELECT o.id FROM $o o JOIN $p p ON o.buyer = p.id ORDER BY id
SELECT id FROM $o o LEFT SEMI JOIN $p p ON o.buyer = p.id
SELECT id FROM $o o ANTI JOIN $p p ON o.buyer = p.id
SELECT o.id, p.email FROM ($o o JOIN $p p ON o.buyer = p.id)
SELECT address.city, p.address.zip, address.* FROM $p p
SELECT p.address.* FROM $p p
SELECT * EXCEPT (email, address.zip) FROM $p
SELECT items[0].sku, items.sku, attrs['a'], attrs.b FROM $o
SELECT item.sku, k, v FROM $o LATERAL VIEW explode(items) i AS item LATERAL VIEW OUTER explode(attrs) a AS k, v
SELECT e.col.sku FROM $o, LATERAL explode(items) e
SELECT col.sku FROM (SELECT explode(items) FROM $o)
SELECT pos, item FROM (SELECT posexplode(items) AS (pos, item) FROM $o)
SELECT sku FROM (SELECT inline(items) FROM $o)
SELECT transform(items, (x, i) -> x.n + i + id), aggregate(items, 0, (sum, x) -> sum + x.n), exists(items, x -> x.n > 1) FROM $o
SELECT filter(items, region -> region.n > 0) FROM $o
SELECT datediff(DAY, at, current_date), timestampadd(HOUR, 1, at), date_add(MONTH, 1, at), extract(YEAR FROM at), at - INTERVAL 1 DAY FROM $o
SELECT current_user, current_timestamp, current_date(), _metadata.file_name FROM $o
SELECT trim(BOTH 'x' FROM region), substring(region FROM 1 FOR 2), position('a' IN region), region RLIKE r'\d', region ILIKE ANY ('a', 'b') FROM $o
SELECT region COLLATE UTF8_LCASE, amount::int, try_cast(region AS int), id DIV 2, id <=> buyer, id IS DISTINCT FROM buyer FROM $o
SELECT named_struct('a', id).a, struct(id AS b).b, to_json(struct(*)), CAST(NULL AS struct<a:int>).a FROM $o
SELECT a, col1 FROM VALUES (1) AS t(a), (VALUES (2))
SELECT id FROM range(3)
WITH x (a) AS (SELECT id FROM $o), y AS (SELECT a FROM x) SELECT y.a FROM y, x
WITH orders AS (SELECT 1 AS one) SELECT one FROM (WITH z AS (SELECT one FROM orders) SELECT * FROM z)
WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3) SELECT i FROM n
SELECT id FROM $o o WHERE EXISTS (SELECT 1 FROM $p p WHERE p.id = buyer AND email > o.region)
SELECT id, (SELECT max(email) FROM $p WHERE id = o.buyer) AS e FROM $o o WHERE id IN (SELECT id FROM $p)
SELECT id FROM $o o WHERE EXISTS (SELECT 1 FROM (SELECT email FROM $p p WHERE p.id = o.buyer) x)
SELECT l.e FROM $o o JOIN LATERAL (SELECT email AS e FROM $p p WHERE p.id = o.buyer) l
SELECT id, region FROM $o WHERE id < (SELECT max(id) FROM $p) UNION ALL SELECT id, email FROM $p ORDER BY id
SELECT id, region FROM $o WHERE id IN (SELECT id FROM $p) UNION ALL SELECT id, email FROM $p
SELECT id, region FROM $o WHERE NOT EXISTS (SELECT 1 FROM $p) UNION SELECT id, email FROM $p
SELECT id, (SELECT max(email) FROM $p) FROM $o GROUP BY id, 2 EXCEPT SELECT id, email FROM $p
(SELECT id FROM $o) INTERSECT (SELECT id FROM $p)
SELECT eu FROM (SELECT region, amount FROM $o) PIVOT (sum(amount) FOR region IN ('EU' AS eu))
SELECT k, v FROM $o UNPIVOT (v FOR k IN (id, buyer))
SELECT t.id FROM $o TABLESAMPLE (10 PERCENT) t
SELECT /*+ BROADCAST(p) */ o.id FROM $o o CROSS JOIN $p p -- a comment; with a semicolon
SELECT c.s.twice(id), c.s.twice(n => buyer), e.address FROM $o, c.s.emails() e
SELECT id FROM IDENTIFIER('c.s.orders')
SELECT ${'`count(1)`'} FROM (SELECT count(1) FROM $o)
SELECT at FROM (SELECT CAST(at AS date) FROM $o)
SELECT '😀;', "it's", 'a\'b', 1e3, 1L, .5, x'1F', id AS ${'`a``b`'} FROM $o
SELECT replace(region, 'a', 'b'), left(region, 1), if(id > 1, 1, 2), CASE region WHEN 'a' THEN 1 END AS update FROM $o
SELECT DISTINCT region FROM $o DISTRIBUTE BY region SORT BY region
FROM $o SELECT id
`);

/** `^` marks the place of the mistake. */
export const WRONG = lines(String.raw`
unknown-column SELECT ^amont FROM $o
unknown-column SELECT '😀é', o.^email FROM $o o
unknown-column SELECT ^orders.id FROM $o o
unknown-column SELECT id FROM $o WHERE ^nope > 1
unknown-column SELECT region FROM $o GROUP BY region HAVING sum(^nope) > 1
unknown-column SELECT rank() OVER (ORDER BY ^nope) FROM $o
unknown-column SELECT address.^town FROM $p
unknown-column SELECT * EXCEPT (^nope) FROM $p
unknown-column SELECT ^email FROM (SELECT * EXCEPT (email) FROM $p)
unknown-column SELECT 1 FROM $o JOIN $p USING (^buyer)
unknown-column SELECT ^id FROM $o o JOIN $p p ON o.buyer = p.id
unknown-column SELECT ^email FROM $o o LEFT SEMI JOIN $p p ON o.buyer = p.id
unknown-column SELECT 1 AS one FROM $o WHERE ^one = 1
unknown-column WITH x AS (SELECT id AS a FROM $o) SELECT ^id FROM x
unknown-column SELECT k FROM $o LATERAL VIEW explode(^nope) e AS k
unknown-column SELECT transform(items, x -> ^y) FROM $o
unknown-column SELECT id FROM $o WHERE id < (SELECT 1) UNION ALL SELECT ^buyer FROM $p
unknown-column SELECT ^email FROM c.s.emails()
unknown-table SELECT 1 FROM ^c.s.order
unknown-table SELECT 1 FROM ^c.nope.orders
unknown-function SELECT ^c.s.twise(1)
sql-short-name SELECT 1 FROM ^people
sql-short-name SELECT ^twice(1)
sql-mismatch SELECT ^c.s.twice(1, 2)
sql-mismatch SELECT ^c.s.emails()
sql-mismatch SELECT 1 ^UNION SELECT 1, 2
sql-syntax ^SELEC 1
sql-syntax SELECT sum^(amount FROM $o
sql-syntax SELECT amount^) FROM $o
sql-syntax SELECT ^'open FROM $o
sql-syntax SELECT id^, FROM $o
sql-syntax SELECT id^,, region FROM $o
sql-syntax SELECT id ^FORM $o
sql-syntax SELECT id, region ^FRM $o
sql-syntax SELECT * ^FORM $o
sql-syntax SELECT id FROM $o ^WHER id = 1
sql-syntax SELECT id FROM $o o ^WHRE id = 1
sql-syntax SELECT id FROM $o WHERE id ^=
sql-syntax SELECT id FROM $o WHERE id = 1 ^AND
sql-syntax SELECT id FROM $o WHERE id = 1 ^AND AND id = 2
sql-syntax SELECT region FROM $o WHERE id = 1 ^GROUP region
sql-syntax SELECT region FROM $o ^GRUP BY region
sql-syntax SELECT ^CASE WHEN id > 1 THEN 1 FROM $o
sql-syntax SELECT id AS a ^region FROM $o
sql-syntax WITH x AS (^SELEC 1) SELECT * FROM x
unknown-parameter SELECT attrs[^:key] FROM $o
`).map((line) => {
  const [code] = line.split(' ');
  const marked = line.slice(code.length + 1);
  return { code, sql: marked.replace('^', ''), offset: marked.indexOf('^') };
});
