// Mixed sizes. A store replaces its whole location, in herd7 and here, but x86 keeps the bytes above a narrow store.
// The two agree if those bytes are never looked at, or are always zero. Any other test is refused.

import { InputError } from '../../common/diagnostic.js';
import { isRegister, type LitmusTest, type LocationName, pointeesOf } from '../test.js';
import { MIXED_SIZES, typeOf } from '../types.js';
import { ones } from '../words.js';
import type { Instruction } from './instructions.js';
import type { RegisterFile } from './registers.js';

export const MIXED_SIZES_HINT = 'Give each location a type as wide as its accesses, such as uint8_t for movb.';

interface Access {
  instruction: Instruction;
  /** The locations that it may reach. */
  locations: LocationName[];
  loads: boolean;
  stores: boolean;
}

function accessesOf(test: LitmusTest, code: Instruction[], thread: number, registers: RegisterFile): Access[] {
  const pointees = pointeesOf(test);
  const overwritten = new Set<string>();
  const reachedThrough = (register: string): LocationName[] => {
    const content = test.initial.get(`${thread}:${register}`)?.content;
    return typeof content === 'string' && !overwritten.has(register) ? [content] : pointees;
  };
  const accesses: Access[] = [];
  for (const instruction of code) {
    const { mnemonic, operands } = instruction;
    for (const [i, operand] of operands.entries()) {
      if (operand.kind !== 'memory') continue;
      const locations = operand.isIndirect ? reachedThrough(operand.name) : [operand.name];
      accesses.push({ instruction, locations, loads: i > 0 || mnemonic !== 'mov', stores: i === 0 });
    }
    for (const operand of operands.slice(0, mnemonic === 'xchg' || mnemonic === 'xadd' ? 2 : 1))
      if (operand.kind === 'register') overwritten.add(operand.name);
    if (mnemonic === 'cmpxchg') overwritten.add(registers.accumulator(registers.bits).name);
  }
  return accesses;
}

/** For each instruction that stores, the bits that must be zero in what it stores. */
export function bitsToKeepClear(
  test: LitmusTest,
  threads: Instruction[][],
  registers: RegisterFile,
): Map<Instruction, bigint> {
  const accesses = threads.flatMap((code, thread) => accessesOf(test, code, thread, registers));
  const stores = accesses.filter((access) => access.stores);
  const seen = new Map<LocationName, bigint>();
  const skipped = new Map<LocationName, bigint>();
  for (const location of test.observed)
    if (!isRegister(location)) seen.set(location, ones(typeOf(test, location).bits));
  for (const { instruction, locations, loads, stores } of accesses) {
    for (const location of locations) {
      if (loads) seen.set(location, (seen.get(location) ?? 0n) | ones(instruction.bits));
      if (stores) skipped.set(location, (skipped.get(location) ?? 0n) | ~ones(instruction.bits));
    }
  }
  const mixedBits = (location: LocationName): bigint => (seen.get(location) ?? 0n) & (skipped.get(location) ?? 0n);

  for (const [location, { content, at }] of test.initial) {
    if (mixedBits(location) & (typeof content === 'string' ? -1n : content)) {
      const message = `${MIXED_SIZES}: ${location} starts with bits that a narrower store would leave`;
      throw new InputError('syntax', message, at, MIXED_SIZES_HINT);
    }
  }
  return new Map(
    stores.map(({ instruction, locations }) => [
      instruction,
      locations.reduce((bits, one) => bits | mixedBits(one), 0n),
    ]),
  );
}
