// One thread's registers and its accesses. A dependency is syntactic, and the core finds it by which values it does not
// know yet. So all of a result is tied to each register that went into it, whatever the arithmetic has folded away.

import { Operator } from '../../../../isa/opcodes.js';
import { Arithmetic, lookUp, type Operation, same, tagIn } from '../arithmetic.js';
import type { LitmusTest } from '../test.js';
import type { ThreadBuilder } from '../thread-builder.js';
import { MIXED_SIZES } from '../types.js';
import { apply, choice, constant, high, low, pair, type Term, tuple, type Variable } from '../words.js';
import type { Sizes } from './sizes.js';

/** Reads as 0, and ignores writes. */
export const ZERO = 'zero';

export interface Register {
  name: string;
  bits: number;
}

/** Computes a word. What it reads meanwhile is what the word depends on. */
export type Formula = () => Term;

export interface Access {
  bits: number;
  /** A set of `Ordering` bits. */
  order: number;
  address: (processor: Processor) => Term;
}

/** Where an access puts what it reads. */
export interface Destination extends Register {
  isSigned?: boolean;
}

interface Holding {
  /** The word, with what is known of its halves. */
  word: Term;
  /** Absent for a constant that depends on nothing. */
  variable?: Variable;
}

const ONE_SIZE = 'Access each location at one size, and give it a type as wide.';

const isConstant = (word: Term): boolean => typeof low(word) === 'bigint' && typeof high(word) === 'bigint';

export class Processor {
  readonly alu: Arithmetic;
  private readonly holdings = new Map<string, Holding>();
  private sources = new Set<Variable>();

  /** `written` has each register that the thread writes anywhere. */
  constructor(
    private readonly builder: ThreadBuilder,
    private readonly test: LitmusTest,
    private readonly thread: number,
    private readonly written: Set<string>,
    private readonly sizes: Sizes,
  ) {
    this.alu = new Arithmetic(builder);
  }

  private holding(name: string): Holding {
    const location = name.startsWith('%') ? name : `${this.thread}:${name}`;
    const content = this.test.initial.get(location)?.content ?? 0n;
    return this.holdings.get(name) ?? { word: this.builder.addresses.wordOf(content) };
  }

  read({ name, bits }: Register): Term {
    const { word, variable } = this.holding(name);
    if (variable) this.sources.add(variable);
    return this.alu.cut(word, bits);
  }

  /** The formula's term, and one of the same value that is unknown as long as any of its sources is. */
  private derive(formula: Formula): { term: Term; tied: Term } {
    const sources = new Set<Variable>();
    this.sources = sources;
    const term = formula();
    if (sources.size === 0 || (sources.size === 1 && [...sources][0] === term)) return { term, tied: term };
    const lengths = [...sources].map((source) => apply(Operator.Len, source));
    return { term, tied: apply(Operator.Index, tuple([term]), apply(Operator.Multiply, 0n, ...lengths)) };
  }

  private cutTo(bits: number, formula: Formula): Term {
    return this.derive(() => this.alu.cut(formula(), bits)).tied;
  }

  /** A write of 32 bits clears the upper half. */
  write({ name, bits }: Register, formula: Formula): void {
    if (name === ZERO) return;
    const { term, tied } = this.derive(() => this.alu.cut(formula(), bits));
    if (tied === term && isConstant(term)) this.holdings.set(name, { word: term });
    else this.assign(name, tied, high(term));
  }

  private assign(name: string, term: Term, upper?: Term): void {
    const variable = this.builder.assign(name, term);
    this.holdings.set(name, { variable, word: typeof upper === 'bigint' ? pair(low(variable), upper) : variable });
  }

  /** Writes two registers, of which one may be read for the other. */
  writeBoth(first: Register, firstFormula: Formula, second: Register, secondFormula: Formula): void {
    const { term, tied } = this.derive(secondFormula);
    const held = tied === term && isConstant(term) ? undefined : this.builder.hold(tied);
    this.write(first, firstFormula);
    this.write(second, () => (held ? this.use(held) : term));
  }

