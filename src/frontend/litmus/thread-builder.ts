// Emits the machine code of one thread. An architecture describes its instructions with these few actions.

import { BlockStores, Op, Operator, Trait } from '../../../isa/opcodes.js';
import { Kind, Tag } from '../../../isa/values.js';
import type { Assembler } from '../../compiler/assembler.js';
import type { Instruction } from '../../compiler/program.js';
import type { Value } from '../../engine/core/exports.js';
import { bool, small, tagged } from '../../engine/core/values.js';
import type { Span } from '../common/source.js';
import type { Addresses } from './addresses.js';
import { and, differ, or, same, tagIn } from './arithmetic.js';
import type { LitmusTest, LocationName } from './test.js';
import { apply, HALF, high, low, type Term, type Variable } from './words.js';

/** Why a test cannot be run. Some reasons show only in an execution. */
export interface Refusal {
  message: string;
  hint?: string;
  at: Span;
}

const OFFSETS = "Declare an array, such as 'int x[2]', and stay within it.";

const ACCESSES = [Op.Load, Op.Store, Op.Swap, Op.CompareAndSwap, Op.LoadLinked, Op.StoreConditional];
const isAccess = ({ op }: Instruction): boolean => ACCESSES.includes(op);

export class ThreadBuilder {
  private readonly variables = new Map<string, Variable>();
  private readonly temporaries: Variable[] = [];
  private readonly places: number[] = [];
  private readonly jumps: [Instruction, place: number][] = [];

  /** A failed assertion's message is its index in `refusals`. */
  constructor(
    private readonly assembler: Assembler,
    readonly addresses: Addresses,
    private readonly refusals: Refusal[],
    /** What is being compiled. */
    public at: Span,
  ) {}

  private emit(op: Op, a = 0, b = 0, c = 0): void {
    this.assembler.emit(op, this.at, { a, b, c });
  }

  private push(term: Term): void {
    const { assembler, at } = this;
    if (typeof term === 'bigint') assembler.push(assembler.values.integer(term), at);
    else if (typeof term === 'boolean') assembler.push(bool(term), at);
    else if (term.kind === 'variable') this.emit(Op.PushVar, term.slot);
    else if (term.kind === 'value') assembler.push(term.value, at);
    else if (term.kind === 'operation') {
      for (const operand of term.operands) this.push(operand);
      this.emit(Op.Nary, term.operator, term.operands.length);
    } else {
      const start = assembler.here;
      for (const item of term.items) this.push(item);
      const items = assembler.constantsSince(start);
      if (items) {
        assembler.truncate(start);
        assembler.push(assembler.values.collection(Op.Tuple, items), at);
      } else this.emit(Op.Tuple, term.items.length);
    }
  }

  private popInto(name: string): Variable {
    const variable = this.variables.get(name) ?? { kind: 'variable', slot: this.assembler.allocate(name).slot };
    this.variables.set(name, variable);
    this.emit(Op.StoreVar, variable.slot);
    return variable;
  }

  private popIntoTemporary(): Variable {
    const variable = this.popInto(`%${this.temporaries.length}`);
    this.temporaries.push(variable);
    return variable;
  }

  assign(name: string, term: Term): Variable {
    this.push(term);
    return this.popInto(name);
  }

  /** Keeps the present value of a term until the instruction ends. */
  hold(term: Term): Variable {
    this.push(term);
    return this.popIntoTemporary();
  }

  /** Deletes a variable, so that what it held does not tell states apart. */
  forget({ slot }: Variable): void {
    this.emit(Op.DelVar, slot);
  }

  instruction(at: Span, body: () => void): void {
    this.at = at;
    body();
    for (const variable of this.temporaries.splice(0)) this.forget(variable);
  }

  /** Refuses the test if any execution comes here with `truth` false. */
  require(truth: Term, message: string, hint?: string): void {
    if (truth === true) return;
    const index = this.refusals.push({ message, hint, at: this.at }) - 1;
    this.push(truth);
    this.assembler.push(this.assembler.values.string(String(index)), this.at);
    this.assembler.emit(Op.Assert, this.at, { a: 1, claim: 'error' });
  }

  /**
   * A pointer that reaches no cell is a fault when it is looked up. A thread that looks ahead on a wrong guess, such as
   * past the guard of a null pointer, just stops there.
   */
  private pushAddress(pointer: Term): void {
    const { assembler, at } = this;
    const { values } = assembler;
    const { cells } = this.addresses;
    const [key, farOffset] = [or(low(pointer), high(pointer)), and(high(pointer), HALF)];
    const known = typeof key === 'bigint' && farOffset === 0n ? cells.get(key) : undefined;
    if (known) {
      assembler.pushAddress(known, 'escape', at);
      return;
    }
    const addressOf = (cell: LocationName): Value =>
      values.record(Kind.Address, [tagged(Tag.Global, assembler.global(cell))]);
    const entries = [...cells].map(([number, cell]) => [values.integer(number), addressOf(cell)]);
    const keys = values.collection(
      Op.Set,
      entries.map(([number]) => number),
    );
    this.require(differ(tagIn(pointer), 0n), 'this can reach memory through a register that holds no address');
    for (const truth of [same(farOffset, 0n), apply(Operator.In, key, { kind: 'value', value: keys })])
      this.require(truth, 'this can reach memory at an offset where no location or element starts', OFFSETS);
    this.push(apply(Operator.Index, { kind: 'value', value: values.collection(Op.Dict, entries.flat()) }, key));
  }

