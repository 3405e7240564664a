// Where steps end, and what other threads can see of an instruction. docs/reduction.md gives the reasons.

import { Op, Trait } from '../../../isa/opcodes.js';
import { type Instruction, isRoutine, loadsConstant, type Program, type Target } from '../../compiler/program.js';

const INTERLOCKS = [
  Op.TestAndSet,
  Op.FetchAndIncrement,
  Op.FetchAndAdd,
  Op.Swap,
  Op.CompareAndSwap,
  Op.LoadLinked,
  Op.StoreConditional,
];
export const isInterlock = (op: Op): boolean => INTERLOCKS.includes(op);
export const OBSERVERS = [Op.AtLabel, Op.CountLabel, Op.Processes, Op.On];

/** A race needs an access that is neither atomic nor exempt. Without one, the search need not note accesses at all. */
export function mayRace({ op, traits, method, global }: Instruction, program: Program): boolean {
  const isAccess = op === Op.Load || op === Op.Store || op === Op.Del || op === Op.Stop;
  const isExempt = traits & Trait.Sequential || (global !== undefined && program.globals[global].isSequential);
  return isAccess && !isExempt && method !== program.main;
}

interface TraitRules {
  program: Program;
  uses: (...ops: Op[]) => boolean;
  isWeak: boolean;
  hasWindow: boolean;
  watched: Set<Target>;
}

export function traitsOf(instruction: Instruction, { program, uses, isWeak, hasWindow, watched }: TraitRules): number {
  const { op, method } = instruction;
  const shared = Trait.Break | Trait.Visible;
  const isHarmony = program.dialect === 'harmony';
  if (op === Op.Load) {
    // A saved context could run the top level's stores later.
    const isConstant = loadsConstant(program, instruction) && !uses(Op.Save, Op.Stop);
    return isConstant ? Trait.Break | Trait.Foldable : shared;
  }
  if (op === Op.AtomicInc) return Trait.Break | Trait.Foldable;
  if (op === Op.Store || op === Op.Print || isInterlock(op)) return shared;
  // A thread with a window comes to a fence only once all before it is complete.
  if (op === Op.Fence) return isWeak && !hasWindow ? shared : 0;
  // The CXL book ends no step at these. Under weak memory they drain the buffer, which others can see.
  if (op === Op.Del || op === Op.Stop || OBSERVERS.includes(op)) return isHarmony || isWeak ? shared : Trait.Visible;
  if (op === Op.Spawn || op === Op.Go || op === Op.Save) return isWeak ? shared : op === Op.Save ? 0 : Trait.Visible;
  const interruptible = uses(Op.Trap) && (op === Op.SetIntLevel || op === Op.Return) ? Trait.Interruptible : 0;
  const milestone = watched.has(method) && op === Op.Frame ? Trait.Milestone : 0;
  return interruptible | milestone | (watched.has(method) && (op === Op.Frame || op === Op.Return) ? Trait.Watched : 0);
}

/** The first instruction within a method or a marked statement. A thread at a method's `Frame` has yet to enter it. */
export const entryOf = (target: Target): number => target.start + Number(isRoutine(target));
