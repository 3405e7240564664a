// Things that can be loaded, stored to, deleted, or have their address taken.

import { Op, THREAD_LOCAL_SLOT, Trait } from '../../isa/opcodes.js';
import type { Expression, Name } from '../frontend/common/ast.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { type Span, textOf } from '../frontend/common/source.js';
import { olderName } from '../frontend/harmony/older.js';
import { compileExpression } from './expressions.js';
import type { Generator } from './generator.js';
import { olderConstant } from './older-harmony.js';
import type { LocalVariable } from './program.js';
import type { Binding, Scope } from './scope.js';

/** An expression seen as a root and the keys or arguments applied to it. */
export interface Reference {
  at: Span;
  root: Expression;
  /** What the root names, if it is a name or a member of a module. */
  binding?: Binding;
  keys: Expression[];
  /** The text of the cell, where the access could be written as a call of `atomics` instead. */
  subject?: Span;
}

type Emitter = () => void;

export function referenceOf(generator: Generator, expression: Expression, scope: Scope): Reference {
  let root = expression;
  let keys: Expression[] = [];
  for (; root.kind === 'apply'; root = root.callee) keys = [...root.args, ...keys];
  if (root.kind !== 'name') return { at: expression.at, root, keys };
  let binding = (generator.isCxl ? undefined : olderConstant(generator, root.name, scope)) ?? scope.resolve(root.name);
  if (root.name === 'this' && !generator.isCxl && binding.kind === 'global') {
    binding = { kind: 'local', slot: THREAD_LOCAL_SLOT, method: generator.method, isAlwaysSet: true };
  }
  while (binding.kind === 'module') {
    const [member, ...rest]: Expression[] = keys;
    const module: Scope = binding.scope;
    const isVariable = scope.root.storedNames.has(textOf(root.at));
    if (binding.isImplied && (member?.kind !== 'string' || (isVariable && !module.find(member.text)))) {
      return { at: expression.at, root, binding: { kind: 'global', name: scope.prefix + textOf(root.at) }, keys };
    }
    if (member?.kind !== 'string') {
      throw new InputError(
        'name',
        `'${textOf(root.at)}' is a module, not a value`,
        root.at,
        olderName(textOf(expression.at))?.advice ?? 'Name one of its members after a dot.',
      );
    }
    const name: Name = { kind: 'name', at: { ...root.at, end: member.at.end }, name: member.text };
    if (!module.find(member.text)) generator.warnings.names.noteVariableMember(module, name);
    [binding, root, keys] = [module.resolve(member.text), name, rest];
  }
  return { at: expression.at, root, binding, keys };
}

export const isShared = (reference: Reference): boolean =>
  reference.binding?.kind === 'global' || reference.root.kind === 'dereference';

function accessTraits(generator: Generator, reference: Reference, scope: Scope): number {
  if (generator.atomicDepth > 0) return Trait.Sequential;
  const pointer = reference.root.kind === 'dereference' && reference.root.pointer;
  const binding = pointer && pointer.kind === 'name' ? scope.find(pointer.name) : undefined;
  return binding?.kind === 'local' && binding.isSequential ? Trait.Sequential : 0;
}

/** The operands that name a reference: for a shared one an address and keys, for a local one the keys alone. */
export function operandsOf(
  generator: Generator,
  reference: Reference,
  scope: Scope,
  use: 'load' | 'store' | 'escape',
): Emitter[] {
  const { root, binding } = reference;
  const keys = reference.keys.map((key) => () => compileExpression(generator, key, scope));
  if (binding?.kind === 'global') return [() => generator.pushAddress(binding.name, use, root.at), ...keys];
  return root.kind === 'dereference' ? [() => compileExpression(generator, root.pointer, scope), ...keys] : keys;
}

/** Emits the instruction that follows a reference's operands. */
export function access(
  generator: Generator,
  op: Op.Load | Op.Store | Op.Del,
  reference: Reference,
  scope: Scope,
  waitingKeys = 0,
): void {
  const { binding, keys, root } = reference;
  if (binding?.kind === 'local') {
    const local = op === Op.Load ? Op.PushVar : op === Op.Store ? Op.StoreVar : Op.DelVar;
    if (binding.method !== generator.method) {
      generator.failAtRunTime(
        `'${textOf(root.at)}' is a variable of an enclosing method, which cannot be used here`,
        root.at,
      );
    } else generator.emit(local, reference.at, { a: binding.slot, b: keys.length, variable: textOf(root.at) });
    return;
  }
  const global = binding?.kind === 'global' ? generator.global(binding.name) : undefined;
  generator.emit(op, reference.at, {
    a: keys.length + 1,
    b: waitingKeys,
    traits: accessTraits(generator, reference, scope),
    global,
    subject: generator.atomicDepth > 0 ? undefined : reference.subject,
  });
}

