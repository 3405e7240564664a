// Emits the machine code of one thread. An architecture describes its instructions with these few actions.

import { Op } from '../../../isa/opcodes.js';
import type { Assembler } from '../../compiler/assembler.js';
import { bool } from '../../engine/core/values.js';
import type { Span } from '../common/source.js';
import type { LocationName } from './test.js';
import { constant, isAddress, low, not, type Term, type Variable } from './words.js';

/** Why a test cannot be run. Some reasons show only in an execution. */
export interface Refusal {
  message: string;
  hint?: string;
  at: Span;
}

export class ThreadBuilder {
  private readonly variables = new Map<string, Variable>();
  private readonly temporaries: Variable[] = [];

  /** A failed assertion's message is its index in `refusals`. */
  constructor(
    private readonly assembler: Assembler,
    private readonly refusals: Refusal[],
    private readonly hasAddresses: boolean,
    /** What is being compiled. */
    public at: Span,
  ) {}

  private emit(op: Op, a = 0, b = 0): void {
    this.assembler.emit(op, this.at, { a, b });
  }

  private push(term: Term): void {
    const { assembler, at } = this;
    if (typeof term === 'bigint') assembler.push(assembler.values.integer(term), at);
    else if (typeof term === 'boolean') assembler.push(bool(term), at);
    else if (term.kind === 'variable') this.emit(Op.PushVar, term.slot);
    else if (term.kind === 'address') assembler.pushAddress(term.name, 'escape', at);
    else if (term.kind === 'operation') {
      for (const operand of term.operands) this.push(operand);
      this.emit(Op.Nary, term.operator, term.operands.length);
    } else {
      const start = assembler.here;
      for (const half of term.halves) this.push(half);
      const halves = assembler.constantsSince(start);
      if (halves) {
        assembler.truncate(start);
        assembler.push(assembler.values.collection(Op.Tuple, halves), at);
      } else this.emit(Op.Tuple, 2);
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

  /** Addresses are names here, and have no bits to work on. */
  requireNumber(word: Term): void {
    if (this.hasAddresses) this.require(not(isAddress(word)), 'an address can be copied whole, but not computed with');
  }

  private pushAddress(pointer: Term): void {
    this.require(isAddress(pointer), 'this can reach memory through a register that holds no address');
    this.push(low(pointer));
  }

  load(pointer: Term): Variable {
    this.pushAddress(pointer);
    this.emit(Op.Load, 1);
    return this.popIntoTemporary();
  }

  store(pointer: Term, word: Term): void {
    this.pushAddress(pointer);
    this.push(word);
    this.emit(Op.Store, 1);
  }

  /** Sets the shared variable that stands for a location, which may be a register. */
  set(location: LocationName, word: Term): void {
    this.store(constant(location), word);
  }

  when(truth: Term, body: () => void): void {
    this.push(truth);
    const skip = this.assembler.emit(Op.JumpCond, this.at, { b: bool(false) });
    body();
    this.assembler.land(skip);
  }

  fence(): void {
    this.emit(Op.Fence);
  }

  /** A store within `body` drains the store buffer first. */
  atomically(body: () => void): void {
    this.emit(Op.AtomicInc);
    body();
    this.emit(Op.AtomicDec);
  }
}
