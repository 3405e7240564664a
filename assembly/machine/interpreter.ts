// Runs the thread that has been resumed, from one break to the next.

import { Fault } from '../../isa/faults';
import { BlockStores, Op, Trait } from '../../isa/opcodes';
import { EVENT_WORDS, Event, Manner, Register, ReturnKind, Status } from '../../isa/protocol';
import { Kind, MARK, NONE, TRUE, UNDEFINED } from '../../isa/values';
import { Model } from '../models/model';
import { noteUse } from '../symmetry/conflicts';
import { guardChoice } from '../symmetry/order-guards';
import { Failure, fail } from '../values/fault';
import { emptyOf, pairOf } from '../values/intern';
import { applyOperator } from '../values/operators';
import { Val, Value } from '../values/value';
import { retireBlock, retireChoice, retireOutput } from '../window/retire';
import { abandonTrial, Breaks, restsBefore, yieldsBeforeChoice } from './breaks';
import { applyAll, bind, enterFrame, leaveFrame, pushVariable, returnKind, updateVariable } from './calls';
import { Instruction } from './code';
import { addressOf, Effects, report } from './effects';
import { collect, makeClosure, split } from './expressions';
import { interlock } from './interlock';
import { go, save, setInterruptLevel, setTrap, spawn, stop } from './lifecycle';
import { countJump, isLooping } from './loop-detector';
import { beginLoop, continueLoop } from './loops';
import { nameTag, observe } from './observers';
import { Request } from './request';
import { deleteThrough, loadThrough, mayChangeState, path, resolve, storeThrough } from './shared-access';
import { capture, Thread } from './thread';
import { World } from './world';

/** A replay stops recording single instructions here, so that a long loop does not fill memory. */
const MAX_RECORDED_INSTRUCTIONS = 2000;

/** The part of a thread's status that lasts as long as its outermost atomic block. */
export const BLOCK_STATUS: u32 = Status.BuffersStores | Status.Ghostly;

export enum MoveEnd {
  /** Not at an end: on to the next instruction. */
  Continue,
  Rested,
  Choosing,
  Returned,
  Stopped,
  Diverged,
  Failed,
  /** The step looks at other threads, and must be run again with a view. */
  NeedsView,
  /** The move is not possible. */
  Disabled,
}

/** The context that the thread stored, after `MoveEnd.Stopped`. */
export let stoppedContext: Value = 0;

function choose(isFirst: bool): MoveEnd {
  const options = Thread.peek(0);
  if (!Val.is(options, Kind.Set) || Val.length(options) === 0) {
    fail(Fault.BadChoice, options);
    return MoveEnd.Failed;
  }
  if (Val.hasIdentities(options)) guardChoice(options);
  const earlier = retireChoice();
  if (Val.length(options) > 1 && !isFirst && !earlier) {
    Thread.pc--;
    return yieldsBeforeChoice() ? MoveEnd.Rested : MoveEnd.Choosing;
  }
  // Harmony looks for races only up to a step's first choice.
  Effects.recordsAccesses = false;
  Thread.pop();
  const chosen = earlier ? earlier : Val.word(options, isFirst ? Request.choice : 0);
  Thread.push(chosen);
  if (Val.length(options) > 1) report(Event.Choose, chosen);
  return MoveEnd.Continue;
}

function jump(target: i32): MoveEnd {
  const isBackward = target < Thread.pc;
  Thread.pc = target;
  if (!isBackward) return MoveEnd.Continue;
  Breaks.noteBackwardJump();
  return isLooping() ? MoveEnd.Diverged : MoveEnd.Continue;
}

function popBoolean(): Value {
  const value = Thread.pop();
  return Val.isBool(value) ? value : fail(Fault.NotBoolean, value);
}

export function print(count: i32): void {
  const operands = Thread.take(count);
  const symbol = pairOf(operands[0], count > 1 ? operands[1] : emptyOf(Kind.Dict));
  noteUse(symbol);
  Effects.printed.push(symbol);
  report(Event.Print, symbol);
}

/** The instructions that are rare enough not to be part of the loop below. */
function executeRare(instruction: Instruction): MoveEnd {
  switch (instruction.op) {
    case Op.Split:
      split(instruction.a);
      break;
    case Op.Closure:
      makeClosure(instruction.a);
      break;
    case Op.Print:
      if (retireOutput()) Thread.length -= instruction.a;
      else if (mayChangeState()) print(instruction.a);
      break;
    case Op.Del:
      deleteThrough(instruction);
      break;
    case Op.Fence:
      Model.fenceWith(instruction.c);
      break;
    case Op.Spawn:
      spawn(instruction);
      break;
    case Op.Stop:
      stoppedContext = stop(instruction);
      return stoppedContext ? MoveEnd.Stopped : MoveEnd.Returned;
    case Op.Go:
      go();
      break;
    case Op.Save:
      if (instruction.traits & Trait.Fenced) Model.fence();
      save();
      break;
    case Op.Trap:
      setTrap();
      break;
    case Op.SetIntLevel:
      setInterruptLevel();
      break;
    case Op.NameTag:
      Thread.pop();
      Thread.push(nameTag(Thread.words[Register.Name]));
      break;
    case Op.Ident:
      Thread.push(Thread.words[Register.Ident] ? Thread.words[Register.Ident] : NONE);
      break;
    case Op.AtLabel:
    case Op.CountLabel:
    case Op.Processes:
    case Op.On:
      if (!Request.view) return MoveEnd.NeedsView;
      Thread.push(observe(instruction.op, instruction.a, Request.view));
      break;
    default:
      interlock(instruction);
  }
  return MoveEnd.Continue;
}

