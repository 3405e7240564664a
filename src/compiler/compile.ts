// Compiles a main file and the modules that it imports into one program.

import { Setting } from '../../isa/protocol.js';
import type { Core } from '../engine/core/core.js';
import type { Value } from '../engine/core/exports.js';
import { isSmall, small, smallOf } from '../engine/core/values.js';
import type { Expression, Name, Statement } from '../frontend/common/ast.js';
import { diagnose, didYouMean, InputError, suggest } from '../frontend/common/diagnostic.js';
import { type Disk, diskFor } from '../frontend/common/disk.js';
import { dialectOf, isOwn, modulesIn, searchFolders } from '../frontend/common/module-finder.js';
import type { readSource, Texts } from '../frontend/common/read.js';
import { type Dialect, Source } from '../frontend/common/source.js';
import { MAX_NESTING } from '../frontend/common/token-stream.js';
import { Misprints } from '../frontend/common/typography.js';
import { CxlParser } from '../frontend/cxl/parser.js';
import type { Continuations } from '../frontend/harmony/continuations.js';
import { HarmonyParser } from '../frontend/harmony/parser.js';
import { asStandIn } from '../frontend/services/service.js';
import { constantValue } from './expressions.js';
import { Generator, type Surroundings } from './generator.js';
import { INTRINSIC_MODULES, THREAD_BOUND } from './intrinsics.js';
import { compiling } from './limits.js';
import { declareLabels, declareMethods } from './methods.js';
import { adviceOnModule } from './mistakes/habits.js';
import { explainUnsetVariables } from './older-harmony.js';
import type { Program } from './program.js';
import { compilePredicate, conjoin } from './properties.js';
import { Scope } from './scope.js';
import { compileBlock } from './statements.js';
import { storedNames } from './stored-names.js';
import { refuseWarnings } from './strictness.js';

export interface ProgramOptions {
  /** The main file. Its extension picks the dialect. */
  file: string;
  /** The main file's text, if it is not to be read from `file`. */
  source?: string;
  /** Values for constants, as `-c` gives them: expressions of the dialect. */
  constants?: Record<string, string | number | boolean>;
  /** Modules to load in place of others, as `-m` gives them. */
  modules?: Record<string, string>;
  /** Lets `store_conditional` fail for no reason. */
  spuriousFailures?: boolean;
  /** Makes the warnings about the program an `InputError`. */
  strict?: boolean;
}

/** What the commands that write their own main file need besides. */
export interface DriverOptions {
  /** Reads the files that the user has named. */
  read?: typeof readSource;
  texts?: Texts;
  /** Takes the place of the files, `read` and `texts`. */
  disk?: Disk;
  /** Says that the main file is not the user's, so that no warning points into it. */
  isDriver?: boolean;
  /** The default of `threads.MAX_THREADS`. */
  threadBound?: number;
  /** Lets `constants` have names that the program has not. */
  ignoresOtherConstants?: boolean;
  /** Expressions for `Program.conjecture`. */
  conjectures?: string[];
  /** Constant expressions for `Program.givenValues`, each after the flag that it came with. */
  givenValues?: [origin: string, text: string][];
  /** Changes a parsed module, which is named as it is imported. */
  rewrite?: (module: string, statements: Statement[]) => Statement[];
}

function newParser(dialect: Dialect, source: Source, misprints = new Misprints()): CxlParser | HarmonyParser {
  return dialect === 'cxl' ? new CxlParser(source, misprints) : new HarmonyParser(source, misprints);
}

type Parser = Pick<CxlParser | HarmonyParser, 'program' | 'wholeExpression'>;

/** For a look at a text apart from its compilation. */
export const parserFor = (dialect: Dialect, source: Source): Parser => ({
  program: () => compiling(() => newParser(dialect, source).program()),
  wholeExpression: () => compiling(() => newParser(dialect, source).wholeExpression()),
});

