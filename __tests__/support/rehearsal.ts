import * as fs from 'node:fs';
import { planStacks, type StackPlan } from '../../constructs/stacks/split';
import { PHASES } from '../../model/addresses';
import { Client, UC } from '../../workspace/client/client';
import { ApiError, WorkspaceError } from '../../workspace/client/errors';
import { converge } from '../../workspace/runner/converge';
import { claimFunction, claimMetricView, dropFunction } from '../../workspace/runner/lifetimes';
import { Session } from '../../workspace/runner/session';
import { environmentOf } from '../../workspace/runner/wanted';
import { brief, compileFolder, type Files, filesOf, scratch, writeFiles } from './project';
import { startWorkspace, type Workspace } from './workspace';

/**
 * An apply without Terraform, the provider or a socket, for tests that make thousands. The real runner gets the real
 * synth output. The provider's part is acted out in the order that Terraform gives it, for Unity Catalog and pipelines.
 */

export const RECORD = { folder: '/Shared/.lakeform', key: 'key' };

class DirectClient extends Client {
  constructor(private readonly workspace: Workspace) {
    super(
      {},
      { DATABRICKS_HOST: 'http://127.0.0.1:1', DATABRICKS_TOKEN: 'unused', DATABRICKS_CONFIG_FILE: '/dev/null' },
    );
  }

  override once<T>(method: string, route: string, body?): Promise<T> {
    const reply = this.workspace.handle(method, route, JSON.parse(JSON.stringify(body ?? {})));
    if (reply.status < 300) return Promise.resolve(reply.body as T);
    return Promise.reject(new ApiError(`${method} ${route} failed: ${String(reply.body.message)}`, reply.status));
  }
}

const compiled = new Map<string, StackPlan[]>();

function stacksOf(files: Files) {
  const key = JSON.stringify(files);
  if (!compiled.has(key)) {
    if (compiled.size > 8) compiled.clear();
    const folder = writeFiles(scratch(), files);
    const { estates, problems } = compileFolder(folder);
    fs.rmSync(folder, { recursive: true });
    const errors = problems.filter(({ severity }) => severity === 'error');
    if (errors.length > 0) throw new Error(errors.map(brief).join('\n'));
    compiled.set(key, planStacks(estates[0]).stacks);
  }
  return compiled.get(key);
}

const textsOf = ({ files }: StackPlan) =>
  new Map(
    [...files].flatMap(
      ([name, text]) =>
        /^wanted\/(.+)\.json$/
          .exec(name)
          ?.slice(1)
          .map((unit) => [unit, text] as const) ?? [],
    ),
  );

const quoted = (text: string) => `'${text.replaceAll("'", "\\'")}'`;
const fullName = ({ catalogName, schemaName, name }) => [catalogName, schemaName, name].filter(Boolean).join('.');
const sqlName = (config) => fullName(config).replace(/[^.]+/g, '`$&`');

function createStatement(config) {
  if (config.tableType === 'VIEW') return `CREATE VIEW ${sqlName(config)} AS ${config.viewDefinition}`;
  const columns = config.column.map(({ name, type, nullable, comment, identity }) =>
    [
      `\`${name}\``,
      type,
      identity && 'GENERATED ALWAYS AS IDENTITY',
      nullable === false && 'NOT NULL',
      comment && `COMMENT ${quoted(comment)}`,
    ]
      .filter(Boolean)
      .join(' '),
  );
  return [
    `CREATE TABLE ${sqlName(config)} (${columns.join(', ')})`,
    config.dataSourceFormat && `USING ${config.dataSourceFormat}`,
    config.partitions && `PARTITIONED BY (${config.partitions.join(', ')})`,
    config.comment && `COMMENT ${quoted(config.comment)}`,
    config.storageLocation && `LOCATION ${quoted(config.storageLocation)}`,
  ]
    .filter(Boolean)
    .join('\n');
}

interface Made {
  config;
  id?: string;
}

export class Rehearsal {
  /** What the runner printed in the last apply. */
  log: string[] = [];
  /** By stack and address, what Terraform's state would hold. */
  private readonly states = new Map<string, Map<string, Made>>();
  private readonly session: Session;

