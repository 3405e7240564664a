// Likely mistakes that do not keep a program from running. The compiler reports here what it meets.

import { Op } from '../../../isa/opcodes.js';
import type { Expression, ExpressionOf, Name } from '../../frontend/common/ast.js';
import { checkpoint } from '../../frontend/common/checkpoint.js';
import { type Diagnostic, diagnose, distinct } from '../../frontend/common/diagnostic.js';
import { isOwn } from '../../frontend/common/module-finder.js';
import { type Source, type Span, textOf } from '../../frontend/common/source.js';
import type { Generator } from '../generator.js';
import { reachedFrom } from '../reach.js';
import type { Reference } from '../references.js';
import type { Scope } from '../scope.js';
import { CallChecks } from './calls.js';
import { CopyChecks } from './copies.js';
import { adviceOnMethod } from './habits.js';
import { NameChecks } from './names.js';
import { checkEarlyClaims, checkThreads } from './threads.js';
import { checkHeldValue, methodOf } from './uncalled.js';
import { type AddressTaking, checkVariables } from './variables.js';

export class Warnings {
  readonly names: NameChecks;
  readonly calls: CallChecks;
  readonly copies: CopyChecks;
  /** The main file, if Interlock wrote it. */
  driver?: Source;
  private readonly found: Diagnostic[] = [];
  private readonly addresses: AddressTaking[] = [];
  /** The `.append` of each `x.append(...)` and its like, with the advice on it and the shared variable that `x` is. */
  private readonly methodCalls = new Map<ExpressionOf<'string'>, [advice: string, variable?: string]>();
  /** The strings that stand anywhere else. One of them may be the key of a method in a dictionary. */
  private readonly otherStrings = new Set<string>();
  /** Where each shared variable is given `{}`, if it is given nothing else. */
  private readonly emptySets = new Map<string, Span | undefined>();
  /** The shared variables that are stored to under a key. */
  private readonly indexed = new Set<string>();

  constructor(private readonly generator: Generator) {
    this.names = new NameChecks(generator.program);
    this.calls = new CallChecks(generator);
    this.copies = new CopyChecks(generator);
  }

  add(message: string, at: Span, hint?: string): void {
    this.found.push(diagnose('mistake', message, at, hint));
  }

  isUsers({ source }: Span): boolean {
    checkpoint();
    return source !== this.driver && !isOwn(source.path ?? '');
  }

  /** Call for every reference that is loaded, stored to, called or addressed, before its code is emitted. */
  noteReference(reference: Reference, scope: Scope): void {
    const { at, binding, keys } = reference;
    this.calls.noteReference(reference, scope);
    if (binding?.kind === 'intrinsic' || methodOf(binding)) return;
    for (const key of keys) {
      if (key.kind === 'name') checkHeldValue(this.generator, key, scope);
      if (key.kind !== 'string' || key.at.source.text[key.at.end] !== '(') continue;
      const receiver = textOf({ ...at, end: key.at.start }).replace(/^(.*)->$/, '(!$1)');
      const advice = adviceOnMethod(key.text, receiver, this.generator.dialect);
      if (advice) this.methodCalls.set(key, [advice, binding?.kind === 'global' ? binding.name : undefined]);
    }
  }

  noteAddress({ binding, root }: Reference): void {
    if (binding?.kind === 'global')
      this.addresses.push({ at: root.at, variable: binding.name, method: this.generator.method });
  }

  noteAssignment(target: Reference, value: Expression, scope: Scope): void {
    this.calls.noteStore(target, scope, value);
    this.copies.noteStore(target);
    checkHeldValue(this.generator, value, scope);
    if (target.binding?.kind !== 'global') return;
    const { name } = target.binding;
    const isEmptySet = value.kind === 'collection' && value.op === Op.Set && value.items.length === 0;
    if (target.keys.length > 0) this.indexed.add(name);
    else if (!isEmptySet) this.emptySets.set(name, undefined);
    else if (!this.emptySets.has(name)) this.emptySets.set(name, value.at);
  }

  noteString(string: ExpressionOf<'string'>): void {
    if (!this.methodCalls.has(string)) this.otherStrings.add(string.text);
  }

  /** Python's `try:` reads as a label too, but is a fair name for one. */
  checkLabel({ name, at }: Name): void {
    if (name !== 'except' || at.source.text[at.start - 1] === '@') return;
    const hint = "There are no exceptions. Test for the case with 'if'.";
    this.add("'try:' and 'except:' are only labels here, and both blocks run", at, hint);
  }

  checkAssertion(condition: Expression): void {
    if (condition.kind === 'collection' && condition.op === Op.Tuple && condition.items.length === 2)
      this.add('this asserts a pair', condition.at, "Write 'assert condition, message', without the brackets.");
  }

  /** Call when the whole program is compiled. The warnings of each file come in the order of its lines. */
  all(main: Source): Diagnostic[] {
    const { generator } = this;
    const reachable = reachedFrom(generator.program.main);
    const ofNames = this.names.warnings();
    this.calls.check();
    for (const [{ text, at }, [advice, variable]] of this.methodCalls) {
      // A name that is never set may be a module that was not imported.
      const isValue = variable === undefined || generator.program.globals[generator.global(variable)].isAssigned;
      if (isValue && !this.otherStrings.has(text)) this.add(`values have no methods such as '.${text}'`, at, advice);
    }
    for (const [name, at] of this.emptySets) {
      if (!at || !this.indexed.has(name)) continue;
      const hint = `The empty dictionary is '${generator.isCxl ? 'dict{}' : '{:}'}'.`;
      this.add(`'{}' is the empty set, and '${name}' is used as a dictionary`, at, hint);
    }
    checkVariables(generator, this.addresses, reachable);
    this.copies.check(reachable);
    checkThreads(generator, main, reachable);
    checkEarlyClaims(generator);
    const all = distinct([...ofNames, ...this.found]);
    const files = [...new Set(all.map(({ file }) => file))];
    return all.sort((a, b) => files.indexOf(a.file) - files.indexOf(b.file) || (a.line ?? 0) - (b.line ?? 0));
  }
}
