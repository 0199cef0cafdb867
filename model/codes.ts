export type Severity = 'error' | 'warning' | 'info';

export interface CodeInfo {
  severity: Severity;
  meaning: string;
  /** Shown when the problem has no better hint of its own. */
  hint: string;
}

const error = (meaning: string, hint: string): CodeInfo => ({ severity: 'error', meaning, hint });
const warning = (meaning: string, hint: string): CodeInfo => ({ severity: 'warning', meaning, hint });

/** Every problem that the compiler reports. Programs match on these codes, so none is ever renamed. */
export const CODES = {
  'yaml-syntax': error('A file is not valid YAML.', 'check the indentation, quotes and brackets here and just above'),
  'json-syntax': error('An exported document is not valid JSON.', 'export the file again, or mend it here'),
  'needs-quotes': error('YAML would split or misread an unquoted value.', 'put the value in quotes'),
  'file-encoding': error('A file is neither UTF-8 nor UTF-16.', 'save it as UTF-8'),
  'missing-file': error('A file that a spec names cannot be read.', 'paths are relative to the spec that names them'),
  'outside-project': error(
    'A path or link leaves the project.',
    'keep the file in or below the folder of lakeform.yaml',
  ),
  'split-cycle': error(
    'The stacks of a split environment wait for each other.',
    'move one of these objects to the schema of what it needs, or split by catalog',
  ),
  'split-state': error('The stacks of a split environment cannot each have a state.', 'see docs/guides/stacks.md'),
  'limit-exceeded': error(
    'Input is past one of the stated limits.',
    'make it smaller; docs/limits.md lists the limits',
  ),
  'undefined-variable': error(
    'A variable has no value in an environment.',
    'define it under vars in lakeform.yaml, or write $${ for a literal ${',
  ),
  'invalid-variable': error('A variable is written or used wrongly.', 'a variable is written ${name}'),
  'unknown-key': error('A key is not part of the format.', 'remove it, or start its name with x-'),
  'missing-key': error('A required key is absent.', 'add it'),
  'conflicting-keys': error('Two keys exclude each other.', 'keep one of them'),
  'wrong-type': error('A value has the wrong shape.', 'docs/reference/keys.md shows what each key takes'),
  'invalid-value': error('A value is not one that the key takes.', 'docs/reference/keys.md shows what each key takes'),
  'invalid-name': error('A name is incomplete or holds a forbidden character.', 'use letters, digits, _ and -'),
  'invalid-type': error('A SQL type cannot be read.', 'write a Databricks SQL type, such as string or decimal(12,2)'),
  'unsupported-text': error('Terraform or the provider would change this text.', 'reword it'),
  'plain-secret': error(
    'A credential stands in a spec.',
    'write {secret: name}, set TF_VAR_name, and rotate the credential',
  ),
  duplicate: error('Something is declared twice.', 'remove or rename one of them; object names ignore case'),
  'unknown-reference': error(
    'A name refers to nothing that the specs declare.',
    'declare it, with managed: false if something else creates it',
  ),
  'unknown-column': error('A table or query has no such column.', 'check the name against the declared columns'),
  cycle: error('Things depend on each other in a circle.', 'remove one link of the chain'),
  'unknown-principal': error(
    'A principal is not declared.',
    'declare it under groups or service_principals, or write an e-mail address or "account users"',
  ),
  'workspace-local-group': error(
    'A workspace-local group cannot hold Unity Catalog grants.',
    'use an account group, or "account users" for everyone',
  ),
  'unknown-privilege': error(
    'A word is neither a privilege nor a role.',
    'roles are lower case, privileges upper case; write unchecked before a privilege that is newer than Lakeform',
  ),
  'legacy-privilege': error('A privilege has its Hive metastore name.', 'write its Unity Catalog name'),
  'privilege-mismatch': error('A privilege or role does not fit its securable.', 'grant it on an object that takes it'),
  'passed-on': warning(
    'A privilege, function or value that Lakeform does not know goes to Databricks as it is written.',
    'make sure that Databricks has it; diff counts it as wider, and a waiver of passed-on ends this warning',
  ),
  'no-match': error(
    'A pattern matches nothing.',
    'correct or remove the pattern; * stands for any text within one part',
  ),
  'expired-grant': warning('A grant is past its date, and is left out.', 'remove it, or move expires'),
  'usage-not-granted': warning(
    'A role needs a USE privilege on a parent whose grants are managed elsewhere.',
    'give that parent a grants key ({} is enough), or make sure that the grant exists',
  ),
  'policy-mismatch': error(
    'A filter or mask does not fit the columns that it is given.',
    'make the types equal: Databricks casts silently, and a failed cast can show every row',
  ),
  'nested-policy': error(
    'A filter or mask reads a table that has one itself.',
    'read a mapping table that has no filter or mask',
  ),
  'invalid-key': error(
    'A primary or foreign key cannot be made.',
    'a foreign key must match the primary key of its parent',
  ),
  'missing-warehouse': error('Something needs a SQL warehouse, and none is named.', 'set warehouse in lakeform.yaml'),
  'unmanaged-setting': error('A setting would alter an object that something else creates.', 'remove it'),
  'drop-still-declared': warning(
    'A name under drop is still declared, so it may be replaced and lose its data.',
    'take it off drop once the replacement is applied',
  ),
  'invalid-condition': error('The when of an alert cannot be read.', 'write it like: max(amount) > 100'),
  'invalid-schedule': error('A schedule is neither Unix cron nor Quartz.', 'write it like: 0 8 * * MON-FRI'),
  'unknown-template-variable': warning('An alert template names a variable that is not known.', 'check its spelling'),
  'invalid-widget': error('A dashboard widget or filter cannot be drawn as written.', 'see docs/kinds/dashboards.md'),
  'widget-overlap': warning('Two widgets with fixed positions overlap.', 'move one, or leave position out'),
  'filter-reach': warning(
    'A filter may miss a dataset whose columns are unknown.',
    "name the filter's datasets, or select the dataset's columns by name",
  ),
  'service-limit': error('A dashboard or Genie space is past a limit of Databricks.', 'split it in two'),
  'sql-syntax': error('SQL has a plain mistake.', 'mend the SQL here'),
  'sql-statement': error('SQL is not the one read-only query or expression that belongs here.', 'write one SELECT'),
  'sql-not-checked': warning(
    'The parser cannot read SQL that may be valid, so its names and lineage are unknown.',
    'if the SQL is right, put the comment "-- lakeform: unchecked" in it',
  ),
  'sql-short-name': error('SQL names a table or function without its catalog and schema.', 'write catalog.schema.name'),
  'unknown-table': error('SQL reads a table that does not exist.', 'declare it, with managed: false if need be'),
  'unknown-function': error('SQL calls a function that does not exist.', 'declare it, with managed: false if need be'),
  'unknown-parameter': error('A parameter is used and not declared.', 'declare it under parameters'),
  'sql-mismatch': error('SQL does not fit what it calls or is declared to give.', 'make the two agree'),
  'suspect-name': warning('A name that cannot be checked is close to a known one.', 'check its spelling'),
  'outside-locations': warning(
    'A storage path lies in none of the declared external locations.',
    'declare the location that holds it, with managed: false if something else creates it',
  ),
  'cannot-share': error(
    'A share holds something that Delta Sharing refuses, or that would leave its protection behind.',
    'share a table that has no row filter or mask',
  ),
  'ungoverned-tag': error('A tag does not fit the governed tags.', 'declare it under governed_tags, with this value'),
  'policy-conflict': error(
    'Two filters or masks reach one table or column for the same principal, so their queries would fail.',
    'exempt one audience from the other policy, or use one function for both',
  ),
  'invalid-index': error('A table cannot be the source of a vector index.', 'see docs/kinds/vector-search.md'),
  'genie-quality': warning('A Genie space is set up in a way that gives poor answers.', 'see docs/kinds/dashboards.md'),
  'genie-exposes-values': warning(
    'Entity matching on a view gives all users of a Genie space values that the view hides from some.',
    'turn entity matching off for this column',
  ),
  'likely-refused': warning(
    'Databricks is documented or reported to refuse this, which an apply would find only halfway.',
    'change it, or waive this if your workspace takes it',
  ),
  'unknown-check': error(
    'DQX has no check function of this name.',
    'list a function of your own under custom_functions',
  ),
  'invalid-check': error('A DQX check has wrong arguments.', 'see docs/kinds/dqx.md'),
  'assertion-failed': error('Effective access breaks an assertion.', 'change the grants, or the assertion'),
  'assertion-bypassed': warning(
    'A filter, a mask or the right to edit a job, pipeline or alert leads round an assertion.',
    'take that way away, or waive this for the object that it goes through',
  ),
  'assertion-unproved': warning(
    'The specs neither prove an assertion nor break it.',
    'close the gap that is named, or check it yourself and waive this',
  ),
  'unknown-rule': warning('A setting or waiver names no rule.', 'check its id; for a rule of your own, pass --rules'),
  'rule-failed': error(
    'A rule threw an error, so what it checks is unknown.',
    'mend the rule or its options, or set it to off',
  ),
  'expired-waiver': warning('A waiver is past its date, and covers nothing.', 'fix the finding, or move expires'),
  'unused-waiver': warning('A waiver covers no finding in any environment.', 'remove it, or correct its objects'),
} as const satisfies Record<string, CodeInfo>;

export type Code = keyof typeof CODES;
