// What each x86 instruction does.

import { Ordering } from '../../../../isa/orders.js';
import { anyBits, differ, down, or, same, tagIn } from '../arithmetic.js';
import type { LitmusTest } from '../test.js';
import type { ThreadBuilder } from '../thread-builder.js';
import { MIXED_SIZES, roomIn, typeOf } from '../types.js';
import { choice, constant, equal, high, low, masked, not, pair, type Term } from '../words.js';
import { type Flag, FlagState } from './flags.js';
import type { Instruction, Mnemonic } from './instructions.js';
import type { Memory, Operand } from './operands.js';
import { type Computed, Operations } from './operations.js';
import { RegisterState } from './register-state.js';
import type { RegisterFile } from './registers.js';
import { MIXED_SIZES_HINT } from './sizes.js';

/** Under TSO, the last two add nothing to the order of plain accesses. */
const FENCES: Partial<Record<Mnemonic, number>> = {
  mfence: 0,
  sfence: Ordering.Stated | Ordering.StoreStore,
  lfence: Ordering.Stated | Ordering.LoadLoad | Ordering.LoadStore,
};
const MOVES: Mnemonic[] = ['mov', 'movzx', 'movsx', 'cmov', 'lea', 'set'];
const SHIFTS = { shl: 'lsl', shr: 'lsr', sar: 'asr' } as const;

const flagsReadBy = ({ mnemonic, condition }: Instruction): Flag[] =>
  condition?.flags ?? (mnemonic === 'adc' || mnemonic === 'sbb' ? ['CF'] : []);

/** `xor %eax,%eax` gives 0 whatever the register holds, even a part of an address. */
function clears({ mnemonic, operands: [a, b] }: Instruction): boolean {
  const isSame = a.kind === 'register' && b?.kind === 'register' && a.name === b.name && a.offset === b.offset;
  return isSame && (mnemonic === 'xor' || mnemonic === 'sub');
}

export class ThreadCompiler {
  private readonly operations: Operations;
  private readonly state: RegisterState;
  private readonly flags: FlagState;
  /** The address of the current instruction's memory operand, from before it wrote any register. */
  private pointer: Term = constant(0n);

  constructor(
    private readonly builder: ThreadBuilder,
    private readonly test: LitmusTest,
    private readonly thread: number,
    private readonly code: Instruction[],
    private readonly registers: RegisterFile,
    private readonly bitsToKeepClear: Map<Instruction, bigint>,
  ) {
    this.operations = new Operations(builder, registers.bits);
    this.state = new RegisterState(builder, this.operations.alu, test, thread);
    this.flags = new FlagState(builder, code.flatMap(flagsReadBy));
    if (code.some(({ destination }) => destination !== undefined))
      this.state.pin(code.flatMap(({ targets }) => targets));
  }

  /** Keeps a word's present value until the instruction ends. A half that is a constant stays one. */
  private held(word: Term): Term {
    const hold = (half: Term): Term => (typeof half === 'bigint' ? half : this.builder.hold(half));
    return pair(hold(low(word)), hold(high(word)));
  }

  /** Only its low `bits` bits will be looked at. */
  private address({ location, registers, displacement }: Memory, bits: number = this.registers.bits): Term {
    const { alu } = this.operations;
    const parts = registers.map(({ register, scale }) => {
      const word = this.state.whole(register.name, bits);
      return scale === 1n ? word : alu.multiply(word, constant(scale));
    });
    if (location) parts.push(this.builder.addresses.wordOf(location));
    const sum = [...parts, constant(displacement)].reduce((a, b) => alu.add(a, b));
    return this.held(this.operations.cut(sum, this.registers.bits));
  }

  private aimAt(memory: Memory, bits: number): void {
    const { builder, test } = this;
    this.pointer = this.address(memory);
    for (const array of test.arrays.keys()) {
      if (bits <= roomIn(test, array)) continue;
      const message = `${MIXED_SIZES}: this can reach more than one element of ${array}`;
      builder.require(differ(tagIn(this.pointer), builder.addresses.tagOf(array)), message, MIXED_SIZES_HINT);
    }
  }

  private read({ mnemonic, bits, isSized, spills }: Instruction, operand: Operand): Term {
    const { operations } = this;
    if (operand.kind === 'immediate') return operations.cut(constant(operand.value), this.registers.bits);
    if (operand.kind === 'register') return this.state.read(operand);
    const word = this.builder.load(this.pointer);
    if (bits === this.registers.bits) return word;
    // Without a suffix herd7 loads every bit, and the excess spills into the destination.
    const isWide = spills && !isSized && bits === 32 && mnemonic !== 'cmpxchg';
    return isWide ? operations.alu.number(word) : operations.cut(word, bits);
  }

  private write(instruction: Instruction, target: Operand, word: Term): void {
    if (target.kind === 'register') this.state.write(target, word);
    if (target.kind !== 'memory') return;
    const mask = this.bitsToKeepClear.get(instruction);
    if (mask) {
      const message = `${MIXED_SIZES}: this can store more bits than the narrowest store to the location covers`;
      this.builder.require(
        equal(masked(this.operations.alu.number(word), mask), constant(0n)),
        message,
        MIXED_SIZES_HINT,
      );
    }
    this.builder.store(this.pointer, word);
  }

