/** What the specs and the programs that they are compared with have in common. */

export const GROUPS = 200;
export const DEPARTMENTS = 20;
const TABLES_A_SCHEMA = 50;
const TYPES = ['string', 'bigint', 'timestamp', 'decimal(12,2)', 'boolean'];

export const range = (length: number, from = 0): number[] => Array.from({ length }, (_, index) => from + index);
export const group = (index: number): string => `team-${String(index % GROUPS).padStart(3, '0')}`;
export const department = (schema: number): string => group(schema % DEPARTMENTS);
export const reader = (index: number): string => group(100 + ((index * 7) % 50));
export const writer = (index: number): string => group(150 + ((index * 3) % 48));
export const OWNER = group(GROUPS - 2);

export const COLUMNS = [
  { name: 'id', type: 'bigint' },
  { name: 'region', type: 'string' },
  { name: 'email', type: 'string' },
  ...range(17).map((index) => ({ name: `c${index}`, type: TYPES[index % TYPES.length] as string })),
];

/** The numbers of the tables in each schema. */
export function tablesBySchema(tables: number): number[][] {
  return range(Math.ceil(tables / TABLES_A_SCHEMA)).map((schema) => {
    const first = schema * TABLES_A_SCHEMA;
    return range(Math.min(TABLES_A_SCHEMA, tables - first), first);
  });
}

export interface Grant {
  principal: string;
  privileges: string[];
}

const each = (principals: string[], privileges: string[]): Grant[] =>
  [...new Set(principals)].map((principal) => ({ principal, privileges }));
const users = (tables: number[]): string[] => tables.flatMap((index) => [reader(index), writer(index)]);

/** The grants that the roles in the specs of the plain estate come to. */
export const GRANTS = {
  catalog: (schemas: number[][]): Grant[] =>
    each(
      schemas.flatMap((tables, schema) => [department(schema), ...users(tables)]),
      ['USE_CATALOG'],
    ),
  schema: (schema: number, tables: number[]): Grant[] => [
    ...each([department(schema)], ['EXECUTE', 'READ_VOLUME', 'SELECT', 'USE_SCHEMA']),
    ...each(users(tables), ['USE_SCHEMA']),
  ],
  table: (index: number): Grant[] => [
    ...each([reader(index)], ['SELECT']),
    ...each([writer(index)], ['MODIFY', 'SELECT']),
  ],
};

/** The types of the resources that Lakeform adds to those of the stock program. */
export const HELPERS = ['terraform_data', 'databricks_directory'];
