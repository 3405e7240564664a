// A thread that leaves a place must be seen outside it before it enters again, or `on` would take a loop
// round the place for one long stay. Most loops have a break of their own on the way. This finds the
// labelled and marked statements that have none, so that a step can end where a thread leaves them.

import { Op } from '../../../isa/opcodes.js';
import { type Instruction, isRoutine, type Program, type Routine, type Target } from '../../compiler/program.js';
import { checkpoint } from '../../frontend/common/checkpoint.js';

const mayCall = ({ op }: Instruction): boolean => op === Op.Apply || op === Op.Load;

class ControlFlow {
  private readonly code: Instruction[];
  /** The methods that are passed around as values, which any application may call. */
  private readonly indirect: Routine[];

  constructor(program: Program) {
    const { code, targets } = program;
    const count = (is: (instruction: Instruction) => boolean): number => {
      checkpoint();
      return code.filter(is).length;
    };
    this.code = code;
    this.indirect = targets
      .filter(isRoutine)
      .filter(
        (method) =>
          count(({ op, a }) => op === Op.Push && a === method.value) !== count(({ callee }) => callee === method) ||
          !code.some(({ callee }) => callee === method),
      );
  }

  /** The instructions that can follow one within its method. */
  within(pc: number): number[] {
    checkpoint();
    const { op, a } = this.code[pc];
    if (op === Op.Jump) return [a];
    return op === Op.JumpCond || op === Op.Cut ? [a, pc + 1] : [pc + 1];
  }

  /** As `within`, but into calls and out of them. */
  after(pc: number): number[] {
    const instruction = this.code[pc];
    if (instruction.op === Op.Return) return this.returnSites(instruction.method);
    if (!mayCall(instruction)) return this.within(pc);
    return instruction.callee ? [instruction.callee.start] : [pc + 1, ...this.indirect.map(({ start }) => start)];
  }

  private returnSites(method: Routine): number[] {
    checkpoint();
    const isIndirect = this.indirect.includes(method);
    const isCaller = (site: Instruction): boolean =>
      mayCall(site) && (site.callee ? site.callee === method : isIndirect);
    return this.code.flatMap((site, pc) => (isCaller(site) ? pc + 1 : []));
  }
}

function exitsIfRecurring(flow: ControlFlow, { start, end }: Target, isBreak: (pc: number) => boolean): number[] {
  const inside = Array.from({ length: end - start }, (_, i) => start + i);
  const exits = inside.flatMap((pc) => flow.within(pc)).filter((pc) => pc < start || pc >= end);
  const reached = new Set(exits);
  for (const pc of reached) if (!isBreak(pc)) for (const next of flow.after(pc)) reached.add(next);
  return reached.has(start) ? exits : [];
}

/** The instructions before which a step must end, besides those that `isBreak` has. */
export function exitsOfRecurringPlaces(program: Program, isBreak: (pc: number) => boolean): number[] {
  const places = [...program.watchedForAbsence].filter((target) => !isRoutine(target));
  if (places.length === 0) return [];
  const flow = new ControlFlow(program);
  return places.flatMap((place) => exitsIfRecurring(flow, place, isBreak));
}
