// Which instructions a thread can have run between two accesses.

import { Op } from '../../../isa/opcodes.js';
import type { Program } from '../../compiler/program.js';

/** The addresses of the code that no constant switches off, as `DEBUG` does the block of `if DEBUG`. */
export function enabledCode({ code }: Program): Set<number> {
  const landings = new Set(code.flatMap(({ op, a }) => (op === Op.Jump || op === Op.JumpCond ? a : [])));
  const enabled = new Set(code.flatMap(({ op }, pc) => (op === Op.Frame ? pc : [])));
  for (const pc of enabled) {
    const { op, a, b } = code[pc];
    const isSettled = op === Op.JumpCond && code[pc - 1].op === Op.Push && !landings.has(pc);
    const jumps = op === Op.Jump || (isSettled && code[pc - 1].a === b);
    if (jumps || op === Op.Cut || (op === Op.JumpCond && !isSettled)) enabled.add(a);
    if (!jumps && op !== Op.Return && pc + 1 < code.length) enabled.add(pc + 1);
  }
  return enabled;
}

/** The control flow of a whole program, in which a method returns to all of its callers. */
export class Flow {
  private readonly next: number[][];
  private readonly previous: number[][];

  constructor(private readonly program: Program) {
    this.next = program.code.map((_, pc) => this.successorsOf(pc));
    this.previous = program.code.map(() => []);
    for (const [pc, targets] of this.next.entries()) for (const target of targets) this.previous[target].push(pc);
  }

  /** The instructions on the paths from one to another that pass none for which `isWall` holds. */
  between(from: number, to: number, isWall: (pc: number) => boolean): number[] {
    const reach = (start: number, edges: number[][]): Set<number> => {
      const reached = new Set(edges[start]);
      for (const pc of reached) if (!isWall(pc)) for (const other of edges[pc]) reached.add(other);
      return reached;
    };
    const backwards = reach(to, this.previous);
    return [from, to, ...[...reach(from, this.next)].filter((pc) => backwards.has(pc) && !isWall(pc))];
  }

  private successorsOf(pc: number): number[] {
    const { code, targets } = this.program;
    const { op, a, method, callee } = code[pc];
    // An application whose method the source does not name can be an index, or a call of any method.
    const callsOf = (target: typeof callee): number[] =>
      code.flatMap((one, call) => (one.op === Op.Apply && (one.callee ?? target) === target ? call + 1 : []));
    switch (op) {
      case Op.Jump:
        return [a];
      case Op.JumpCond:
      case Op.Cut:
        return [a, pc + 1];
      case Op.Apply:
        return callee
          ? [callee.start]
          : [pc + 1, ...targets.flatMap(({ start }) => (code[start]?.op === Op.Frame ? start : []))];
      case Op.Return:
        return callsOf(method);
      default:
        return [pc + 1];
    }
  }
}
