import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { stringify } from 'yaml';
import { measure, type Measurement } from './measure';
import { COLUMNS, GRANTS, OWNER, tablesBySchema } from './names';

const PYTHON = process.env.LAKTORY_PYTHON ?? 'python3';
const PROGRAM = `
import os, resource, sys
os.chdir(sys.argv[1])
from laktory import models
with open("stack.yaml") as file:
    models.Stack.model_validate_yaml(file).to_terraform().write()
os.write(3, str(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (1024 if sys.platform == "darwin" else 1)).encode())
`;

export function laktoryVersion(): string | undefined {
  const program = 'import importlib.metadata as m; print(m.version("laktory"))';
  const { status, stdout } = spawnSync(PYTHON, ['-c', program], { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

/** The plain estate, less its warehouse, from Laktory's YAML to Terraform JSON. One run, since it is long. */
export function measureLaktory(count: number, folder: string): Measurement {
  const schemas = tablesBySchema(count);
  const lake = {
    name: 'lake',
    owner: OWNER,
    grants: GRANTS.catalog(schemas),
    schemas: schemas.map((tables, schema) => ({
      name: `s${schema}`,
      owner: OWNER,
      grants: GRANTS.schema(schema, tables),
      tables: tables.map((index) => ({
        name: `t${index}`,
        comment: `Table ${index} of schema ${schema}`,
        table_type: 'MANAGED',
        columns: COLUMNS,
        grants: GRANTS.table(index),
      })),
    })),
  };
  const stack = { name: 'bench', resources: { databricks_catalogs: { lake } } };
  fs.writeFileSync(path.join(folder, 'stack.yaml'), stringify(stack, { aliasDuplicateObjects: false }));
  return measure([[PYTHON, '-c', PROGRAM, folder]], 1)[0];
}
