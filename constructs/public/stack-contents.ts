import path from 'node:path';
import { type Document, Folder, type Sources } from '../../compiler';
import { problemText, SpecError } from '../../governance/reports/problems';
import type { Estate } from '../../model/estate';
import { hasErrors, type Problem, UsageError } from '../../model/problems';
import { SourceFile } from '../../model/source/file';
import { type MapNode, nodeOf } from '../../model/source/nodes';
import { Variables } from '../../model/source/variables';
import { type CheckOptions, checkSpecs } from '../check';
import { emitEstate } from '../kinds';
import { wholeOf } from '../stacks/layout';
import type { StackPlan } from '../stacks/split';
import { emitSplitGuard } from '../stacks/split-guard';
import type { Blocks } from '../terraform/blocks';
import {
  addCustomSynthesis,
  Annotations,
  Aspects,
  type Construct,
  DatabricksProvider,
  Lazy,
  TerraformElement,
  TerraformStack,
  Token,
} from '../terraform/cdktf';
import { Emitter, type Override } from '../terraform/emitter';
import { Escaper, TOKEN } from '../terraform/escape';
import { instantiate } from '../terraform/write-constructs';
import { OWN, writeOwnFiles } from '../terraform/write-folder';

export interface FromSpecs {
  sources: Sources;
  options: CheckOptions;
  estate: Estate;
  /** Of an environment that is split. */
  plan?: StackPlan;
}

const CONSTRUCTS = __dirname + path.sep;

/** The line of the user's program that made a construct, as the place to report its problems. */
function callSite(fallback: string): SourceFile {
  const frames = [...(new Error().stack ?? '').matchAll(/(?:\(|at )(?:file:\/\/)?([^()\n]+):(\d+):(\d+)\)?$/gm)];
  const [, file, line, column] =
    frames.find(([, name = '']) => !name.startsWith(CONSTRUCTS) && !name.startsWith('node:')) ?? [];
  const name = file === undefined ? fallback : path.relative(process.cwd(), file);
  return new SourceFile(name, '', process.cwd(), { line: Number(line ?? 1), column: Number(column ?? 1) });
}

/**
 * Gathers all that one stack declares, from specs and from constructs. Grants merge across objects and SQL refers to
 * other objects, so the whole is compiled and written once, when the stack is synthesized.
 */
export class StackContents extends TerraformElement {
  fromSpecs?: FromSpecs;
  private project?: Document;
  private environment?: string;
  private readonly documents: Document[] = [];
  private readonly declarers = new Map<string, Construct>();
  private readonly overrides: Override[] = [];
  /** Those that have gone to the runner. */
  private taken?: ReadonlySet<Override>;
  private readonly tokens = new Set<string>();
  private blocks?: Blocks;
  /** The stack writes the blocks itself, so none is made a construct. */
  private isDirect = false;

  static of(scope: Construct): StackContents {
    const stack = TerraformStack.of(scope);
    return (stack.node.tryFindChild(OWN) as StackContents | undefined) ?? new StackContents(stack);
  }

  private constructor(private readonly stack: TerraformStack) {
    super(stack, OWN);
    // Aspects run before their visit descends, so the user's own aspects see every resource made here.
    Aspects.of(stack).add({ visit: (node) => (node === stack ? this.build() : undefined) });
    addCustomSynthesis(this, {
      onSynthesize: ({ outdir, manifest }) =>
        writeOwnFiles(path.join(outdir, manifest.forStack(stack).workingDirectory), this.blocks?.files ?? new Map()),
    });
  }

  declare(declarer: Construct, content: object, address?: string): void {
    if (this.fromSpecs?.plan) {
      throw new UsageError(
        `stack ${this.stack.node.id} is part of a split, so declare ${declarer.node.id} in the specs`,
      );
    }
    this.documents.push(this.documentOf(declarer, content));
    if (address !== undefined) this.declarers.set(address, declarer);
  }

