import { Op } from '../../isa/opcodes.js';
import { FALSE, Kind, NONE } from '../../isa/values.js';
import type { Value } from '../engine/core/exports.js';
import { type RaisedFault, small, type Values } from '../engine/core/values.js';
import type { Expression, Name, Pattern, Statement, StatementOf } from '../frontend/common/ast.js';
import type { Dialect, Span } from '../frontend/common/source.js';
import { Assembler } from './assembler.js';
import type { Intrinsic } from './intrinsics.js';
import { Warnings } from './mistakes/warnings.js';
import type { LocalVariable, Routine, Target } from './program.js';
import type { Scope } from './scope.js';

/** What the generator needs from whoever knows the program's files and the command line. */
export interface Surroundings {
  /** Emits a module's code the first time, and returns its names. */
  importModule(name: Name): Scope;
  /** The value that the command line gives a constant. */
  override(name: string, scope: Scope): Value | undefined;
  spuriousFailures: boolean;
}

/** The state that the functions which compile syntax share. */
export class Generator extends Assembler {
  /** The methods and labels that have been declared ahead of their statements. */
  readonly declared = new Map<Statement, Target>();
  readonly intrinsicMethods = new Map<Intrinsic, Routine>();
  readonly predicates: Record<StatementOf<'invariant' | 'finally'>['kind'], Routine[]> = { invariant: [], finally: [] };
  readonly warnings: Warnings = new Warnings(this);
  /** The arguments of the calls that a side of a leads-to property joins with nothing but `and` and `or`. */
  readonly affirmed = new Set<Expression>();
  /** Why the latest constant expression could not be folded. */
  foldFault?: RaisedFault & { at: Span };
  /** Whether the module being compiled is a service that stands in for an implementation. */
  assumesProgress = false;
  /** Whether the module being compiled is one that the main file imports. */
  isInModule = false;

  constructor(
    values: Values,
    dialect: Dialect,
    readonly surroundings: Surroundings,
  ) {
    super(values, dialect);
  }

  get isCxl(): boolean {
    return this.dialect === 'cxl';
  }

  /** Emits operands that are given in source order. CXL evaluates them right to left. */
  inOrder(emitters: (() => void)[]): void {
    for (const emit of this.isCxl ? emitters.toReversed() : emitters) emit();
  }

  /** Replaces code that pushes only constants by the value that `compute` makes of them, unless that is a fault. */
  fold(start: number, at: Span, compute: (constants: Value[]) => Value): boolean {
    const constants = this.constantsSince(start);
    const value = constants && compute(constants);
    if (constants && !value) this.foldFault = { ...this.values.lastFault(), at };
    if (!value) return false;
    this.truncate(start);
    this.push(value, at);
    return true;
  }

  /** Gives a pattern's names slots in `scope`, and returns it as the core takes it. */
  declarePattern(pattern: Pattern, scope: Scope, variables: LocalVariable[]): Value {
    if (pattern.kind === 'tuple') {
      return this.values.record(
        Kind.List,
        pattern.items.map((item) => this.declarePattern(item, scope, variables)),
      );
    }
    if (pattern.name === '_' && !this.isCxl) return NONE;
    const variable = this.allocate(pattern.name);
    variables.push(variable);
    scope.bindings.set(pattern.name, { kind: 'local', slot: variable.slot, method: this.method, isAlwaysSet: true });
    return small(variable.slot);
  }

  /** Pops a value into new variables, which join `variables`. */
  bind(pattern: Pattern, scope: Scope, variables: LocalVariable[]): void {
    const core = this.declarePattern(pattern, scope, variables);
    if (core === NONE) this.emit(Op.Pop, pattern.at);
    else if (pattern.kind === 'name')
      this.emit(Op.StoreVar, pattern.at, { a: variables[variables.length - 1].slot, variable: pattern.name });
    else
      this.emit(Op.Bind, pattern.at, {
        a: core,
        variable: pattern.at.source.text.slice(pattern.at.start, pattern.at.end),
      });
  }

  /** Code that fails if it is reached, for mistakes that Harmony too finds only then. */
  failAtRunTime(message: string, at: Span): void {
    this.push(FALSE, at);
    this.push(this.values.string(message), at);
    this.emit(Op.Assert, at, { a: 1, claim: 'error' });
  }
}
