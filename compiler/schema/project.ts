import { z } from 'zod';
import { anyMap, choice, flag, folderPath, integer, list, mapOf, optional, required, struct, text } from './builders';

/** The settings in `lakeform.yaml`. */

export const FORMAT_VERSION = 1;

/** 1.114 broke the state of some resources. */
export const PROVIDER_VERSIONS = '>= 1.99.0, < 2.0.0, != 1.114.0, != 1.114.1, != 1.114.2';

const vars = optional(mapOf(z.unknown()), 'Values for ${name}.');

export const environmentSchema = struct({
  host: optional(
    text.regex(
      /^(https?:\/\/)?[\w.-]+(:\d+)?\/?(\?o=\d+)?$/,
      'write the address of the workspace, such as https://example.cloud.databricks.com',
    ),
    "The workspace. Default: the provider's environment variables.",
  ),
  profile: optional(text.min(1), 'A profile in ~/.databrickscfg.'),
  backend: optional(
    mapOf(anyMap.nullable()).refine((backends) => backends.size === 1, 'name one backend, such as {s3: {bucket: ...}}'),
    'A Terraform backend, such as {s3: {bucket: ..., key: ...}}. Default: a local state file.',
  ),
  protect: optional(
    flag,
    'false: data may be deleted without a drop entry, and the stack may be destroyed. Default: true.',
  ),
  split: optional(
    choice('none', 'catalog', 'schema'),
    'A stack for each catalog or schema, so that plans are short. After a change, run lakeform restack. Default: none.',
  ),
  vars,
});

export const projectKeys = {
  version: required(
    integer(1, 1000).refine(
      (version) => version === FORMAT_VERSION,
      `this release reads version ${FORMAT_VERSION}; a later one needs a later Lakeform`,
    ),
    'The version of the spec format.',
  ),
  name: required(
    text.regex(/^[\w-]+$/, 'use letters, digits, _ and -'),
    "The project's name. Genie spaces are found by it, so keep it.",
  ),
  warehouse: optional(text, 'Runs SQL, alerts, dashboards and Genie, unless they name another. Default: the only one.'),
  folder: optional(
    folderPath,
    "The workspace folder for alerts, dashboards, Genie spaces, uploaded source and the runner's record. Default: /Shared/<name>/<env>.",
  ),
  provider_version: optional(text, `The version constraint of the Databricks provider. Default: ${PROVIDER_VERSIONS}.`),
  vars,
  rules: optional(
    mapOf(z.unknown()),
    'By rule id: error, warning, info or off, or a map of level and the options of the rule.',
  ),
  sensitive_tags: optional(
    list(text),
    'The tags that mark a column as sensitive, each key or key=value. They replace the default ones.',
  ),
  environments: optional(
    mapOf(environmentSchema.nullable()),
    'One Terraform stack each, unless it is split. Default: one, named default.',
  ),
};

export const projectSchema = struct(projectKeys);