  configure(
    declarer: Construct,
    { environment, protect, ...settings }: { environment?: string; protect?: boolean },
  ): void {
    if (this.project ?? this.fromSpecs) throw new UsageError(`stack ${this.stack.node.id} has its settings already`);
    this.environment = environment;
    this.project = this.documentOf(declarer, {
      version: 1,
      name: 'lakeform',
      ...settings,
      environments: { [environment ?? this.stack.node.id]: { protect } },
    });
  }

  override(address: string, overridePath: string, value: unknown): void {
    this.overrides.push({ address, path: overridePath, value });
  }

  /** cdktf finds references to other stacks before aspects run, by resolving what each element returns here. */
  override toTerraform(): object {
    const found = [...this.tokens, ...this.overrides.map(({ value }) => value)];
    return found.length === 0 ? {} : { locals: Lazy.anyValue({ produce: (context) => void context.resolve(found) }) };
  }

  private documentOf(declarer: Construct, content: object): Document {
    for (const [token] of JSON.stringify(content).matchAll(TOKEN)) this.tokens.add(token);
    return { file: callSite(declarer.node.path), node: nodeOf(content) as MapNode };
  }

  private compile(): Estate {
    const { fromSpecs } = this;
    if (fromSpecs && this.documents.length === 0) return fromSpecs.estate;
    if (!fromSpecs && !this.project) this.configure(this, {});
    const env = fromSpecs?.estate.environment ?? this.environment ?? this.stack.node.id;
    const base = fromSpecs?.sources ?? {
      folder: new Folder('.'),
      project: this.project,
      documents: [],
      environments: new Map([[env, new Variables(env, new Map())]]),
      unreadable: [],
      problems: [],
      isLibrary: true,
    };
    const { estates, problems } = checkSpecs(
      { ...fromSpecs?.options, env },
      { ...base, documents: [...base.documents, ...this.documents] },
    );
    const [estate] = estates;
    if (!estate || hasErrors(problems)) throw new SpecError(problems);
    const isOwn = (problem: Problem): boolean => this.documents.some(({ file }) => file.name === problem.file);
    for (const problem of problems.filter(isOwn)) Annotations.of(this).addWarning(problemText(problem));
    return estate;
  }

  private emit(): Blocks {
    const { fromSpecs } = this;
    if (fromSpecs?.plan) return fromSpecs.plan;
    const provider = this.stack.node
      .findAll()
      .find((node): node is DatabricksProvider => node instanceof DatabricksProvider && !node.alias);
    const connection = { host: provider?.hostInput, profile: provider?.profileInput };
    const estate = this.compile();
    const emitter = new Emitter(
      estate,
      wholeOf(estate),
      new Escaper(this.tokens),
      connection,
      this.declarers,
      this.overrides,
    );
    emitEstate(emitter);
    if (fromSpecs) emitSplitGuard(emitter, []);
    this.taken = emitter.taken;
    return emitter;
  }

  /** The blocks, for the stack to write, when nothing in the program could see or change their constructs. */
  takeBlocks(): Blocks | undefined {
    // Its own aspect is the one that it counts.
    const aspects = this.node.scopes.flatMap((scope) => Aspects.of(scope).all);
    const provider = this.stack.node.children.find((node) => node instanceof DatabricksProvider);
    const hasTokens = Token.isUnresolved(`${provider?.hostInput} ${provider?.profileInput}`);
    this.isDirect ||= !this.blocks && this.documents.length === 0 && aspects.length === 1 && !hasTokens;
    return this.isDirect ? (this.blocks ??= this.emit()) : undefined;
  }

  private build(): void {
    if (this.blocks) return;
    this.blocks = this.emit();
    const resources = instantiate(this.blocks, (declarer) => this.declarers.get(declarer ?? '') ?? this);
    for (const override of this.overrides) {
      const { address, path: overridePath, value } = override;
      const resource = resources.get(address);
      if (!resource) throw new UsageError(`there is no resource ${address} to override`);
      if (!this.taken?.has(override)) resource.addOverride(overridePath, value);
    }
  }
}
