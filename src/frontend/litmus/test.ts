// A parsed litmus test, and what an architecture must supply to have one parsed and compiled.

import type { MemoryModelName } from '../../engine/loading/memory-models.js';
import type { Span } from '../common/source.js';
import type { Listing } from './listing.js';
import type { ThreadBuilder } from './thread-builder.js';

/**
 * `x` for memory, `x[1]` for an element, `0:rax` for a register, `%p` for a symbolic register, of which each thread has
 * its own.
 */
export type LocationName = string;

/** A number, or an address: `x`, or `x+4` for one that is 4 bytes further. */
export type Content = bigint | string;

export interface IntegerType {
  bits: number;
  isSigned: boolean;
}

export interface Declaration {
  at: Span;
  type: IntegerType;
  content: Content;
}

/** A location as the test spells it. */
export interface Mention {
  location: LocationName;
  thread?: number;
  name: string;
  index?: number;
}

export type Proposition =
  | { kind: 'equals'; location: LocationName; content: Content }
  | { kind: 'constant'; truth: boolean }
  | { kind: 'not'; operand: Proposition }
  | { kind: 'and' | 'or'; operands: Proposition[] };

/** One thread's part of a row of the program, without its comments. */
export interface Cell {
  text: string;
  at: Span;
}

export interface LitmusTest {
  name: string;
  at: Span;
  architecture: Architecture;
  initial: Map<LocationName, Declaration>;
  /** The length of each array. `initial` has its elements. */
  arrays: Map<LocationName, number>;
  threads: Listing[];
  quantifier: 'exists' | '~exists' | 'forall';
  condition: Proposition;
  conditionText: string;
  filter?: Proposition;
  /** What an outcome lists, in herd7's order. */
  shown: LocationName[];
  /** Those, and what only the filter names, with each array as its elements. */
  observed: LocationName[];
  /** The value of a `Hash=` line. Without one, the hash is made from the program and the next two. */
  statedHash?: string;
  /** The initial state as it was written, with the text on each side of a name. */
  declarations: (Mention & { before: string; after: string })[];
  /** Where `shown` came from. */
  mentions: Mention[];
}

export interface Architecture {
  /** The width of a register and of an address. */
  bits: number;
  /** Its own memory model. */
  memory: MemoryModelName;
  /** The registers' full names, in herd7's order. */
  registers: string[];
  /** The register that `text` names in the initial state or a condition, and how many of its bits. */
  register(text: string, at: Span): { name: string; bits: number };
  /** Matches the end of a text that a `;` may follow without ending the row. */
  prefix?: RegExp;
  /** An instruction as herd7 prints it. `rename` gives the name that a label has there. */
  spell(text: string, rename: (label: string) => string): string;
  /** Reads the instructions. */
  translate(test: LitmusTest): Translation;
}

export interface Translation {
  /** Whether any branch leads backwards. */
  hasLoops: boolean;
  emit(builder: ThreadBuilder, thread: number): void;
}

export const isRegister = (location: LocationName): boolean => location.includes(':');

export const elementOf = (array: LocationName, index: number): LocationName => `${array}[${index}]`;

/** The array of an element. Any other location stands for itself. */
export const wholeOf = (cell: LocationName): LocationName => cell.split('[')[0];

/** The elements of an array. Any other location is one cell. */
export function cellsOf({ arrays }: Pick<LitmusTest, 'arrays'>, location: LocationName): LocationName[] {
  const length = arrays.get(location);
  return length ? Array.from({ length }, (_, index) => elementOf(location, index)) : [location];
}

export const addressAt = (location: LocationName, offset: bigint): string =>
  offset === 0n ? location : `${location}${offset > 0n ? '+' : ''}${offset}`;

export function partsOf(address: string): { location: LocationName; offset: bigint } {
  const [location, offset = '0'] = address.split(/(?=[+-])/);
  return { location, offset: BigInt(offset) };
}

/** The location into which another points at the start, if any. */
export function pointeeOf({ initial }: LitmusTest, pointer: LocationName): LocationName | undefined {
  const content = initial.get(pointer)?.content;
  return typeof content === 'string' ? partsOf(content).location : undefined;
}

/** The locations whose addresses the test has. */
export const pointeesOf = (test: LitmusTest): LocationName[] => [
  ...new Set([...test.initial.keys()].flatMap((pointer) => pointeeOf(test, pointer) ?? [])),
];

/** herd7's order: registers by thread, symbolic registers, memory, and then elements. */
export function compareMentions(a: Mention, b: Mention): number {
  const group = ({ thread, name, index }: Mention): number =>
    thread !== undefined ? 0 : name.startsWith('%') ? 1 : index === undefined ? 2 : 3;
  const byName = a.name < b.name ? -1 : Number(a.name > b.name);
  return group(a) - group(b) || (a.thread ?? 0) - (b.thread ?? 0) || byName || (a.index ?? 0) - (b.index ?? 0);
}