  /** On x86 a failure writes the old value back to memory. In herd7 it does not, which shows only without `lock`. */
  private compareExchange(instruction: Instruction, old: Term, source: Term): void {
    const { bits, isHerdOnly, isLocked, operands } = instruction;
    const [target, accumulator] = [operands[0], this.registers.accumulator(bits)];
    const expected = this.state.read(accumulator);
    const matches = this.builder.hold(equal(old, expected));
    this.flags.change(this.operations.sumFlags(expected, old, bits, true));
    if (target.kind === 'register') this.state.write(target, source, matches);
    else if (isHerdOnly && !isLocked) this.builder.when(matches, () => this.write(instruction, target, source));
    else this.write(instruction, target, choice(matches, source, old));
    this.state.write(accumulator, old, not(matches), isHerdOnly && bits < 32);
  }

  private bitTest({ mnemonic, bits, access, operands }: Instruction, word: Term, index: Term): Computed {
    const { alu } = this.operations;
    // In memory, a register can number a bit of any later or earlier word.
    if (access && operands[1].kind === 'register')
      alu.requireZero(
        or(down(low(index), BigInt(Math.log2(bits))), high(index)),
        'this can reach a bit beyond its operand',
      );
    const operation = mnemonic === 'bts' ? 'or' : mnemonic === 'btc' ? 'xor' : 'clear';
    return this.operations.bitTest(word, alu.number(index), bits, (mask) => alu.combine(operation, word, mask, bits));
  }

  private compute(instruction: Instruction, a: Term, b: Term): Computed {
    const { mnemonic, bits } = instruction;
    const { operations } = this;
    switch (mnemonic) {
      case 'xchg':
        return { result: b, flags: {} };
      case 'add':
      case 'xadd':
      case 'sub':
        return operations.add(a, b, bits, mnemonic === 'sub');
      case 'adc':
      case 'sbb':
        return operations.add(a, b, bits, mnemonic === 'sbb', this.builder.hold(this.flags.read('CF')));
      case 'cmp':
        return { result: a, flags: operations.sumFlags(a, b, bits, true) };
      case 'inc':
      case 'dec':
        return operations.count(a, bits, mnemonic === 'dec');
      case 'neg':
        return operations.add(constant(0n), a, bits, true);
      case 'not':
        return { result: operations.alu.not(a), flags: {} };
      case 'test':
      case 'and':
      case 'or':
      case 'xor':
        return operations.logical(mnemonic === 'test' ? 'and' : mnemonic, a, b, bits);
      case 'shl':
      case 'shr':
      case 'sar':
        return operations.shift(SHIFTS[mnemonic], a, b, bits);
      default:
        return this.bitTest(instruction, a, b);
    }
  }

  private arithmetic(instruction: Instruction): void {
    const { mnemonic, bits, spills, operands, targets, access } = instruction;
    const [target, source] = operands;
    const zero = constant(0n);
    const [old, operand = zero] = operands.map((one) =>
      clears(instruction) ? zero : this.held(this.read(instruction, one)),
    );
    if (mnemonic === 'cmpxchg') {
      this.compareExchange(instruction, old, operand);
      return;
    }
    const { result, flags, when } = this.compute(instruction, old, operand);
    this.flags.change(flags, when);
    // If the source is also the destination, the result must come last.
    if (mnemonic === 'xchg' || mnemonic === 'xadd') this.write(instruction, source, old);
    if (access?.stores || targets.length > 0)
      this.write(instruction, target, this.operations.cut(result, spills ? this.registers.bits : bits));
  }

  /** What an instruction that only copies puts in its destination. */
  private moved(instruction: Instruction): Term {
    const { mnemonic, bits, condition, operands } = instruction;
    const [target, source] = operands;
    const { operations } = this;
    const holds = condition && this.flags.evaluate(condition);
    if (holds !== undefined && !source) return pair(holds, 0n);
    if (mnemonic === 'lea' && source.kind === 'memory') return operations.cut(this.address(source, bits), bits);
    const word = this.read(instruction, source);
    if (holds !== undefined) return this.builder.hold(choice(differ(holds, 0n), word, this.read(instruction, target)));
    const isExtended = mnemonic === 'movsx' && target.kind === 'register';
    return isExtended ? operations.cut(operations.alu.extend(word, bits, true), target.bits) : word;
  }

  /** When a jump is taken, unless it always is. */
  private jumpCondition({ mnemonic, bits, condition }: Instruction): Term | undefined {
    const { operations, state } = this;
    if (mnemonic === 'jmp') return condition && differ(this.flags.evaluate(condition), 0n);
    const counter = this.registers.counter(bits);
    if (mnemonic === 'jcxz') return same(anyBits(state.read(counter)), 0n);
    state.write(counter, operations.cut(operations.alu.subtract(state.read(counter), constant(1n)), bits));
    return differ(anyBits(state.read(counter)), 0n);
  }

  private instruction(instruction: Instruction): void {
    const { builder } = this;
    const { mnemonic, isLocked, bits, operands, access, destination } = instruction;
    if (access) this.aimAt(access.memory, bits);
    if (destination !== undefined) builder.jump(destination, this.jumpCondition(instruction));
    else if (mnemonic in FENCES) builder.fence(FENCES[mnemonic]);
    else if (MOVES.includes(mnemonic)) this.write(instruction, operands[0], this.moved(instruction));
    else if (isLocked) builder.atomically(() => this.arithmetic(instruction));
    else if (mnemonic !== 'nop') this.arithmetic(instruction);
  }

  compile(): void {
    const { builder, test, code } = this;
    for (const [index, instruction] of code.entries()) {
      builder.mark(index);
      builder.instruction(instruction.at, () => this.instruction(instruction));
    }
    builder.mark(code.length);
    builder.publish(test, this.thread, (name, location) => this.state.whole(name, typeOf(test, location).bits));
  }
}