  constructor(readonly workspace: Workspace) {
    const warehouse = () => [...workspace.state.warehouses.keys()][0] ?? workspace.addWarehouse('wh');
    const session = new Session(new DirectClient(workspace), '', (line) => this.log.push(line));
    this.session = Object.defineProperty(session, 'warehouseId', { get: warehouse });
    workspace.call('POST', '/api/2.0/workspace/mkdirs', { path: RECORD.folder });
  }

  static async start() {
    return new Rehearsal(await startWorkspace({ listen: false }));
  }

  /** Applies every stack in order, and stops at the first that fails. */
  async apply(files: Files) {
    const stacks = stacksOf(files);
    const running = stacks.filter(({ resources }) => resources.has(PHASES.open));
    const wanted = environmentOf(new Map(running.map((stack) => [stack.name, textsOf(stack)])));
    this.log = [];
    try {
      for (const stack of stacks) await this.applyStack(stack, wanted);
      return { ok: true, output: this.log.join('\n') };
    } catch (error) {
      if (!(error instanceof WorkspaceError)) throw error;
      return { ok: false, output: [...this.log, error.message].join('\n') };
    }
  }

  /** For a spec as `filesOf` takes it. */
  attempt(spec: string | Files, more?: Files) {
    return this.apply(filesOf(spec, more));
  }

