// Compiles a litmus test to the machine. Registers are a thread's variables; as it ends, the thread
// publishes those that the test asks about, so that a final state's memory is the test's outcome.

import { Op, Operator } from '../../isa/opcodes.js';
import { NONE } from '../../isa/values.js';
import { Assembler } from '../compiler/assembler.js';
import type { Program } from '../compiler/program.js';
import type { Values } from '../core/values.js';
import { InputError } from '../language/diagnostic.js';
import type { Span } from '../language/source.js';
import type { LitmusInstruction, Operand } from './instructions.js';
import type { LitmusTest, LocationName } from './parser.js';

const SCRATCH: Operand = { kind: 'register', name: '%old' };

class ThreadCompiler {
  private readonly slots = new Map<string, number>();
  private readonly accumulator: Operand;
  private at: Span;

  constructor(
    private readonly assembler: Assembler,
    private readonly test: LitmusTest,
    private readonly thread: number,
    private readonly memory: Set<LocationName>,
  ) {
    this.at = test.at;
    this.accumulator = { kind: 'register', name: test.isIntel ? 'EAX' : 'rax' };
  }

  private emit(op: Op, a = 0, b = 0): void {
    this.assembler.emit(op, this.at, { a, b });
  }

  private initialValue(register: string): bigint | string {
    return this.test.initial.get(`${this.thread}:${register}`) ?? 0n;
  }

  private slot(register: string): number {
    if (typeof this.initialValue(register) === 'string') {
      throw new InputError('syntax', `${register} holds an address, and can be used only to reach memory`, this.at);
    }
    const slot = this.slots.get(register) ?? this.assembler.allocate(register).slot;
    this.slots.set(register, slot);
    return slot;
  }

  private pushAddress(operand: Operand & { kind: 'memory' }): void {
    const name = operand.isIndirect ? this.initialValue(operand.name) : operand.name;
    if (typeof name !== 'string')
      throw new InputError('syntax', `the initial state gives ${operand.name} no address`, this.at);
    this.memory.add(name);
    this.assembler.pushAddress(name, 'escape', this.at);
  }

  /** A register that has not been written yet has its initial value. */
  private read(operand: Operand): void {
    if (operand.kind === 'memory') {
      this.pushAddress(operand);
      this.emit(Op.Load, 1);
    } else if (operand.kind === 'immediate') this.assembler.push(this.assembler.values.integer(operand.value), this.at);
    else if (this.slots.has(operand.name)) this.emit(Op.PushVar, this.slot(operand.name));
    else {
      this.slot(operand.name);
      this.write(operand, () => this.read({ kind: 'immediate', value: BigInt(this.initialValue(operand.name)) }));
      this.read(operand);
    }
  }

  private write(target: Operand, pushValue: () => void): void {
    if (target.kind === 'memory') this.pushAddress(target);
    pushValue();
    if (target.kind === 'register') this.emit(Op.StoreVar, this.slot(target.name));
    else this.emit(Op.Store, 1);
  }

  private pushSum(a: Operand, b: Operand): void {
    this.read(a);
    this.read(b);
    this.emit(Op.Nary, Operator.Add, 2);
  }

  private interlock(op: Op, target: Operand & { kind: 'memory' }, operand: Operand): void {
    this.pushAddress(target);
    this.read(operand);
    this.emit(op, 2);
  }

  /** Unlike `CompareAndSwap`, `cmpxchg` yields the old value, and writes that back when it fails. */
  private compareExchange(target: Operand, source: Operand, isLocked: boolean): void {
    if (isLocked) this.emit(Op.AtomicInc);
    this.write(SCRATCH, () => this.read(target));
    this.write(target, () => {
      this.read(source);
      this.read(SCRATCH);
      this.read(this.accumulator);
      this.emit(Op.Nary, Operator.Equal, 2);
      this.read(SCRATCH);
      this.emit(Op.Nary, Operator.If, 3);
    });
    this.write(this.accumulator, () => this.read(SCRATCH));
    if (isLocked) this.emit(Op.AtomicDec);
  }

  private instruction({ mnemonic, isLocked, operands, at }: LitmusInstruction): void {
    this.at = at;
    const [target, source = { kind: 'immediate', value: mnemonic === 'inc' ? 1n : -1n }] = operands;
    const keepsOld = mnemonic === 'xchg' || mnemonic === 'xadd';
    if (mnemonic === 'nop') return;
    if (mnemonic === 'mfence') this.emit(Op.Fence);
    else if (mnemonic === 'mov') this.write(target, () => this.read(source));
    else if (mnemonic === 'cmpxchg') this.compareExchange(target, source, isLocked);
    else if (isLocked && target.kind === 'memory') {
      this.write(keepsOld ? source : SCRATCH, () =>
        this.interlock(mnemonic === 'xchg' ? Op.Swap : Op.FetchAndAdd, target, source),
      );
    } else {
      this.write(SCRATCH, () => this.read(target));
      this.write(target, () => (mnemonic === 'xchg' ? this.read(source) : this.pushSum(SCRATCH, source)));
      if (keepsOld) this.write(source, () => this.read(SCRATCH));
    }
  }

  compile(observed: LocationName[]): void {
    for (const instruction of this.test.threads[this.thread]) this.instruction(instruction);
    this.at = this.test.at;
    this.emit(Op.AtomicInc);
    for (const name of observed.filter((location) => location.startsWith(`${this.thread}:`))) {
      this.write({ kind: 'memory', name, isIndirect: false }, () =>
        this.read({ kind: 'register', name: name.split(':')[1] }),
      );
    }
    this.emit(Op.AtomicDec);
  }
}

/** Each of `observed` becomes a shared variable of the same name. */
export function compileLitmus(values: Values, test: LitmusTest, observed: LocationName[]): Program {
  const assembler = new Assembler(values, 'harmony');
  const { at } = test;
  const memory = new Set(observed);
  test.threads.forEach((_, thread) => {
    const method = assembler.declareMethod(`P${thread}`);
    assembler.program.main.uses.add(method);
    assembler.defineMethod(method, at, (frame) => {
      frame.b = frame.c = NONE;
      new ThreadCompiler(assembler, test, thread, memory).compile(observed);
    });
    assembler.push(method.value, at);
    assembler.push(NONE, at);
    assembler.emit(Op.Closure, at, { a: 2 });
    assembler.emit(Op.Spawn, at, { a: 1 });
  });
  for (const name of memory) {
    const initial = test.initial.get(name);
    assembler.pushAddress(name, 'store', at);
    assembler.push(values.integer(typeof initial === 'bigint' ? initial : 0n), at);
    assembler.emit(Op.Store, at, { a: 1 });
  }
  return assembler.finish(at);
}
