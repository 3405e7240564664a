// Calls with the wrong number of arguments, or with a variable where its address is needed.

import { Op, Operator } from '../../../isa/opcodes.js';
import { Kind } from '../../../isa/values.js';
import type { Expression, Pattern } from '../../frontend/common/ast.js';
import { checkpoint } from '../../frontend/common/checkpoint.js';
import { isOwn } from '../../frontend/common/module-finder.js';
import { type Span, textOf } from '../../frontend/common/source.js';
import type { Generator } from '../generator.js';
import type { Routine } from '../program.js';
import { type Reference, referenceOf } from '../references.js';
import type { Binding, Scope } from '../scope.js';
import { isOwnConstructor, methodOf } from './uncalled.js';

/** A method's number, and the position of one of its parameters. */
type Parameter = `${number} ${number}`;

interface Call {
  at: Span;
  method: Routine;
  /** How many arguments are written between round brackets. */
  count: number;
  /** Whether the one argument may be a tuple, which serves as several. */
  mayBeTuple: boolean;
}

/** A shared variable, or a field such as `.lock` wherever it is, and how many keys follow. */
type Place = [name: string, keys: number];

function placesOf({ binding, keys }: Reference): Place[] {
  const last = keys.findLastIndex(({ kind }) => kind === 'string');
  const field = keys[last];
  const places: Place[] = field?.kind === 'string' ? [[`.${field.text}`, keys.length - last - 1]] : [];
  return binding?.kind === 'global' ? [...places, [binding.name, keys.length]] : places;
}

/** A variable, or a part of one, that is passed as it is. */
interface Passing {
  at: Span;
  callee: string;
  /** None for an interlock's cell. */
  to?: Parameter;
  places: Place[];
}

/** In place of a depth: the value itself may be an address. */
const NOT_PLAIN = -1;
const ARITHMETIC = [Operator.Subtract, Operator.Divide, Operator.Remainder, Operator.Negate, Operator.Not];

const counted = (count: number): string => `${count || 'no'} argument${count === 1 ? '' : 's'}`;

/** A file may call a method before it defines it, so the verdicts wait for the end. */
export class CallChecks {
  private readonly signatures = new Map<Routine, Pattern>();
  private readonly calls: Call[] = [];
  private readonly passings: Passing[] = [];
  private readonly pointers = new Set<Parameter>();
  /** The parameters that are indexed, measured, looped over or taken apart. */
  private readonly sequences = new Set<Parameter>();
  private readonly used = new Set<Parameter>();
  /** The lengths of the tuples that the program takes apart. */
  private readonly unpacked = new Set<number>();
  /** For each parameter, those that are passed on to it. */
  private readonly feeders = new Map<Parameter, Parameter[]>();
  /** For each variable or field: up to how many keys lead to something that is surely no address. */
  private readonly plainDepths = new Map<string, number>();

  constructor(private readonly generator: Generator) {}

  noteMethod(method: Routine, parameters: Pattern): void {
    this.signatures.set(method, parameters);
  }

  /** Call for every reference that is loaded, stored to, called or addressed. */
  noteReference(reference: Reference, scope: Scope): void {
    const { root, binding, keys } = reference;
    const pointer = root.kind === 'dereference' && this.parameterIn(root.pointer, scope);
    if (pointer) this.pointers.add(pointer);
    const parameter = this.parameterIn(root, scope);
    if (parameter) this.used.add(parameter);
    if (keys.length === 0) return;
    this.noteSequence(root, scope);
    const method = methodOf(binding);
    const [argument] = keys;
    const isList = argument.kind === 'collection' && argument.op === Op.Tuple && follows(argument.at, root.at);
    const args = isList ? argument.items : [argument];
    if (binding?.kind === 'intrinsic' && binding.intrinsic.parameters[0] === 'p' && args.length > 0)
      this.noteArgument(args[0], binding.intrinsic.name, undefined, scope);
    if (!method) return;
    const mayBeTuple = !isList && this.mayBeTuple(argument, scope);
    this.calls.push({ at: reference.at, method, count: args.length, mayBeTuple });
    for (const [i, one] of args.entries()) this.noteArgument(one, method.name, `${method.value} ${i}`, scope);
  }

