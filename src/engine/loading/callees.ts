// Calls through pointers. A thread that looks ahead guesses which method such a call leads to.

import { Op, Trait } from '../../../isa/opcodes.js';
import { Kind, Tag } from '../../../isa/values.js';
import { type Instruction, isRoutine, type Program } from '../../compiler/program.js';
import type { Value } from '../core/exports.js';
import { hasTag, payloadOf, type Values } from '../core/values.js';

const CONTAINERS = [Kind.List, Kind.Dict, Kind.Set];

/** The methods that some instruction names for another purpose than to call or spawn them. */
export function findCallees({ targets }: Program, instructions: Instruction[], values: Values): Value[] {
  const mentions = new Map<Value, number>();
  const count = (method: Value, change: number): void =>
    void mentions.set(method, (mentions.get(method) ?? 0) + change);
  const seen = new Set<Value>();
  const visit = (value: Value): void => {
    if (hasTag(value, Tag.Pc) && isRoutine(targets[payloadOf(value)])) count(value, 1);
    if (seen.has(value) || !CONTAINERS.includes(values.kind(value))) return;
    seen.add(value);
    for (const part of values.words(value)) visit(part);
  };
  for (const { op, a, callee } of instructions) {
    if (op === Op.Push) visit(a);
    if (callee) count(callee.value, -1);
  }
  return [...mentions].flatMap(([method, uses]) => (uses > 0 ? method : []));
}

/** Leaves `Trait.Calls` only where there is something to guess. */
export function markCalls(code: Instruction[], hasCallees: boolean): void {
  for (const [pc, instruction] of code.entries()) {
    const { op, b, callee } = instruction;
    if (!hasCallees) instruction.traits &= ~Trait.Calls;
    if (callee && op === Op.Apply) instruction.traits |= Trait.NamesCallee;
    // In CXL the keys that follow a load name its cell, but the arguments of a call do not.
    if (hasCallees && op === Op.Load && b > 0 && code[pc + b].traits & Trait.Calls) instruction.b--;
  }
}
