// A parsed litmus test, and what an architecture must supply to have one parsed and compiled.

import type { MemoryModelName } from '../../engine/loading/memory-models.js';
import type { Span } from '../common/source.js';
import type { ThreadBuilder } from './thread-builder.js';

/** `x` for memory, `0:rax` for a register, `%p` for a symbolic register, of which each thread has its own. */
export type LocationName = string;

/** A number, or the address of the memory location with this name. */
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
  threads: Cell[][];
  quantifier: 'exists' | '~exists' | 'forall';
  condition: Proposition;
  conditionText: string;
  filter?: Proposition;
  /** What an outcome lists, in herd7's order. */
  shown: LocationName[];
  /** Those, and what only the filter names. */
  observed: LocationName[];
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
  /** Reads the instructions. */
  translate(test: LitmusTest): Translation;
}

export interface Translation {
  /** Whether any branch leads backwards. */
  hasLoops: boolean;
  emit(builder: ThreadBuilder, thread: number): void;
}

export const isRegister = (location: LocationName): boolean => location.includes(':');

/** The locations whose addresses the test has. */
export const pointeesOf = ({ initial }: LitmusTest): LocationName[] => [
  ...new Set([...initial.values()].flatMap(({ content }) => (typeof content === 'string' ? content : []))),
];