  private async applyStack(stack: StackPlan, wanted) {
    const state = this.states.get(stack.name) ?? new Map<string, Made>();
    this.states.set(stack.name, state);
    const { client } = this.session;
    const blocks = (type: string) =>
      [...stack.resources.values()].filter(({ address }) => address.startsWith(`databricks_${type}.`));
    const keep = async (
      type: string,
      create: (config) => Promise<unknown>,
      update?: (config, id) => Promise<unknown>,
    ) => {
      for (const { address, config } of blocks(type)) {
        const had = state.get(address);
        if (had && JSON.stringify(had.config) !== JSON.stringify(config)) await update?.(config, had.id);
        state.set(address, { config, id: had ? had.id : Object(await create(config)).pipeline_id });
      }
    };
    const remove = async (type: string, destroy: (config, id) => Promise<unknown>) => {
      for (const [address, { config, id }] of state) {
        if (!address.startsWith(`databricks_${type}.`) || stack.resources.has(address)) continue;
        if (!stack.fragments.has(`removed ${address}`)) await destroy(config, id);
        state.delete(address);
      }
    };
    const named = (text: string) => {
      const address = /^\$\{(.+)\.id\}$/.exec(text)?.[1];
      return address ? fullName((stack.resources.get(address) ?? state.get(address)).config as never) : text;
    };
    const setGrants = async (config, given: { principal: string; privileges: string[] }[]) => {
      const type = ['catalog', 'schema', 'table', 'function', 'volume'].find((field) => config[field]);
      const had = this.workspace.grants(type as 'table', named(config[type]));
      const principals = config.principal
        ? [config.principal]
        : [...Object.keys(had), ...given.map(({ principal }) => principal)];
      const changes = [...new Set(principals)].flatMap((principal) => {
        const [old, now] = [
          had[principal] ?? [],
          given.find((grant) => grant.principal === principal)?.privileges ?? [],
        ];
        const [add, remove] = [now.filter((name) => !old.includes(name)), old.filter((name) => !now.includes(name))];
        return add.length + remove.length > 0 ? [{ principal, add, remove }] : [];
      });
      if (changes.length > 0)
        await client.call('PATCH', `${UC}/permissions/${type}/${named(config[type])}`, { changes });
    };
    const grantAfter = async (phase: string) => {
      for (const { address, config, dependsOn } of [...blocks('grants'), ...blocks('grant')]) {
        if (!dependsOn.includes(phase)) continue;
        await setGrants(config, Object(config).grant ?? [config]);
        state.set(address, { config });
      }
    };
    const container = (type: string) =>
      keep(
        type,
        async ({ name, catalogName, comment }) => {
          await client.call('POST', `${UC}/${type}s`, { name, catalog_name: catalogName, comment });
          if (type === 'catalog') this.workspace.sql(`DROP SCHEMA \`${name}\`.default`);
        },
        (config) => client.call('PATCH', `${UC}/${type}s/${fullName(config)}`, { comment: config.comment }),
      );

    // A plan looks for changes by hand as well. Without that here, the runner must get by on its own notes.
    const digest = JSON.stringify([...textsOf(stack)]);
    const notes = client.get<{ objects?: { path: string }[] }>('/api/2.0/workspace/list', { path: RECORD.folder });
    const isNoted = (await notes).objects?.some(({ path }) => path.endsWith(`/unfinished-${stack.name}`));
    const runs = wanted.stacks.has(stack.name) && (isNoted || state.get(PHASES.open)?.config !== digest);
    if (runs) state.delete(PHASES.open);
    const run = async (phase: 'close' | 'open') => {
      const pipelines = [...wanted.objects.keys()].flatMap((key: string) => /^pipeline (.+)/.exec(key)?.[1] ?? []);
      const ids = pipelines.map((name) => ({ name, id: state.get(`databricks_pipeline.${name}`)?.id }));
      const task = { do: phase, stack: stack.name, digest, record: RECORD, pipelines: ids };
      if (runs) await converge(task, wanted, {}, this.session);
    };
    const lifetimes = ['functions', 'metric_views'].flatMap((kind) =>
      Object.values<never>(Object(stack.resources.get(`terraform_data.lifetime_of_${kind}`).config).for_each),
    ) as { function?: string; view?: string; managed: boolean; adopt?: boolean; catalogs: string[] }[];

    for (const type of ['grant', 'grants']) await remove(type, (config) => setGrants(config, []));
    await remove('pipeline', (_, id) => client.call('DELETE', `/api/2.0/pipelines/${id}`));
    await remove('sql_table', (config) =>
      this.session.sql(`DROP ${config.tableType === 'VIEW' ? 'VIEW' : 'TABLE'} ${sqlName(config)}`),
    );
    await container('catalog');
    await container('schema');
    await keep('tag_policy', ({ tagKey, values }) =>
      client.call('POST', '/api/2.1/tag-policies', { tag_key: tagKey, values }),
    );
    for (const task of lifetimes) {
      const isNew = task.managed && !task.adopt && !state.has(`own ${task.function ?? task.view}`);
      if (isNew) await (task.function ? claimFunction : claimMetricView)(task.function ?? task.view, this.session);
      state.set(`own ${task.function ?? task.view}`, { config: task });
    }
    await run('close');
    await keep('sql_table', (config) => this.session.sql(createStatement(config)));
    await grantAfter(PHASES.close);
    for (const { config } of blocks('workspace_file')) {
      const { path, contentBase64 } = Object(config);
      const content = Buffer.from(stack.files.get(/lakeform\/(.+)"/.exec(contentBase64)[1])).toString('base64');
      this.workspace.call('POST', '/api/2.0/workspace/mkdirs', { path: path.replace(/\/[^/]*$/, '') });
      this.workspace.call('POST', '/api/2.0/workspace/import', { path, content, format: 'AUTO', overwrite: true });
    }
    const spec = ({ name, continuous, library }) => {
      const pathOf = (text: string) => Object(stack.resources.get(/\{(.+)\.workspace_path/.exec(text)[1]).config).path;
      return { name, continuous, libraries: library.map(({ file }) => ({ file: { path: pathOf(file.path) } })) };
    };
    await keep(
      'pipeline',
      (config) => client.call('POST', '/api/2.0/pipelines', spec(config)),
      (config, id) => client.call('PUT', `/api/2.0/pipelines/${id}`, spec(config)),
    );
    await run('open');
    state.set(PHASES.open, { config: digest });
    await grantAfter(PHASES.open);
    for (const [address, { config }] of state) {
      if (!address.startsWith('own ') || lifetimes.some((task) => `own ${task.function ?? task.view}` === address))
        continue;
      const own = environmentOf(new Map([['', textsOf(stack)]]));
      if (config.managed && config.function) await dropFunction(config.function, config.catalogs, own, this.session);
      state.delete(address);
    }
    await remove('tag_policy', ({ tagKey }) => client.call('DELETE', `/api/2.1/tag-policies/${tagKey}`));
    for (const type of ['schema', 'catalog'])
      await remove(type, (config) => client.call('DELETE', `${UC}/${type}s/${fullName(config)}`));
  }
}