export function compileAddress(generator: Generator, target: Expression, scope: Scope, at: Span): void {
  const reference = referenceOf(generator, target, scope);
  generator.warnings.noteReference(reference, scope);
  generator.warnings.noteAddress(reference);
  if (isShared(reference)) {
    generator.inOrder(operandsOf(generator, reference, scope, 'escape'));
    if (reference.keys.length > 0 || generator.isCxl) generator.emit(Op.Address, at, { a: reference.keys.length + 1 });
  } else if (generator.isCxl) {
    throw new InputError(
      'name',
      'only a shared variable has an address',
      target.at,
      'Pass the value itself, or make the variable shared.',
    );
  } else {
    // The address of anything else is its value and the arguments that it has yet to be applied to.
    compileExpression(generator, withoutKeys(target, reference.keys.length), scope);
    for (const key of reference.keys) compileExpression(generator, key, scope);
    generator.emit(Op.Closure, at, { a: reference.keys.length + 1 });
  }
}

function withoutKeys(expression: Expression, count: number): Expression {
  if (count === 0 || expression.kind !== 'apply') return expression;
  const { callee, args } = expression;
  return count >= args.length
    ? withoutKeys(callee, count - args.length)
    : { ...expression, args: args.slice(0, -count) };
}

export function assignableReference(generator: Generator, target: Expression, scope: Scope): Reference {
  const reference = referenceOf(generator, target, scope);
  generator.warnings.noteReference(reference, scope);
  if (isShared(reference) || reference.binding?.kind === 'local') return reference;
  if (!reference.binding)
    throw new InputError('syntax', 'this cannot be assigned to', target.at, "To compare, write '=='.");
  const message = `'${textOf(reference.root.at)}' is a constant or a method, and cannot be changed`;
  throw new InputError('name', message, reference.root.at, 'Give the variable another name.');
}

const isIgnored = (target: Expression): boolean => target.kind === 'name' && target.name === '_';
const isTuple = (target: Expression): boolean => target.kind === 'collection' && target.op === Op.Tuple;
const isLiteral = (target: Expression): boolean => target.kind === 'literal' || target.kind === 'string';

/** Evaluates a target's operands now, and returns what will pop a value into it later. */
function prepareTarget(generator: Generator, target: Expression, scope: Scope, temporaries: LocalVariable[]): Emitter {
  const { at } = target;
  const stash = (): Emitter => {
    const variable = generator.allocate('%operand');
    temporaries.push(variable);
    generator.emit(Op.StoreVar, at, { a: variable.slot, variable: variable.name });
    return () => generator.emit(Op.PushVar, at, { a: variable.slot, variable: variable.name });
  };
  if (isIgnored(target)) return () => generator.emit(Op.Pop, at);
  if (target.kind === 'collection' && isTuple(target)) {
    const stores = target.items.map((item) => prepareTarget(generator, item, scope, temporaries));
    return () => {
      generator.emit(Op.Split, at, { a: stores.length });
      for (const store of stores.toReversed()) store();
    };
  }
  // A constant in a pattern is checked by a store to its address.
  const spelled: Expression = isLiteral(target)
    ? { kind: 'dereference', at, pointer: { kind: 'address', at, target } }
    : target;
  const reference = assignableReference(generator, spelled, scope);
  generator.warnings.calls.noteStore(reference, scope);
  const operands = operandsOf(generator, reference, scope, 'store').map((emit, i) => {
    if (i === 0 && reference.binding?.kind === 'global') return emit;
    emit();
    return stash();
  });
  return () => {
    if (operands.length > 0) generator.inOrder([...operands, stash()]);
    access(generator, Op.Store, reference, scope);
  };
}

export function compileAssignment(
  generator: Generator,
  targets: Expression[],
  value: Expression,
  scope: Scope,
  at: Span,
): void {
  const [first] = targets;
  if (generator.isCxl || (targets.length === 1 && !isTuple(first) && !isIgnored(first) && !isLiteral(first))) {
    const reference = assignableReference(generator, first, scope);
    generator.warnings.noteAssignment(reference, value, scope);
    generator.inOrder([
      ...operandsOf(generator, reference, scope, 'store'),
      () => compileExpression(generator, value, scope),
    ]);
    access(generator, Op.Store, { ...reference, at, subject: first.at }, scope);
    return;
  }
  // Harmony evaluates the targets left to right, then the value, and stores right to left.
  generator.warnings.calls.noteUnpacking(first, value, scope);
  const temporaries: LocalVariable[] = [];
  const stores = targets.map((target) => prepareTarget(generator, target, scope, temporaries));
  compileExpression(generator, value, scope);
  stores.toReversed().forEach((store, i) => {
    if (i < stores.length - 1) generator.emit(Op.Dup, at, { a: 1 });
    store();
  });
  generator.free(temporaries, at);
}