  /** Call for an expression that is used as a tuple would be. */
  noteSequence(expression: Expression, scope: Scope): void {
    const parameter = this.parameterIn(expression, scope);
    if (parameter) this.sequences.add(parameter);
  }

  /** Call where a pattern or the target of an assignment is matched with a value, or with each of its elements. */
  noteUnpacking(pattern: Pattern | Expression, value: Expression, scope: Scope): void {
    if ((pattern.kind !== 'tuple' && pattern.kind !== 'collection') || value.kind === 'collection') return;
    this.noteSequence(value, scope);
    this.unpacked.add(pattern.items.length);
    for (const item of pattern.items) this.noteUnpacking(item, value, scope);
  }

  /** Without a value, anything may be stored. */
  noteStore(target: Reference, scope: Scope, value?: Expression): void {
    for (const place of placesOf(target)) this.noteContents(place, scope, value);
  }

  /** `items` alternate between key and value. */
  noteDictionary(items: Expression[], scope: Scope): void {
    for (const [i, key] of items.entries())
      if (i % 2 === 0 && key.kind === 'string') this.noteContents([`.${key.text}`, 0], scope, items[i + 1]);
  }

  /** Whether a method reaches shared memory through one of its parameters. Ask after `check`. */
  takesAddress(method: Routine): boolean {
    return method.parameters.some((_, i) => this.pointers.has(`${method.value} ${i}`));
  }

  /** Call when the whole program is compiled. */
  check(): void {
    for (const uses of [this.pointers, this.sequences])
      for (const parameter of uses) for (const feeder of this.feeders.get(parameter) ?? []) uses.add(feeder);
    const miscounted = this.calls.filter((call) => this.checkCount(call));
    const isPlain = ([name, keys]: Place): boolean => keys <= (this.plainDepths.get(name) ?? NOT_PLAIN);
    for (const { at, callee, to, places } of this.passings) {
      checkpoint();
      if ((to && !this.pointers.has(to)) || !places.some(isPlain)) continue;
      if (miscounted.some((call) => contains(call.at, at))) continue;
      const text = textOf(at);
      const hint = `Write '${this.generator.isCxl ? `&(${text})` : `?${text}`}'.`;
      this.generator.warnings.add(`'${callee}' needs an address here, and is given the value of '${text}'`, at, hint);
    }
  }

  /** Warns of a wrong number of arguments, and says whether it did. */
  private checkCount({ at, method, count, mayBeTuple }: Call): boolean {
    const { program, warnings } = this.generator;
    const pattern = this.signatures.get(method);
    if (!pattern) return false;
    const wanted = pattern.kind === 'tuple' ? pattern.items.length : 1;
    if (count === wanted) return false;
    const definition = program.code[method.start].at;
    const isOurs = isOwn(definition.source.path ?? '');
    // A lone argument may be a tuple of them all.
    if (pattern.kind === 'name' ? this.takesTuple(method, count, isOurs) : mayBeTuple && wanted > 0 && !isOurs)
      return false;
    const signature = `${method.name}(${method.parameters.join(', ')})`;
    const message = `'${method.name}' takes ${counted(wanted)}, but is given ${count || 'none'}`;
    if (!isOurs && !warnings.isUsers(at)) warnings.add(message, definition, `It is called as '${textOf(at)}'.`);
    else if (wanted > 1 || count === 0 || pattern.kind === 'tuple') warnings.add(message, at, `Write '${signature}'.`);
    else warnings.add(message, at, `Write '${signature}'. To pass one tuple, put it in brackets of its own.`);
    return true;
  }

  /** A lone parameter takes all the arguments as one tuple. Whether the program gives a sign of meaning that. */
  private takesTuple(method: Routine, count: number, isOurs: boolean): boolean {
    const parameter: Parameter = `${method.value} 0`;
    if (this.pointers.has(parameter)) return false;
    if (this.sequences.has(parameter) || method.parameters[0] === '_') return true;
    if (count === 0) return !this.used.has(parameter);
    return this.unpacked.has(count) || (isOurs && !isOwnConstructor(this.generator, method));
  }

