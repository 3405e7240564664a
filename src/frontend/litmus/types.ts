// The C types of the initial state. A type says how a location's final value is compared and printed.

import { type Content, elementOf, type IntegerType, type LitmusTest, type LocationName } from './test.js';

export const MIXED_SIZES = 'mixed sizes are not supported';

export const INT: IntegerType = { bits: 32, isSigned: true };

// herd7 gives `long` 32 bits on every architecture.
const C_BITS: Record<string, number> = { char: 8, short: 16, int: 32, long: 32 };

export function typeNamed(name: string, addressBits: number): IntegerType | undefined {
  const [, u, size] = /^(u?)int(8|16|32|64|ptr)_t$/.exec(name) ?? [];
  if (size) return { bits: size === 'ptr' ? addressBits : Number(size), isSigned: !u };
  const [, unsigned, base = 'int'] = /^(unsigned\b ?)?(char|short|int|long)?$/.exec(name) ?? [name, '', ''];
  return base ? { bits: C_BITS[base], isSigned: !unsigned } : undefined;
}

export const typeOf = (test: Pick<LitmusTest, 'initial'>, location: LocationName): IntegerType =>
  test.initial.get(location)?.type ?? INT;

/** The widest access that stays within one cell of a location. */
export const roomIn = (test: LitmusTest, location: LocationName): number =>
  test.arrays.has(location) ? typeOf(test, elementOf(location, 0)).bits : test.architecture.bits;

/** The low bits of a number. An address stays whole. */
export const truncate = (content: Content, bits: number): Content =>
  typeof content === 'string' ? content : BigInt.asUintN(bits, content);

export const cast = (content: Content, { bits, isSigned }: IntegerType): Content =>
  typeof content === 'bigint' && isSigned ? BigInt.asIntN(bits, content) : truncate(content, bits);