  /** The result depends on the chosen word, and on the condition only as Arm's "pick" does. */
  pick(target: Register, condition: Formula, yes: Formula, no: Formula): void {
    const truth = this.derive(condition).tied;
    if (typeof truth === 'boolean') this.write(target, truth ? yes : no);
    else if (target.name !== ZERO)
      this.assign(target.name, choice(truth, this.cutTo(target.bits, yes), this.cutTo(target.bits, no)));
  }

  private use(variable: Variable): Term {
    this.sources.add(variable);
    return variable;
  }

  private pointer({ address, bits }: Access, mayBeNarrower = false): Term {
    const { builder } = this;
    const { tied, term } = this.derive(() => address(this));
    const pointer = tied === term ? term : builder.hold(tied);
    const misfits = [...this.sizes.values()].map((size) => BigInt(mayBeNarrower ? bits > size : bits !== size));
    if (misfits.includes(1n)) {
      const message = `${MIXED_SIZES}: this can reach a location of another size than ${bits} bits`;
      builder.require(same(lookUp([0n, ...misfits], tagIn(pointer)), 0n), message, ONE_SIZE);
    }
    return pointer;
  }

  private receive(target: Destination, old: Variable, bits: number): void {
    this.write(target, () => this.alu.extend(this.use(old), bits, Boolean(target.isSigned)));
  }

  load(target: Destination, access: Access): void {
    this.receive(target, this.builder.load(this.pointer(access, true), access.order), access.bits);
  }

  store(source: Register, access: Access): void {
    this.builder.store(this.pointer(access), this.operand(source, access), access.order);
  }

  private operand(source: Register, { bits }: Access): Term {
    return this.cutTo(bits, () => this.read(source));
  }

  loadLinked(target: Destination, access: Access): void {
    this.receive(target, this.builder.loadLinked(this.pointer(access, true), access.order), access.bits);
  }

  storeConditional(status: Register, source: Register, access: Access): void {
    const failed = this.builder.storeConditional(this.pointer(access), this.operand(source, access), access.order);
    if (status.name !== ZERO) this.assign(status.name, lookUp([constant(0n), constant(1n)], failed), 0n);
  }

  compareAndSwap(expected: Destination, source: Register, access: Access): void {
    const pointer = this.pointer(access);
    const [wanted, word] = [this.operand(expected, access), this.operand(source, access)];
    this.receive(expected, this.builder.compareAndSwap(pointer, wanted, word, access.order), access.bits);
  }

  readModifyWrite(operation: Operation | 'swap', target: Destination, source: Register, access: Access): void {
    const { builder, alu } = this;
    const { bits, order } = access;
    const pointer = this.pointer(access);
    const old =
      operation === 'swap'
        ? builder.swap(pointer, this.operand(source, access), order)
        : builder.update(pointer, order, (held) =>
            this.cutTo(bits, () => alu.combine(operation, alu.cut(this.use(held), bits), this.read(source), bits)),
          );
    this.receive(target, old, bits);
  }

  fence(order: number): void {
    this.builder.fence(order);
  }

  /** Where paths part or meet, each register that the thread writes must be in its variable. */
  private spill(): Map<string, Variable> {
    const variableOf = (name: string, { variable, word }: Holding): Variable =>
      variable ?? this.builder.assign(name, word);
    return new Map([...this.written].map((name) => [name, variableOf(name, this.holding(name))]));
  }

  /** Paths meet at the instruction with this index. */
  arrive(place: number): void {
    for (const [name, variable] of this.spill()) this.holdings.set(name, { variable, word: variable });
    this.builder.mark(place);
  }

  branch(place: number, condition?: Formula): void {
    this.spill();
    this.builder.jump(place, condition && this.derive(condition).tied);
  }

  /** What a register holds as the thread ends. */
  final(name: string): Term {
    const { variable, word } = this.holding(name);
    return variable ?? word;
  }
}
