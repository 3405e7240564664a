// Names, and what is applied to them: indexing, calls, and loads from shared memory.

import { Op, Operator, Trait } from '../../isa/opcodes.js';
import { FALSE, Kind, NONE, Tag, TRUE } from '../../isa/values.js';
import type { Value } from '../engine/core/exports.js';
import { hasTag, payloadOf } from '../engine/core/values.js';
import type { Expression, Name } from '../frontend/common/ast.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { type Span, textOf } from '../frontend/common/source.js';
import { compileExpression, constantValue } from './expressions.js';
import type { Generator } from './generator.js';
import { type Intrinsic, LABEL_OPERATORS } from './intrinsics.js';
import { compileMethod } from './methods.js';
import { orderFrom } from './orders.js';
import { isRoutine } from './program.js';
import { access, isShared, operandsOf, type Reference, referenceOf } from './references.js';
import { Scope } from './scope.js';

/** A watch that counts calls made from a place has this key, to tell it from the one for `atLabel`. */
export const deepWatchKey = (generator: Pick<Generator, 'values'>, place: Value): Value =>
  generator.values.record(Kind.List, [place]);

function watchFor(generator: Generator, place: Expression, scope: Scope, isAffirmed: boolean): Value {
  const { targets, labels, watched } = generator.program;
  const value = constantValue(generator, place, scope, "the second argument of 'on'");
  // CXL names labels by atoms.
  const label =
    generator.values.kind(value) === Kind.Str && labels.find(({ name }) => name === generator.values.text(value));
  const target = hasTag(value, Tag.Pc) ? targets[payloadOf(value)] : label;
  if (!target) throw new InputError('name', 'this is neither a method nor a label', place.at);
  watched.add(target);
  if (!isAffirmed) generator.program.watchedForAbsence.add(target);
  return deepWatchKey(generator, target.value);
}

function compileIntrinsic(
  generator: Generator,
  intrinsic: Intrinsic,
  argument: Expression,
  scope: Scope,
  at: Span,
): void {
  const { op, name, parameters } = intrinsic;
  const isTuple = argument.kind === 'collection' && argument.op === Op.Tuple;
  const isSingle = parameters.length === 1 || (parameters.length === 0 && intrinsic.takesOrder);
  const given = isTuple ? argument.items : isSingle ? [argument] : undefined;
  const hasOrder = intrinsic.takesOrder && given?.length === parameters.length + 1;
  const order = hasOrder ? orderFrom(generator, given[parameters.length], scope) : intrinsic.order;
  const args = hasOrder ? given.slice(0, -1) : given;
  if (args ? args.length !== parameters.length : op === Op.On || parameters.length === 0) {
    throw new InputError(
      'syntax',
      `wrong arguments for '${name}'`,
      argument.at,
      `Write '${name}(${parameters.join(', ')})'${intrinsic.takesOrder ? ', with an order such as .acquire last if you want one' : ''}.`,
    );
  }
  if (args && op === Op.On) {
    compileExpression(generator, args[0], scope);
    generator.emit(op, at, { a: watchFor(generator, args[1], scope, generator.affirmed.has(argument)) });
    return;
  }
  const operands = args?.map((item) => () => compileExpression(generator, item, scope)) ?? [
    () => {
      compileExpression(generator, argument, scope);
      generator.emit(Op.Split, at, { a: parameters.length });
    },
  ];
  const mayFail = op === Op.StoreConditional && generator.surroundings.spuriousFailures;
  const chooseFailure = (): void => {
    generator.push(generator.values.collection(Op.Set, [FALSE, TRUE]), at);
    generator.emit(Op.Choose, at);
  };
  generator.inOrder(mayFail ? [...operands, chooseFailure] : operands);
  const subject = generator.atomicDepth === 0 && (intrinsic.takesOrder || order) ? at : undefined;
  if (op === Op.Load || op === Op.Store) generator.emit(op, at, { a: 1, order, subject, traits: Trait.Sequential });
  else generator.emit(op, at, { a: parameters.length + Number(mayFail), order, subject });
  if (op === Op.Fence || op === Op.Store)
    generator.push(generator.isCxl ? generator.values.collection(Op.Tuple, []) : NONE, at);
}