  private access(op: Op, pointer: Term, words: Term[], order: number, b = 0): void {
    this.pushAddress(pointer);
    for (const word of words) this.push(word);
    this.emit(op, op === Op.Store ? 1 : 1 + words.length, b, order);
  }

  /** Each `order` is a set of `Ordering` bits. */
  load(pointer: Term, order = 0): Variable {
    this.access(Op.Load, pointer, [], order);
    return this.popIntoTemporary();
  }

  store(pointer: Term, word: Term, order = 0): void {
    this.access(Op.Store, pointer, [word], order);
  }

  swap(pointer: Term, word: Term, order: number): Variable {
    this.access(Op.Swap, pointer, [word], order);
    return this.popIntoTemporary();
  }

  /** Returns what the location held. */
  compareAndSwap(pointer: Term, expected: Term, word: Term, order: number): Variable {
    this.access(Op.CompareAndSwap, pointer, [expected, word], order, 1);
    return this.popIntoTemporary();
  }

  /** One read-modify-write, for which `next` must not branch. Returns what the location held. */
  update(pointer: Term, order: number, next: (old: Variable) => Term): Variable {
    this.emit(Op.AtomicInc, 0, BlockStores.Paired);
    const old = this.load(pointer, order);
    this.store(pointer, next(old), order);
    this.emit(Op.AtomicDec);
    return old;
  }

  loadLinked(pointer: Term, order: number): Variable {
    this.access(Op.LoadLinked, pointer, [], order);
    return this.popIntoTemporary();
  }

  /** It may always fail. Returns 0 if it stored, and 1 if not. */
  storeConditional(pointer: Term, word: Term, order: number): Variable {
    const { assembler, at } = this;
    const { values } = assembler;
    assembler.push(values.collection(Op.Dict, [bool(false), small(1), bool(true), small(0)]), at);
    this.pushAddress(pointer);
    this.push(word);
    assembler.push(values.collection(Op.Set, [bool(false), bool(true)]), at);
    this.emit(Op.Choose);
    this.emit(Op.StoreConditional, 3, 0, order);
    this.emit(Op.Nary, Operator.Index, 2);
    return this.popIntoTemporary();
  }

  /** Sets the shared variable that stands for a location, which may be a register. */
  set(location: LocationName, word: Term): void {
    this.assembler.pushAddress(location, 'escape', this.at);
    this.push(word);
    this.emit(Op.Store, 1);
  }

  when(truth: Term, body: () => void): void {
    this.push(truth);
    const skip = this.assembler.emit(Op.JumpCond, this.at, { b: bool(false) });
    body();
    this.assembler.land(skip);
  }

  /** Gives the next instruction a number, by which jumps can lead to it. */
  mark(place: number): void {
    this.places[place] = this.assembler.here;
    for (const [jump, target] of this.jumps) if (target === place) this.assembler.land(jump);
  }

  jump(place: number, truth?: Term): void {
    if (truth !== undefined) this.push(truth);
    const [op, b] = truth === undefined ? [Op.Jump, 0] : [Op.JumpCond, bool(true)];
    const start = this.places[place];
    // A loop without an access must rest somewhere, or it would be one endless step.
    const isLocalLoop = start !== undefined && !this.assembler.program.code.slice(start).some(isAccess);
    const traits = isLocalLoop ? Trait.Break : 0;
    this.jumps.push([this.assembler.emit(op, this.at, { a: start ?? 0, b, traits }), place]);
  }

  fence(order = 0): void {
    this.emit(Op.Fence, 0, 0, order);
  }

  /** A store within `body` drains the store buffer first. */
  atomically(body: () => void): void {
    this.emit(Op.AtomicInc);
    body();
    this.emit(Op.AtomicDec);
  }

  /** Ends a thread by setting those of its registers that the test observes. */
  publish(test: LitmusTest, thread: number, wordIn: (register: string, location: LocationName) => Term): void {
    this.atomically(() => {
      for (const location of test.observed.filter((name) => name.startsWith(`${thread}:`))) {
        this.at = test.initial.get(location)?.at ?? test.at;
        this.set(location, wordIn(location.split(':')[1], location));
      }
    });
  }
}