export function parses(dialect: Dialect, source: Source): boolean {
  try {
    return parserFor(dialect, source).program().length > 0;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

class Compilation implements Surroundings {
  readonly spuriousFailures: boolean;
  private readonly dialect: Dialect;
  private readonly disk: Disk;
  private readonly generator: Generator;
  private readonly misprints = new Misprints();
  private readonly continuations = new Map<Source, Continuations>();
  private readonly constants: Map<string, string>;
  private readonly replacements: Map<string, string>;
  private readonly loaded = new Map<string, Scope>();
  /** The files being compiled, outermost first. */
  private readonly open: Source[] = [];
  private readonly moduleNames = new Set<string>();
  /** CXL has one namespace for all modules. */
  private readonly mainScope = new Scope('');

  constructor(
    core: Core,
    private readonly options: ProgramOptions & DriverOptions,
  ) {
    this.dialect = dialectOf(options.file);
    this.disk = options.disk ?? diskFor(options.file, options.read, options.texts);
    core.wasm.configure(Setting.Cxl, Number(this.dialect === 'cxl'));
    this.generator = new Generator(core.values, this.dialect, this);
    this.spuriousFailures = options.spuriousFailures ?? false;
    const spell = (value: string | number | boolean): string =>
      value === true ? 'True' : value === false ? 'False' : `${value}`;
    this.constants = new Map(Object.entries(options.constants ?? {}).map(([name, value]) => [name, spell(value)]));
    this.replacements = new Map(Object.entries(options.modules ?? {}));
  }

  run(): Program {
    const { generator, options, mainScope } = this;
    const source =
      options.source === undefined
        ? this.disk.main(options.file)
        : new Source(options.file, options.source, options.file);
    const end = { source, start: source.text.trimEnd().length, end: source.text.length };
    if (options.isDriver) generator.warnings.driver = source;
    const statements = this.parse(source);
    this.compileFile(source, mainScope, statements);
    const { program, predicates } = generator;
    if (!options.ignoresOtherConstants) this.rejectUnused(this.constants, program.constantNames, '-c', 'constant');
    this.rejectUnused(this.replacements, this.moduleNames, '-m', 'imported module');

    const conjectures = options.conjectures?.map((text) =>
      compilePredicate(generator, this.expression('--predicate', text), mainScope, 'invariant'),
    );
    program.invariant = conjoin(generator, predicates.invariant, end);
    program.finally = conjoin(generator, predicates.finally, end);
    program.conjecture = conjoin(generator, conjectures ?? [], end) ?? program.invariant;
    program.givenValues = (options.givenValues ?? []).map(([origin, text]) =>
      constantValue(generator, this.expression(origin, text), mainScope, 'this'),
    );
    if (!generator.isCxl) explainUnsetVariables(program, [mainScope, ...this.loaded.values()]);
    program.warnings = [
      ...this.misprints.warnings(),
      ...[...this.continuations.values()].flatMap((lines) => lines.warnings()),
      ...generator.warnings.all(source),
      ...program.warnings,
    ];
    // A failed download or export leaves an empty file, and that would pass every check.
    if (statements.length === 0) program.warnings.push(diagnose('file', `${source.name} has no statements`));
    if (options.strict) refuseWarnings(program.warnings);
    return generator.finish(end);
  }

  override(name: string, scope: Scope): Value | undefined {
    this.generator.program.constantNames.add(name);
    const text = this.constants.get(name);
    return text === undefined
      ? undefined
      : constantValue(this.generator, this.expression(`-c ${name}`, text), scope, `the value of ${name}`);
  }

  importModule({ name, at }: Name): Scope {
    this.moduleNames.add(name);
    const replacement = this.replacements.get(name);
    const wanted = replacement ?? name;
    // A replacement is the user's word, wherever the import stands.
    const importer = replacement ? this.open[0] : at.source;
    const isOurs = INTRINSIC_MODULES.has(wanted) && isOwn(at.source.path ?? '');
    const path = isOurs ? undefined : this.disk.find(wanted, importer);
    if (!path && !INTRINSIC_MODULES.has(wanted)) {
      const folders = searchFolders(this.dialect, importer);
      const known = [...INTRINSIC_MODULES.keys(), ...folders.flatMap((folder) => modulesIn(folder, this.dialect))];
      const hint =
        adviceOnModule(wanted, this.dialect) ??
        didYouMean(wanted, known) ??
        'Put its file beside this one, or in a folder that CXLPATH lists.';
      throw new InputError('module', `cannot find the module '${wanted}'`, at, hint);
    }
    const cycle = this.open.findIndex((source) => path && source.path === path);
    if (cycle >= 0) {
      const chain = [...this.open.slice(cycle), this.open[cycle]].map((source) => source.name).join(' imports ');
      throw new InputError(
        'module',
        `the imports go round in a circle: ${chain}`,
        at,
        'Move what they share to a module of its own, or rename a file.',
      );
    }
    if (this.open.length > MAX_NESTING)
      throw new InputError('limit', `imports are nested more than ${MAX_NESTING} deep`, at);

    let scope = this.loaded.get(path ?? wanted);
    if (scope) return scope;
    scope = this.dialect === 'cxl' ? this.mainScope : new Scope(`${name}.`);
    this.loaded.set(path ?? wanted, scope);
    if (path) {
      const source = this.disk.module(path);
      const statements = this.parse(source);
      this.compileFile(source, scope, this.options.rewrite?.(name, statements) ?? statements);
    } else this.declareIntrinsics(wanted, scope);
    return scope;
  }

  private declareIntrinsics(module: string, scope: Scope): void {
    for (const intrinsic of INTRINSIC_MODULES.get(module) ?? []) {
      if (!scope.bindings.has(intrinsic.name)) scope.bindings.set(intrinsic.name, { kind: 'intrinsic', intrinsic });
    }
    if (module !== THREAD_BOUND.module) return;
    const value = this.override(THREAD_BOUND.name, scope) ?? small(this.options.threadBound ?? THREAD_BOUND.value);
    scope.bindings.set(THREAD_BOUND.name, { kind: 'constant', value });
    if (isSmall(value)) this.generator.program.threadBound = smallOf(value);
  }

  private parse(source: Source): Statement[] {
    const parser = newParser(this.dialect, source, this.misprints);
    if (parser instanceof HarmonyParser) this.continuations.set(source, parser.continuations);
    try {
      return parser.program();
    } catch (error) {
      // Only this way round: nearly any text that lacks a semicolon is Harmony.
      if (error instanceof InputError && this.dialect === 'harmony' && parses('cxl', source))
        error.diagnostics[0].hint =
          `All of this reads as CXL. Choose that dialect, as the name *.cxl does. ${error.diagnostics[0].hint ?? ''}`.trim();
      throw error;
    }
  }

  private expression(origin: string, text: string): Expression {
    return newParser(this.dialect, new Source(origin, text.trim()), this.misprints).wholeExpression();
  }

  private compileFile(source: Source, scope: Scope, parsed: Statement[]): void {
    const { generator } = this;
    const outer = [generator.isInModule, generator.assumesProgress];
    generator.isInModule = this.open.length > 0;
    generator.assumesProgress = parsed[0]?.kind === 'service';
    const statements = generator.assumesProgress ? asStandIn(parsed) : parsed;
    this.open.push(source);
    if (this.dialect === 'harmony') declareMethods(generator, statements, scope);
    declareLabels(generator, statements, scope);
    for (const name of storedNames(source, statements)) scope.storedNames.add(name);
    const compile = (): unknown => compileBlock(generator, statements, scope);
    const continuations = this.continuations.get(source);
    if (continuations) continuations.explaining(compile);
    else compile();
    this.open.pop();
    [generator.isInModule, generator.assumesProgress] = outer;
  }

  private rejectUnused(given: Map<string, string>, used: Set<string>, flag: string, what: string): void {
    for (const name of given.keys()) {
      if (used.has(name)) continue;
      throw new InputError(
        'usage',
        `${flag} ${name}: the program has no ${what} '${name}'`,
        undefined,
        suggest(name, used, `${what}s`),
      );
    }
  }
}

/** The program's constants are values of `core`, and last as long as that is not released. */
export function compileProgram(core: Core, options: ProgramOptions & DriverOptions): Program {
  return new Compilation(core, options).run();
}