function recordInstruction(): void {
  if (Effects.events.length < MAX_RECORDED_INSTRUCTIONS * EVENT_WORDS)
    report(Event.Executed, capture(), World.capture());
}

class Interpreter {
  /** `Thread.pc` is past the instruction already. */
  @inline static execute(instruction: Instruction, isFirst: bool): MoveEnd {
    const a = instruction.a;
    const b = instruction.b;
    let end = MoveEnd.Continue;
    switch (instruction.op) {
      case Op.Push:
        Thread.push(b && Request.asks(Manner.PushesIdentities) && !(Thread.status & Status.Initialising) ? b : a);
        break;
      case Op.PushAddress:
        Thread.push(a);
        break;
      case Op.Mark:
        Thread.push(MARK);
        break;
      case Op.Pop:
        Thread.length--;
        break;
      case Op.Dup:
        for (let i = 0; i < a; i++) Thread.push(Thread.peek(a - 1));
        break;
      case Op.PushVar:
        if (b === 0 && Thread.words[Thread.slot(a)]) Thread.push(Thread.words[Thread.slot(a)]);
        else pushVariable(instruction);
        break;
      case Op.StoreVar:
        if (b === 0) Thread.words[Thread.slot(a)] = Thread.pop();
        else {
          const operands = Thread.take(b + 1);
          updateVariable(a, operands, b, operands[b]);
        }
        break;
      case Op.DelVar:
        if (b === 0) Thread.words[Thread.slot(a)] = UNDEFINED;
        else updateVariable(a, Thread.take(b), b, UNDEFINED);
        break;
      case Op.Bind:
        bind(a, Thread.pop());
        break;
      case Op.Nary:
        Thread.push(applyOperator(a, Thread.take(b), b));
        break;
      case Op.Tuple:
      case Op.Set:
      case Op.Dict:
        collect(instruction);
        break;
      case Op.Address:
        if (resolve(Thread.take(a), a)) Thread.push(addressOf(path.words, path.length));
        break;
      case Op.Jump:
        end = jump(a);
        break;
      case Op.JumpCond:
        if (popBoolean() === <Value>b) end = jump(a);
        break;
      case Op.Iterate:
        beginLoop(instruction);
        break;
      case Op.Cut:
        if (!continueLoop(b, instruction.c !== 0)) end = jump(a);
        break;
      case Op.Frame:
        countJump();
        enterFrame(a, b, instruction.c);
        break;
      case Op.Apply: {
        const operands = Thread.take(2 + a);
        applyAll(operands[0], operands.from(1), 1 + a);
        break;
      }
      case Op.Return:
        if (returnKind() === ReturnKind.ThreadEnd) end = MoveEnd.Returned;
        else leaveFrame();
        break;
      case Op.Assert: {
        const message = a ? Thread.pop() : UNDEFINED;
        if (popBoolean() !== TRUE) fail(b ? Fault.PredicateFalse : Fault.AssertionFailed, message);
        break;
      }
      case Op.Choose:
        end = choose(isFirst);
        break;
      case Op.Load:
        loadThrough(instruction);
        break;
      case Op.Store:
        storeThrough(instruction);
        break;
      case Op.AtomicInc:
        if (Thread.atomicDepth++ === 0 && (b === BlockStores.Buffered || b === BlockStores.Ghostly))
          Thread.status |= b === BlockStores.Buffered ? Status.BuffersStores : Status.Ghostly;
        Thread.readOnlyDepth += a;
        break;
      case Op.AtomicDec:
        Thread.readOnlyDepth -= a;
        if (--Thread.atomicDepth > 0) break;
        Breaks.onTrial = false;
        if (Thread.words[Register.Window]) retireBlock();
        Thread.status &= ~BLOCK_STATUS;
        break;
      default:
        end = executeRare(instruction);
    }
    return end;
  }
}

export function executeOne(instruction: Instruction): MoveEnd {
  return Interpreter.execute(instruction, false);
}

export function interpret(): MoveEnd {
  const reports = Request.asks(Manner.ReportsInstructions);
  let end = MoveEnd.Continue;
  for (let isFirst = true; end === MoveEnd.Continue; isFirst = false) {
    const instruction = Instruction.at(Thread.pc);
    if (instruction.traits & ~Trait.MessageOnly && restsBefore(instruction, isFirst)) return MoveEnd.Rested;
    Effects.pc = Thread.pc++;
    end = Interpreter.execute(instruction, isFirst);
    if (Failure.raised) end = MoveEnd.Failed;
    else if (reports && end !== MoveEnd.Choosing && end !== MoveEnd.Rested) {
      recordInstruction();
      if (Request.asks(Manner.OneInstruction) && end === MoveEnd.Continue) {
        if (Thread.atomicDepth > 0) Thread.status |= Status.Exclusive;
        return MoveEnd.Rested;
      }
    }
  }
  if (!Breaks.onTrial || (end === MoveEnd.Choosing && Request.asks(Manner.FoldsUpToChoice))) return end;
  // Whatever ended the trial belongs to a step of its own.
  Failure.clear();
  abandonTrial();
  return MoveEnd.Rested;
}
