import { parseDocument } from 'yaml';
import { functionBody } from '../../formats/sql/function';
import { sqlMeaning } from '../../governance/diff/meaning';
import { PHASES } from '../../model/addresses';
import { groupBy, listed } from '../../model/common/text';
import type { DataObject } from '../../model/estate';
import type { SqlFunction } from '../../model/kinds/function';
import type { Table } from '../../model/kinds/table';
import type { View } from '../../model/kinds/view';
import { columnNamed } from '../../model/names';
import type { Attachment } from '../../model/parts/attachment';
import type { Tag } from '../../model/parts/securable';
import { constraintsOf, type LiveAttachment, sameName, sameNames, sameTypeText } from '../client/api';
import { argumentsOf, isHeld, type LiveSecurable, type Tags } from '../live/catalog';
import { APPLY, type DriftCode, type Finding, type Repair, rerun } from './finding';

const THEIRS: Repair = { edit: 'something else manages it: change it back there, or bring the spec up to date' };

/** A plan does not see every change by hand to what the runner has set, so Terraform is told to run it again. */
const RERUN = rerun(PHASES.close);

const HELD = 'an unfinished apply holds it, so every query of it fails. If no apply is running, apply again';

function remake(object: DataObject): Repair {
  const isRunners = object.kind === 'function' || (object.kind === 'view' && object.isMetric) || isFlow(object);
  return isRunners ? RERUN : APPLY;
}

const isFlow = (object: DataObject): boolean => object.kind === 'table' && object.flow !== undefined;

function yamlMeaning(text: string): string {
  return JSON.stringify(parseDocument(text).toJS());
}

/** Compares one declared object with the live one. */
export class Comparison {
  readonly findings: Finding[] = [];
  /** Grants that additive mode leaves alone. */
  readonly outside: string[] = [];

  constructor(
    private readonly object: DataObject,
    private readonly live: LiveSecurable,
  ) {
    this.grants();
    this.owner();
    this.tags(object.tags, live.tags, object.name);
    if (object.kind === 'table' || object.kind === 'view') {
      for (const { name, tags } of object.columns ?? []) {
        this.tags(tags, live.columnTags.get(name.toLowerCase()), `column ${name}`);
      }
    }
    if (isHeld(live)) this.add('held', HELD, RERUN);
    else if (object.kind === 'table') {
      this.policy('row filter', 'filter-removed', object.rowFilter, live.info.row_filter);
    } else if (object.kind === 'function') this.function(object);
    else if (object.kind === 'view') this.view(object);
    if (object.kind === 'table') this.table(object);
  }

  private view(view: View): void {
    const text = this.live.info.view_definition;
    if (!view.sql || text === undefined) return;
    const meaning = view.isMetric ? yamlMeaning : sqlMeaning;
    if (meaning(text) === meaning(view.definition ?? view.sql.text)) return;
    this.add('view-edited', 'its query differs from the spec', this.ours(remake(view)));
  }

  private add(code: DriftCode, message: string, repair: Repair, more: Partial<Finding> = {}): void {
    this.findings.push({ code, securable: this.object.name, message, repair, at: this.object.at, ...more });
  }

  private ours(repair: Repair): Repair {
    return this.object.managed ? repair : THEIRS;
  }

  private grants(): void {
    const { object, live } = this;
    const declared = groupBy(object.grants, ({ principal }) => principal.id);
    for (const [id, held] of live.grants ?? []) {
      const own = declared.get(id);
      const principal = own?.[0]?.principal.name ?? id;
      const extra = held.filter((privilege) => !own?.some((grant) => grant.privilege === privilege));
      if (extra.length === 0) continue;
      if (!own && object.grantMode === 'additive') {
        this.outside.push(`${principal} has ${listed(extra)} on ${object.name}`);
      }
      // With no grants in the spec there is no resource, so no apply would look.
      else if (declared.size === 0) {
        this.add(
          'grant-added',
          `${principal} has ${listed(extra)}, and the spec gives nobody anything`,
          { revoke: object.name },
          { principal },
        );
      } else {
        this.add(
          'grant-added',
          `${principal} has ${listed(extra)}, which the spec does not give: the next apply revokes it, even where its plan does not say so`,
          APPLY,
          { principal },
        );
      }
    }
    for (const [id, grants] of live.grants ? declared : []) {
      const lost = grants.filter(({ privilege }) => !live.grants?.get(id)?.includes(privilege));
      const [first] = lost;
      if (first) {
        this.add(
          'grant-lost',
          `${first.principal.name} lacks ${listed([...new Set(lost.map(({ privilege }) => privilege))])}`,
          APPLY,
          { principal: first.principal.name, at: first.at },
        );
      }
    }
  }

