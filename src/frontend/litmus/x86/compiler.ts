// What each x86 instruction does.

import type { LitmusTest } from '../test.js';
import type { ThreadBuilder } from '../thread-builder.js';
import { MIXED_SIZES, typeOf } from '../types.js';
import { choice, constant, equal, field, masked, not, sum, type Term } from '../words.js';
import type { Instruction, Memory, Operand } from './instructions.js';
import { RegisterState } from './register-state.js';
import type { RegisterFile } from './registers.js';
import { MIXED_SIZES_HINT } from './sizes.js';

export class ThreadCompiler {
  private readonly state: RegisterState;

  constructor(
    private readonly builder: ThreadBuilder,
    private readonly test: LitmusTest,
    private readonly thread: number,
    private readonly registers: RegisterFile,
    private readonly bitsToKeepClear: Map<Instruction, bigint>,
  ) {
    this.state = new RegisterState(builder, test, thread);
  }

  private pointer({ name, isIndirect }: Memory): Term {
    return isIndirect ? this.state.whole(name, this.registers.bits) : constant(name);
  }

  private read({ mnemonic, bits, hasSuffix }: Instruction, operand: Operand): Term {
    if (operand.kind === 'immediate') return field(constant(operand.value), 0, this.registers.bits);
    if (operand.kind === 'register') return this.state.read(operand);
    const word = this.builder.load(this.pointer(operand));
    if (bits === this.registers.bits) return word;
    this.builder.requireNumber(word);
    // Without a suffix herd7 loads every bit, and the excess spills into the destination.
    return hasSuffix || bits < 32 || mnemonic === 'xadd' || mnemonic === 'cmpxchg' ? field(word, 0, bits) : word;
  }

  private write(instruction: Instruction, target: Operand, word: Term): void {
    if (target.kind === 'register') this.state.write(target, word);
    if (target.kind !== 'memory') return;
    const mask = this.bitsToKeepClear.get(instruction);
    if (mask) {
      const message = `${MIXED_SIZES}: this can store more bits than the narrowest store to the location covers`;
      this.builder.requireNumber(word);
      this.builder.require(equal(masked(word, mask), constant(0n)), message, MIXED_SIZES_HINT);
    }
    this.builder.store(this.pointer(target), word);
  }

  private add(a: Term, b: Term, bits: number = this.registers.bits): Term {
    this.builder.requireNumber(a);
    this.builder.requireNumber(b);
    return this.builder.hold(field(sum(a, b), 0, bits));
  }

  /** On x86 a failure writes the old value back to memory. In herd7 it does not, which shows only without `lock`. */
  private compareExchange(instruction: Instruction, target: Operand, old: Term, source: Term): void {
    const accumulator = this.registers.accumulator(instruction.bits);
    const matches = this.builder.hold(equal(old, this.state.read(accumulator)));
    if (target.kind === 'register') this.state.write(target, source, matches);
    else if (instruction.isHerdOnly && !instruction.isLocked)
      this.builder.when(matches, () => this.write(instruction, target, source));
    else this.write(instruction, target, choice(matches, source, old));
    this.state.write(accumulator, old, not(matches), instruction.isHerdOnly && instruction.bits < 32);
  }

  private readModifyWrite(instruction: Instruction): void {
    const { mnemonic, isLocked, bits, operands } = instruction;
    const [target, source = { kind: 'immediate', value: mnemonic === 'inc' ? 1n : -1n }] = operands;
    const exchanges = mnemonic === 'xchg' || mnemonic === 'xadd';
    const read = this.read(instruction, target);
    // `%old` outlives the instruction, and so is part of the unreduced state counts.
    const old = isLocked && exchanges ? this.builder.hold(read) : this.builder.assign('%old', read);
    const operand = this.read(instruction, source);
    if (mnemonic === 'cmpxchg') {
      this.compareExchange(instruction, target, old, operand);
      return;
    }
    // herd7 has no `xadd`, so nothing spills from it.
    const result =
      mnemonic === 'xchg' ? this.builder.hold(operand) : this.add(old, operand, mnemonic === 'xadd' ? bits : undefined);
    // The source may hold the destination's address. If it is the destination, the result must come last.
    if (target.kind === 'memory') this.write(instruction, target, result);
    if (exchanges) this.write(instruction, source, old);
    if (target.kind === 'register') this.write(instruction, target, result);
  }

  private instruction(instruction: Instruction): void {
    const { mnemonic, isLocked, operands } = instruction;
    if (mnemonic === 'nop') return;
    if (mnemonic === 'mfence') this.builder.fence();
    else if (mnemonic === 'mov') this.write(instruction, operands[0], this.read(instruction, operands[1]));
    else if (isLocked) this.builder.atomically(() => this.readModifyWrite(instruction));
    else this.readModifyWrite(instruction);
  }

  compile(code: Instruction[]): void {
    const { builder, test } = this;
    for (const instruction of code) builder.instruction(instruction.at, () => this.instruction(instruction));
    builder.publish(test, this.thread, (name, location) => this.state.whole(name, typeOf(test, location).bits));
  }
}