/** An intrinsic that is passed around, and not called, needs a method to stand for it. */
function pushIntrinsicMethod(generator: Generator, intrinsic: Intrinsic, at: Span): void {
  let method = generator.intrinsicMethods.get(intrinsic);
  if (!method) {
    method = generator.declareMethod(intrinsic.name);
    generator.intrinsicMethods.set(intrinsic, method);
    const scope = new Scope('');
    scope.bindings.set(intrinsic.name, { kind: 'intrinsic', intrinsic });
    const names = intrinsic.parameters.map((name): Name => ({ kind: 'name', at, name }));
    const argument: Expression = names.length === 1 ? names[0] : { kind: 'collection', at, op: Op.Tuple, items: names };
    const body: Expression = {
      kind: 'apply',
      at,
      callee: { kind: 'name', at, name: intrinsic.name },
      args: [argument],
    };
    compileMethod(
      generator,
      method,
      { at, parameters: names.length === 1 ? names[0] : { kind: 'tuple', at, items: names }, body },
      scope,
    );
  }
  generator.method.uses.add(method);
  generator.push(method.value, at);
}

/** `f(x)`, `f x`, `f[x]` and `f.x` all mean the same, but people write the first two for a call. */
function markIfCall(generator: Generator, keys: Expression[], at: Span): void {
  const latest = generator.program.code[generator.here - 1];
  const isIndex = keys.at(-1)?.kind === 'string' ? !textOf(at).endsWith(')') : textOf(at).endsWith(']');
  const isNamed = latest.callee !== undefined && keys.length === 1;
  if (keys.length > 0 && !isIndex && !isNamed) latest.traits |= Trait.Calls;
}

/** Emits the root of a reference, which may take the first keys with it. Returns those that are left. */
function planRoot(generator: Generator, reference: Reference, scope: Scope): [emit: () => void, keys: Expression[]] {
  const { root, keys, at } = reference;
  const labelOperator =
    reference.binding?.kind === 'global' && root.kind === 'name' && !generator.isCxl && keys.length > 0;
  const intrinsic =
    reference.binding?.kind === 'intrinsic'
      ? reference.binding.intrinsic
      : LABEL_OPERATORS.find(({ name }) => labelOperator && name === root.name);
  if (intrinsic && keys.length > 0)
    return [() => compileIntrinsic(generator, intrinsic, keys[0], scope, at), keys.slice(1)];
  if (intrinsic) return [() => pushIntrinsicMethod(generator, intrinsic, at), keys];
  if (reference.binding?.kind === 'constant') {
    const { value, target } = reference.binding;
    if (target && isRoutine(target)) generator.method.uses.add(target);
    return [() => generator.push(value, root.at), keys];
  }
  if (!reference.binding && !isShared(reference)) return [() => compileExpression(generator, root, scope), keys];

  // Harmony loads just the cell. CXL loads the whole variable and then indexes it.
  const loadsCell = isShared(reference) && !generator.isCxl;
  const loaded = loadsCell ? { ...reference, subject: at } : { ...reference, keys: [], subject: root.at };
  const emit = (): void => {
    generator.inOrder(operandsOf(generator, loaded, scope, 'load'));
    access(generator, Op.Load, loaded, scope, loadsCell ? 0 : keys.length);
    if (loadsCell) markIfCall(generator, keys, at);
  };
  return [emit, loadsCell ? [] : keys];
}

export function compileApplication(generator: Generator, expression: Expression, scope: Scope): void {
  const { at } = expression;
  const start = generator.here;
  const reference = referenceOf(generator, expression, scope);
  generator.warnings.noteReference(reference, scope);
  const [emitRoot, keys] = planRoot(generator, reference, scope);
  const index = (constants: Value[]): Value => generator.values.operate(Operator.Index, constants);
  if (generator.isCxl) {
    generator.inOrder([emitRoot, ...keys.map((key) => () => compileExpression(generator, key, scope))]);
    if (keys.length > 0 && generator.fold(start, at, (constants) => index(constants.toReversed()))) return;
    for (const _ of keys) generator.emit(Op.Apply, at, { callee: generator.methodPushedAt(generator.here - 1) });
    markIfCall(generator, keys, at);
    return;
  }
  emitRoot();
  const callee = generator.methodPushedAt(generator.here - 1);
  for (const key of keys) compileExpression(generator, key, scope);
  if (keys.length === 0 || generator.fold(start, at, index)) return;
  generator.emit(Op.Apply, at, { a: keys.length - 1, callee });
  markIfCall(generator, keys, at);
}