  private parameterIn(expression: Expression, scope: Scope): Parameter | undefined {
    const binding: Binding | undefined = expression.kind === 'name' ? scope.find(expression.name) : undefined;
    if (binding?.kind !== 'local' || expression.kind !== 'name') return undefined;
    const { method, slot } = binding;
    const pattern = this.signatures.get(method);
    const items = pattern?.kind === 'tuple' ? pattern.items : [pattern];
    const position = items.findIndex((item) => item?.kind === 'name' && item.name === expression.name);
    return position >= 0 && slot <= method.parameters.length ? `${method.value} ${position}` : undefined;
  }

  private noteArgument(argument: Expression, callee: string, to: Parameter | undefined, scope: Scope): void {
    const from = this.parameterIn(argument, scope);
    if (from && !to) this.pointers.add(from);
    if (from && to) {
      const feeders = this.feeders.get(to) ?? [];
      feeders.push(from);
      this.feeders.set(to, feeders);
    }
    if (argument.kind !== 'name' && argument.kind !== 'apply') return;
    const reference = referenceOf(this.generator, argument, scope);
    if (reference.binding?.kind !== 'constant' && reference.binding?.kind !== 'intrinsic')
      this.passings.push({ at: argument.at, callee, to, places: placesOf(reference) });
  }

  private noteContents([name, keys]: Place, scope: Scope, value?: Expression): void {
    const depth = keys + (value ? this.plainDepth(value, scope) : NOT_PLAIN);
    this.plainDepths.set(name, Math.min(depth, this.plainDepths.get(name) ?? depth));
  }

  private mayBeTuple(argument: Expression, scope: Scope): boolean {
    if (argument.kind === 'operator') return !ARITHMETIC.includes(argument.operator);
    if (argument.kind === 'collection') return argument.op !== Op.Set;
    if (argument.kind !== 'name') return !['literal', 'string', 'address', 'lambda'].includes(argument.kind);
    const binding = scope.find(argument.name);
    if (binding?.kind === 'local') return !binding.isCounter;
    return binding?.kind !== 'constant' || [Kind.List, Kind.Dict].includes(this.generator.values.kind(binding.value));
  }

  private plainDepth(value: Expression, scope: Scope): number {
    const depthOf = (part: Expression): number => this.plainDepth(part, scope);
    switch (value.kind) {
      case 'literal':
        return value.value === null ? NOT_PLAIN : 0;
      case 'collection':
      case 'comprehension': {
        const items = value.items.filter((_, i) => value.op !== Op.Dict || i % 2 === 1);
        // The names in a comprehension are not those of this scope, but no constructor is among them.
        return items.length === 0 ? 0 : 1 + items.map(depthOf).reduce((a, b) => Math.min(a, b));
      }
      case 'operator':
        if (value.operator === Operator.Multiply) return Math.max(0, ...value.operands.slice(0, 2).map(depthOf));
        return value.operator === Operator.Add || ARITHMETIC.includes(value.operator) ? 0 : NOT_PLAIN;
      case 'apply': {
        const { binding, keys } = referenceOf(this.generator, value, scope);
        return keys.length === 1 && isOwnConstructor(this.generator, methodOf(binding)) ? 0 : NOT_PLAIN;
      }
      default:
        return NOT_PLAIN;
    }
  }
}

const contains = (outer: Span, inner: Span): boolean =>
  outer.source === inner.source && outer.start <= inner.start && inner.end <= outer.end;

/** Whether a tuple's round brackets are those of the call. Syntax that Interlock builds has no text to go by. */
function follows(tuple: Span, callee: Span): boolean {
  const { text } = tuple.source;
  if (tuple.source !== callee.source || tuple.start < callee.end) return true;
  return text[tuple.start] === '(' && text.slice(callee.end, tuple.start).trim() === '';
}
