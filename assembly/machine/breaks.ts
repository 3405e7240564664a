// Where a step ends. The reduced search runs through a foldable break when no other thread could tell;
// docs/reduction.md has the argument.

import { Op, Trait } from '../../isa/opcodes';
import { Manner, Register, ReturnKind, Setting, Status } from '../../isa/protocol';
import { onAttach } from '../memory/attach';
import { Settings } from '../memory/layout';
import { Vector } from '../memory/vector';
import { guardOrder } from '../symmetry/order-guards';
import { isNextComplete } from '../window/retire';
import { returnKind } from './calls';
import { Instruction } from './code';
import { Effects } from './effects';
import { noteMilestone } from './milestones';
import { Request } from './request';
import { isSharedAddress } from './shared-access';
import { pack, Thread, unpack } from './thread';

let trialThread = changetype<Vector<u32>>(0);
let trialEvents = 0;

export class Breaks {
  /** Whether the step has done anything that another thread could observe. */
  static visible: bool = false;
  /** An atomic block is being run on trial, in the hope that it is invisible. */
  static onTrial: bool = false;
  static hasFolded: bool = false;
  static mayFold: bool = false;
  static hasJumpedBack: bool = false;

  /** A loop through foldable breaks must rest somewhere, or waiting would look like an endless step. */
  @inline static noteBackwardJump(): void {
    Breaks.hasJumpedBack = true;
    if ((Breaks.hasFolded || !Breaks.visible) && Thread.atomicDepth === 0) Breaks.mayFold = false;
  }
}

onAttach((): void => {
  trialThread = Vector.create<u32>();
});

function beginsAtChoice(): bool {
  return Instruction.at(Thread.origin.pc).op === Op.Choose;
}

export function resetBreaks(): void {
  Breaks.visible = Breaks.onTrial = Breaks.hasFolded = Breaks.hasJumpedBack = false;
  // A choice holds up all other threads, so the break after it always lets them in.
  Breaks.mayFold = Request.asks(Manner.FoldsSteps) && !beginsAtChoice();
}

/** A loop of nothing but choices would hold up the other threads for ever, which no fair scheduler allows. */
export function yieldsBeforeChoice(): bool {
  return Settings.on(Setting.Fairness) && beginsAtChoice() && Breaks.hasJumpedBack && Thread.atomicDepth === 0;
}

function beginTrial(): void {
  pack();
  trialThread.clear();
  trialThread.append(Thread.words, Thread.length);
  trialEvents = Effects.events.length;
  Breaks.onTrial = true;
}

/** Puts the thread back before the atomic block. A trial has changed nothing else. */
export function abandonTrial(): void {
  unpack(trialThread.words, trialThread.length);
  Effects.events.length = trialEvents;
  Breaks.onTrial = false;
}

/** Loading through `?f(x)` is a call, and storing to `?3` is a comparison. */
function staysInThread(instruction: Instruction): bool {
  if (instruction.op === Op.Load) return !isSharedAddress(Thread.firstOperand(instruction.a));
  return instruction.op === Op.Store && !isSharedAddress(Thread.firstOperand(instruction.a + 1));
}

function awaitsInterrupt(): bool {
  return Thread.words[Register.Trap] !== 0 && !(Thread.status & Status.InterruptsOff);
}

/** Whether the thread only catches up with what it has done already. */
function isBehind(instruction: Instruction): bool {
  if (!Thread.words[Register.Window] || Settings.on(Setting.HasObservers) || instruction.op === Op.Frame) return false;
  return isNextComplete();
}

/** Whether the step ends before an instruction that has traits. */
export function restsBefore(instruction: Instruction, isFirst: bool): bool {
  const traits = instruction.traits;
  if (traits & Trait.Milestone) noteMilestone();
  if (traits & Trait.ShowsOrder) guardOrder();
  if (staysInThread(instruction)) return false;
  if (Breaks.onTrial) {
    if (traits & (Trait.Visible | Trait.Watched)) abandonTrial();
    return !Breaks.onTrial;
  }
  if (Thread.atomicDepth === 0 && !isFirst && !isBehind(instruction)) {
    if (endsStep(instruction)) return true;
    if (traits & Trait.Foldable) Breaks.hasFolded = true;
    if (instruction.op === Op.AtomicInc) beginTrial();
  }
  if (traits & Trait.Visible) Breaks.visible = true;
  if (traits & Trait.Watched && instruction.op === Op.Return) Thread.status |= Status.LeftWatched;
  return false;
}

function folds(instruction: Instruction): bool {
  if (!(instruction.traits & Trait.Foldable) || !Breaks.mayFold || awaitsInterrupt()) return false;
  // The unreduced machine is seen outside a watched method here, and so makes no further stop for that.
  if (Thread.status & Status.LeftWatched) return false;
  return Request.asks(instruction.op === Op.AtomicInc ? Manner.FoldsAtomics : Manner.FoldsLoads);
}

function endsStep(instruction: Instruction): bool {
  const traits = instruction.traits;
  if (traits & Trait.Break) return !folds(instruction);
  // A thread that leaves a watched method must be seen outside it before it enters again.
  if (instruction.op === Op.Frame) return (Thread.status & Status.LeftWatched) !== 0;
  return isInterruptPoint(instruction);
}

/** Whether the thread, outside an atomic block, would rest before an instruction and could be interrupted there. */
export function isInterruptPoint(instruction: Instruction): bool {
  if (!awaitsInterrupt()) return false;
  if (instruction.traits & Trait.Break) return !staysInThread(instruction);
  if (!(instruction.traits & Trait.Interruptible)) return false;
  return instruction.op !== Op.Return || returnKind() === ReturnKind.ThreadEnd;
}
