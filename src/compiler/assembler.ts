// Collects a program's instructions, methods and variables. Every front end emits through it.

import { BlockStores, Op } from '../../isa/opcodes.js';
import { Kind, Tag } from '../../isa/values.js';
import type { Value } from '../engine/core/exports.js';
import { hasTag, payloadOf, tagged, type Values } from '../engine/core/values.js';
import { checkpoint } from '../frontend/common/checkpoint.js';
import type { Dialect, Span } from '../frontend/common/source.js';
import { type Instruction, isRoutine, type LocalVariable, type Program, type Routine, type Target } from './program.js';

/** The first variable of every frame is the method's result. */
export const RESULT_SLOT = 0;

type Operands = Partial<Omit<Instruction, 'op' | 'at' | 'method'>>;

export class Assembler {
  readonly program: Program;
  /** The method being emitted. */
  method: Routine;
  /** How many atomic blocks of that method enclose the code being emitted. */
  atomicDepth = 0;
  private nextSlot = RESULT_SLOT + 1;
  private readonly globalNumbers = new Map<string, number>();

  constructor(
    readonly values: Values,
    readonly dialect: Dialect,
  ) {
    const targets: Target[] = [];
    this.method = Assembler.routine('__init__', targets);
    this.program = {
      dialect,
      code: [],
      main: this.method,
      moduleMethods: new Map(),
      targets,
      labels: [],
      watched: new Set(),
      watchedForAbsence: new Set(),
      milestones: [],
      globals: [],
      properties: [],
      givenValues: [],
      constantNames: new Set(),
      warnings: [],
    };
  }

  private static routine(name: string, targets: Target[]): Routine {
    const value = tagged(Tag.Pc, targets.length);
    const routine: Routine = {
      name,
      value,
      start: 0,
      end: 0,
      parameters: [],
      slots: 1,
      variables: [],
      uses: new Set(),
    };
    targets.push(routine);
    return routine;
  }

  get here(): number {
    return this.program.code.length;
  }

  emit(op: Op, at: Span, operands: Operands = {}): Instruction {
    checkpoint();
    const instruction = { op, a: 0, b: 0, c: 0, traits: 0, at, method: this.method, ...operands };
    this.program.code.push(instruction);
    return instruction;
  }

  push(value: Value, at: Span): void {
    this.emit(Op.Push, at, { a: value });
  }

  enterAtomic(at: Span, isReadOnly = false, stores = BlockStores.Fenced): void {
    this.emit(Op.AtomicInc, at, { a: Number(isReadOnly), b: stores });
    this.atomicDepth++;
  }

  leaveAtomic(at: Span, isReadOnly = false): void {
    this.emit(Op.AtomicDec, at, { a: Number(isReadOnly) });
    this.atomicDepth--;
  }

  /** Makes jumps lead to the next instruction. */
  land(...jumps: Instruction[]): void {
    for (const jump of jumps) jump.a = this.here;
  }

  /** The values of the code from `start` on, if it does nothing but push constants. */
  constantsSince(start: number): Value[] | undefined {
    const { code } = this.program;
    for (let pc = code.length - 1; pc >= start; pc--) if (code[pc].op !== Op.Push) return undefined;
    return code.slice(start).map((instruction) => instruction.a);
  }

  /** The method that the instruction at `pc` pushes, if it pushes one. */
  methodPushedAt(pc: number): Routine | undefined {
    const { op, a } = this.program.code[pc];
    const target = op === Op.Push && hasTag(a, Tag.Pc) ? this.program.targets[payloadOf(a)] : undefined;
    return target && isRoutine(target) ? target : undefined;
  }

  truncate(start: number): void {
    this.program.code.length = start;
  }

  declareMethod(name: string): Routine {
    return Assembler.routine(name, this.program.targets);
  }

  declareLabel(name: string): Target {
    const label = { name, value: tagged(Tag.Pc, this.program.targets.length), start: 0, end: 0 };
    this.program.targets.push(label);
    this.program.labels.push(label);
    return label;
  }

  /** Emits a method where the code stands, with a jump around it. `body` fills in the `Frame`'s operands. */
  defineMethod(method: Routine, at: Span, body: (frame: Instruction) => void): void {
    const skip = this.emit(Op.Jump, at);
    const [outer, outerSlot, outerDepth] = [this.method, this.nextSlot, this.atomicDepth];
    this.atomicDepth = 0;
    [this.method, this.nextSlot, method.start] = [method, RESULT_SLOT + 1, this.here];
    const frame = this.emit(Op.Frame, at);
    body(frame);
    this.emit(Op.Return, this.program.code[this.here - 1].at);
    [frame.a, method.end] = [method.slots, this.here];
    [this.method, this.nextSlot, this.atomicDepth] = [outer, outerSlot, outerDepth];
    this.land(skip);
  }

  /** Names that start with `%` are the compiler's own. */
  allocate(name: string): LocalVariable {
    const variable = { name, slot: this.nextSlot++, start: this.here, end: Number.POSITIVE_INFINITY };
    this.method.variables.push(variable);
    this.method.slots = Math.max(this.method.slots, this.nextSlot);
    return variable;
  }

  /** Deletes the variables, so that what they held does not tell states apart. */
  clear(variables: LocalVariable[], at: Span): void {
    for (const { slot, name } of variables) this.emit(Op.DelVar, at, { a: slot, variable: name });
  }

  /** Ends the life of the latest variables allocated. */
  free(variables: LocalVariable[], at: Span): void {
    this.clear(variables, at);
    for (const variable of variables) variable.end = this.here;
    this.nextSlot -= variables.length;
  }

  /** A shared variable's number. */
  global(name: string): number {
    let number = this.globalNumbers.get(name);
    if (number === undefined) {
      number = this.program.globals.push({ name, isSequential: false, isMutable: false, isAssigned: false }) - 1;
      this.globalNumbers.set(name, number);
    }
    return number;
  }

  /** Pushes a shared variable's address, for a use that says whether threads can come to change it. */
  pushAddress(name: string, use: 'load' | 'store' | 'escape', at: Span): void {
    const number = this.global(name);
    const variable = this.program.globals[number];
    variable.isAssigned ||= use !== 'load';
    variable.isMutable ||= use === 'escape' || (use === 'store' && this.method !== this.program.main);
    this.emit(Op.PushAddress, at, {
      a: this.values.record(Kind.Address, [tagged(Tag.Global, number)]),
      variable: name,
    });
  }

  /** Ends the top level, and sends each jump that lands on a jump straight on. */
  finish(at: Span): Program {
    const { code, main } = this.program;
    this.emit(Op.Return, at);
    main.end = this.here;
    for (let pc = code.length - 1; pc >= 0; pc--) {
      const jump = code[pc];
      const isForward = (jump.op === Op.Jump || jump.op === Op.JumpCond) && jump.a > pc;
      if (isForward && code[jump.a].op === Op.Jump && code[jump.a].a > jump.a) jump.a = code[jump.a].a;
    }
    return this.program;
  }
}
