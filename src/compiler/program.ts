import type { Order } from '../../isa/counterparts.js';
import { Op } from '../../isa/opcodes.js';
import type { Value } from '../engine/core/exports.js';
import type { Diagnostic } from '../frontend/common/diagnostic.js';
import type { Dialect, Span } from '../frontend/common/source.js';

export interface Instruction {
  op: Op;
  a: number;
  b: number;
  c: number;
  /** The traits that only the compiler can know. Loading adds the rest. */
  traits: number;
  at: Span;
  method: Routine;
  /** The variable that the instruction names, for listings and messages. */
  variable?: string;
  /** For an access: the shared variable, if the source names it. */
  global?: number;
  /** For an access or a fence: the order that the source gives it. Loading turns that into the operand `c`. */
  order?: Order;
  /** For an access or a fence outside atomic blocks that could be given an order: its cell, or its call of `atomics`. */
  subject?: Span;
  /** For an `Apply` or a `Spawn`: the method, if the source names it. */
  callee?: Routine;
  /** For an `Assert`: what kind of claim it checks. */
  claim?:
    | 'assertion'
    | 'invariant'
    | 'final condition'
    | 'input condition'
    | 'output condition'
    | 'result'
    | 'publication'
    | 'error';
}

/** A method or a label: something whose name is a constant of type pc. */
export interface Target {
  name: string;
  /** The pc value. */
  value: Value;
  /** The addresses of its code. */
  start: number;
  end: number;
}

export interface LocalVariable {
  name: string;
  slot: number;
  /** The addresses at which the slot holds this variable. */
  start: number;
  end: number;
}

export interface Routine extends Target {
  parameters: string[];
  slots: number;
  variables: LocalVariable[];
  /** The methods that it names. */
  uses: Set<Routine>;
}

export interface SharedVariable {
  name: string;
  isSequential: boolean;
  /** Whether anything but the top level can store to it. */
  isMutable: boolean;
  /** Whether the program stores to it or takes its address anywhere. */
  isAssigned: boolean;
  /** What was probably meant, for a variable that is read and never set. */
  hint?: string;
}

/** One binding of `premise ~> goal`. */
export interface Obligation {
  /** The bindings of one property share this object. */
  at: Span;
  /** Such as "i = 0", or empty. */
  binding: string;
  /** The value, if just one name is bound. */
  bound?: Value;
  premise: Routine;
  goal: Routine;
}

/** All the claims hold in every fair execution in which all the conditions do. */
export interface ProgressProperty {
  conditions: Obligation[];
  claims: Obligation[];
  /** A service that stands in for an implementation promises its properties; they are not checked. */
  isAssumed: boolean;
}

export interface Program {
  dialect: Dialect;
  code: Instruction[];
  /** The top level. */
  main: Routine;
  /** The methods that each module offers, by the name under which it is imported. */
  moduleMethods: Map<string, Routine[]>;
  /** By the number in their pc values. */
  targets: Target[];
  labels: Target[];
  /** The methods and labels that `on` asks about. */
  watched: Set<Target>;
  /**
   * Those of them where a thread's absence can matter: all but those that only make sides of leads-to properties true.
   */
  watchedForAbsence: Set<Target>;
  /** Whether a thread's own store leaves its link intact, as on Arm and RISC-V it may. */
  keepsOwnLink?: boolean;
  /** Whether only final states count, so that an execution may be given up half way. */
  allowsDeadEnds?: boolean;
  milestones: { name: string; pc: number }[];
  globals: SharedVariable[];
  invariant?: Routine;
  finally?: Routine;
  /** The predicates given to `inductive`, or else the invariants. */
  conjecture?: Routine;
  properties: ProgressProperty[];
  /** The values of the expressions that a command asked to have evaluated. */
  givenValues: Value[];
  /** The value of `threads.MAX_THREADS`, if that module is imported. */
  threadBound?: number;
  /** By how much that exceeds the number of a lock's threads: see `checks/locks/tickets.ts`. */
  spareTickets?: number;
  /** The constants that `-c` can set. */
  constantNames: Set<string>;
  warnings: Diagnostic[];
}

/** Whether an instruction loads a variable that only the top level stores to. */
export const loadsConstant = ({ globals }: Program, { op, global }: Instruction): boolean =>
  op === Op.Load && global !== undefined && !globals[global].isMutable;

export const isRoutine = (target: Target): target is Routine => 'slots' in target;
