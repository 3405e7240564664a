// A thread's window under Arm and RISC-V, in words.

import { Op } from '../../isa/opcodes.js';
import { Register } from '../../isa/protocol.js';
import { MARK, Tag } from '../../isa/values.js';
import { ItemFlag, ItemWord } from '../../isa/window.js';
import { INTRINSIC_MODULES } from '../compiler/intrinsics.js';
import type { Value } from '../engine/core/exports.js';
import { hasTag, payloadOf, smallOf } from '../engine/core/values.js';
import type { Inspector } from './inspector.js';
import type { MachineEvent } from './replayer.js';

/** The words of `ItemWord`. */
export interface WindowItem {
  pc: number;
  flags: number;
  address: Value;
  value: Value;
}

export function windowOf({ values, replayer }: Inspector, context: Value): WindowItem[] {
  return values.words(context && replayer.register(context, Register.Window)).map((item) => ({
    pc: payloadOf(values.word(item, ItemWord.Pc)),
    flags: smallOf(values.word(item, ItemWord.Flags)),
    address: values.word(item, ItemWord.Address),
    value: values.word(item, ItemWord.Value),
  }));
}

/** What an `Event.Overtakes` passes. */
export const passedItem = ({ pc, operands: [address, flags, value] }: MachineEvent): WindowItem => ({
  pc,
  flags: smallOf(flags),
  // An assertion has a list of the cells that it may load.
  address: smallOf(flags) & ItemFlag.Assertion ? 0 : address,
  value,
});

export const isComplete = ({ flags }: WindowItem): boolean =>
  (flags & (ItemFlag.Done | ItemFlag.Void)) === ItemFlag.Done;

/** The method of `atomics` that an interlock instruction comes from. */
export const interlockName = (op: Op): string | undefined =>
  INTRINSIC_MODULES.get('atomics')?.find((one) => one.op === op && one.takesOrder)?.name;

/** Such as "line 8", with its file if that is not `file`. */
export function placeOf(inspector: Inspector, pc: number, file: string): string {
  const at = inspector.lineAt(pc);
  return at.file === file ? `line ${at.line}` : `${at.file}:${at.line}`;
}

/** Such as "store to x". */
export function accessName({ program, formatter }: Inspector, { pc, flags, address }: WindowItem): string {
  if (flags & ItemFlag.Assertion) return 'assertion';
  if (flags & ItemFlag.Output) return 'print';
  const { op } = program.code[pc];
  const cell = address ? formatter.cell(address) : 'a cell not yet known';
  const interlock = interlockName(op);
  if (interlock) return `${interlock} on ${cell}`;
  return `${flags & ItemFlag.Load ? 'load of' : op === Op.Del ? 'deletion from' : 'store to'} ${cell}`;
}

/** What a complete item did. */
export function deedOf(inspector: Inspector, { flags, address, value }: WindowItem): string {
  const { formatter, values } = inspector;
  if (flags & ItemFlag.Output) return 'print';
  if (flags & ItemFlag.Store) return inspector.storeText(address, value);
  const words = flags & ItemFlag.Assertion ? values.words(value) : [address, value];
  const loads = words.flatMap((word, i) =>
    i % 2
      ? []
      : words[i + 1] && words[i + 1] !== MARK
        ? `${formatter.cell(word)} = ${formatter.format(words[i + 1])}`
        : `no ${formatter.cell(word)}`,
  );
  return `read ${loads.join(' and ')}`;
}

/** The name of the method that a guess takes a call to lead to. Undefined for the guess of a branch. */
export const guessedCallee = ({ program }: Inspector, { value }: WindowItem): string | undefined =>
  hasTag(value, Tag.Pc) ? program.targets[payloadOf(value)].name : undefined;

function itemText(inspector: Inspector, item: WindowItem): string {
  const { flags, address, value } = item;
  if (flags & ItemFlag.Guess) {
    const callee = guessedCallee(inspector, item);
    return callee === undefined ? 'branch guessed' : `call of ${callee} guessed`;
  }
  if (flags & ItemFlag.Interrupt) return 'interrupt to come';
  if (flags & ItemFlag.Choice) return `${inspector.formatter.format(value)} chosen`;
  if (isComplete(item)) return `${deedOf(inspector, item)} done`;
  const isKnownStore = flags & ItemFlag.Store && address && value;
  return `${isKnownStore ? inspector.storeText(address, value) : accessName(inspector, item)} pending`;
}

/** Oldest first, such as "x := 1 pending (line 8)" and "y := 1 done (line 9)". */
export function windowText(inspector: Inspector, context: Value): string[] {
  return windowOf(inspector, context)
    .filter(({ flags }) => !(flags & ItemFlag.Void))
    .map((item) => `${itemText(inspector, item)} (${placeOf(inspector, item.pc, inspector.mainFile)})`);
}

/** The `AtomicInc` of the assertion that an instruction is in, if it is in one. */
export function assertionAround({ program: { code } }: Inspector, pc: number): number | undefined {
  for (let start = pc; start >= code[pc].method.start; start--) {
    if (code[start].op === Op.AtomicInc && code[start].c > pc) return start;
  }
  return undefined;
}
