import { Op } from '../../../isa/opcodes.js';
import type { Instruction, Program } from '../../compiler/program.js';
import { reachedFrom } from '../../compiler/reach.js';

/** What a program can come to execute, so that an unused part of a module costs nothing. */
export class Usage {
  readonly instructions: Instruction[];
  private readonly ops: Set<Op>;

  constructor(private readonly program: Program) {
    const reachable = reachedFrom(program.main);
    this.instructions = program.code.filter(({ method }) => reachable.has(method));
    this.ops = new Set(this.instructions.map(({ op }) => op));
  }

  uses = (...some: Op[]): boolean => some.some((op) => this.ops.has(op));

  get contextsAreValues(): boolean {
    return this.uses(Op.Save, Op.Stop);
  }

  /** Whether a thread can start after initialisation. */
  get startsLate(): boolean {
    return this.instructions.some(
      ({ op, method }) => op === Op.Go || (op === Op.Spawn && method !== this.program.main),
    );
  }
}