  private owner(): void {
    const { object } = this;
    const { owner } = this.live.info;
    if (
      !object.owner ||
      owner === undefined ||
      (object.owner.kind === 'group' ? owner : owner.toLowerCase()) === object.owner.id
    ) {
      return;
    }
    const repair = this.ours(remake(object));
    this.add('owner-changed', `it is owned by ${owner}, not ${object.owner.name}`, repair, {
      principal: owner,
      at: object.at.get('owner'),
    });
  }

  private tags(declared: readonly Tag[], live: Tags | undefined, what: string): void {
    for (const { key, value, at } of live ? declared : []) {
      const found = live?.get(key);
      if (found !== value) {
        this.add(
          'tag-changed',
          `tag ${key} of ${what} is ${found === undefined ? 'gone' : `"${found}", not "${value}"`}`,
          APPLY,
          { at },
        );
      }
    }
  }

  private function(object: SqlFunction): void {
    const { routine_definition: body, input_params: input } = this.live.info;
    const types = input?.parameters?.map((parameter) => parameter.type_text) ?? [];
    const declared = functionBody(object);
    const sameParameters =
      !object.parameters ||
      (types.length === object.parameters.length &&
        object.parameters.every(({ type }, index) => sameTypeText(type, types[index] ?? '')));
    if (sameParameters && (!declared || body === undefined || sqlMeaning(body) === sqlMeaning(declared))) return;
    this.add('function-edited', `this ${object.role} differs from the spec`, this.ours(RERUN));
  }

  private policy(
    what: string,
    code: DriftCode,
    declared: Attachment | undefined,
    live: LiveAttachment | undefined,
  ): void {
    if (!declared) {
      if (live) {
        this.add('policy-added', `it has ${live.function_name} as its ${what}, which the spec does not`, {
          edit: `declare the ${what}, or drop it by hand: Lakeform removes none that it did not set`,
        });
      }
    } else if (!live) this.add(code, `its ${what}, ${declared.use}, is gone`, RERUN, { at: declared.at });
    else if (
      !sameName(live.function_name, declared.use) ||
      !sameNames(
        argumentsOf(live).map((column) => column ?? ''),
        declared.columns,
      )
    ) {
      this.add(
        'policy-changed',
        `its ${what} is ${live.function_name} on (${argumentsOf(live).join(', ')}), which differs from the spec`,
        RERUN,
        { at: declared.at },
      );
    }
  }

  private table(table: Table): void {
    const { info } = this.live;
    const task = this.ours(RERUN);
    for (const column of info.columns ?? []) {
      const mask = [...table.masks].find(([name]) => sameName(name, column.name))?.[1];
      this.policy(`mask on ${column.name}`, 'mask-removed', mask, column.mask);
      if (!table.columns || columnNamed(table.columns, column.name)) continue;
      const edit = `add {name: ${JSON.stringify(column.name)}, type: ${JSON.stringify(column.type_text)}} to its columns${table.managed ? `, or list ${table.name}.${column.name} under drop` : ''}`;
      this.add('column-changed', `it has a column ${column.name}, which the spec does not`, { edit });
    }
    for (const { name, type, nullable, description, at } of table.columns ?? []) {
      const live = columnNamed(info.columns, name);
      const differences = !live
        ? ['is gone']
        : [
            ...(sameTypeText(live.type_text, type) ? [] : [`is ${live.type_text}, not ${type}`]),
            ...(table.managed && (live.nullable ?? false) !== nullable
              ? [nullable ? 'is not nullable' : 'is nullable']
              : []),
            ...(table.managed && (live.comment?.trim() || undefined) !== description
              ? ['has another description']
              : []),
          ];
      const narrows =
        live && !sameTypeText(live.type_text, type)
          ? { edit: `set its type to ${live.type_text}, since changing it back could lose data` }
          : undefined;
      if (differences.length > 0) {
        this.add('column-changed', `column ${name} ${listed(differences)}`, narrows ?? task, { at });
      }
    }
    if (!table.managed) return;
    const { primary, foreign } = constraintsOf(info);
    if (!sameNames(primary?.child_columns, table.primaryKey)) {
      this.add('key-changed', 'its primary key differs from the spec', task);
    }
    for (const key of table.foreignKeys.filter(
      ({ columns, parent }) =>
        !foreign.some((live) => sameNames(live.child_columns, columns) && sameName(live.parent_table, parent)),
    )) {
      this.add('key-changed', `its foreign key on ${key.columns.join(', ')} is gone`, task, { at: key.at });
    }
  }
}

export function missing(object: DataObject): Finding {
  const repair = object.managed ? remake(object) : THEIRS;
  return {
    code: 'missing',
    securable: object.name,
    message: `this ${object.kind} does not exist`,
    repair,
    at: object.at,
  };
}
