// Mixed sizes. A store replaces its whole location, in herd7 and here, but x86 keeps the bytes above a narrow store.
// The two agree if those bytes are never looked at, or are always zero. Any other test is refused.

import { InputError } from '../../common/diagnostic.js';
import { hasLoop } from '../listing.js';
import { isRegister, type LitmusTest, type LocationName, pointeeOf, wholeOf } from '../test.js';
import { MIXED_SIZES, typeOf } from '../types.js';
import { ones } from '../words.js';
import type { Instruction } from './instructions.js';

export const MIXED_SIZES_HINT = 'Give each location a type as wide as its accesses, such as uint8_t for movb.';

interface Access {
  instruction: Instruction;
  /** The locations that it may reach. */
  locations: LocationName[];
  loads: boolean;
  stores: boolean;
}

/** The registers whose values an instruction can pass on, to another register or to memory. */
function sourcesOf({ mnemonic, operands }: Instruction): string[] {
  if (mnemonic === 'cmp' || mnemonic === 'test') return [];
  return operands.slice(mnemonic === 'xchg' || mnemonic === 'xadd' ? 0 : 1).flatMap((operand) => {
    if (operand.kind === 'register') return operand.name;
    return operand.kind === 'memory' && mnemonic === 'lea'
      ? operand.registers.map(({ register }) => register.name)
      : [];
  });
}

/** The locations whose addresses can come to be in a register that did not start with them. */
function passedAround(test: LitmusTest, threads: Instruction[][]): LocationName[] {
  const inMemory = [...test.initial.keys()].filter((location) => !isRegister(location));
  const sources = threads.flatMap((code, thread) => {
    // `cmpxchg` can copy its destination to the accumulator.
    const compared = code.flatMap(({ mnemonic, targets }) => (mnemonic === 'cmpxchg' ? targets : []));
    return [...code.flatMap(sourcesOf), ...compared.map(({ name }) => name)].map((name) => `${thread}:${name}`);
  });
  return [...inMemory, ...sources].flatMap((pointer) => pointeeOf(test, pointer) ?? []);
}

function accessesOf(test: LitmusTest, code: Instruction[], thread: number, passed: LocationName[]): Access[] {
  const overwritten = new Set(hasLoop(code) ? code.flatMap(({ targets }) => targets.map(({ name }) => name)) : []);
  const reachedThrough = (register: string): LocationName[] =>
    [pointeeOf(test, `${thread}:${register}`) ?? [], overwritten.has(register) ? passed : []].flat();
  const accesses: Access[] = [];
  for (const instruction of code) {
    if (instruction.access) {
      const { memory, loads, stores } = instruction.access;
      const { location, registers } = memory;
      const locations = location ? [location] : registers.flatMap(({ register }) => reachedThrough(register.name));
      accesses.push({ instruction, locations, loads, stores });
    }
    for (const { name } of instruction.targets) overwritten.add(name);
  }
  return accesses;
}

/** For each instruction that stores, the bits that must be zero in what it stores. */
export function bitsToKeepClear(test: LitmusTest, threads: Instruction[][]): Map<Instruction, bigint> {
  const passed = passedAround(test, threads);
  const accesses = threads.flatMap((code, thread) => accessesOf(test, code, thread, passed));
  const stores = accesses.filter((access) => access.stores);
  const seen = new Map<LocationName, bigint>();
  const skipped = new Map<LocationName, bigint>();
  for (const location of test.observed)
    if (!isRegister(location)) seen.set(wholeOf(location), ones(typeOf(test, location).bits));
  for (const { instruction, locations, loads, stores } of accesses) {
    for (const location of locations) {
      if (loads) seen.set(location, (seen.get(location) ?? 0n) | ones(instruction.bits));
      if (stores) skipped.set(location, (skipped.get(location) ?? 0n) | ~ones(instruction.bits));
    }
  }
  const mixedBits = (location: LocationName): bigint => (seen.get(location) ?? 0n) & (skipped.get(location) ?? 0n);

  for (const [location, { content, at }] of test.initial) {
    if (mixedBits(wholeOf(location)) & (typeof content === 'string' ? -1n : content)) {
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
