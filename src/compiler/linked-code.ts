// The code between a load-linked and its store-conditional. No fence is proposed there, because RISC-V and Arm then
// no longer promise that the store ever succeeds.

import { Op } from '../../isa/opcodes.js';
import type { Instruction, Program, Routine } from './program.js';

const isEnd = ({ op }: Instruction): boolean => op === Op.LoadLinked || op === Op.StoreConditional;

/** The methods that run either of the two, themselves or by a call. */
function linkingMethods(code: Instruction[]): Set<Routine> {
  const methods = new Set(code.filter(isEnd).map(({ method }) => method));
  for (const linking of methods)
    for (const { op, callee, method } of code) if (op === Op.Apply && callee === linking) methods.add(method);
  return methods;
}

/** Other calls are stepped over, so that a helper does not join the code around all its calls. */
function successorsIn(code: Instruction[]): number[][] {
  const linking = linkingMethods(code);
  return code.map(({ op, a, callee, method }, pc) => {
    if (op === Op.Jump) return [a];
    if (op === Op.JumpCond || op === Op.Cut) return [a, pc + 1];
    if (op === Op.Apply && callee && linking.has(callee)) return [callee.start];
    if (op !== Op.Return) return pc + 1 < code.length ? [pc + 1] : [];
    return code.flatMap((call, at) => (call.op === Op.Apply && call.callee === method ? at + 1 : []));
  });
}

/** The addresses that can run after a load-linked, up to and with the store-conditional that follows it. */
export function linkedCode({ code }: Program): Set<number> {
  const addressesOf = (wanted: Op): number[] => code.flatMap(({ op }, pc) => (op === wanted ? pc : []));
  const loads = addressesOf(Op.LoadLinked);
  if (loads.length === 0) return new Set();
  const next = successorsIn(code);
  const previous = new Map(loads.flatMap((load) => next[load].map((pc): [number, number[]] => [pc, []])));
  for (const [pc] of previous) {
    for (const target of isEnd(code[pc]) ? [] : next[pc]) previous.set(target, [...(previous.get(target) ?? []), pc]);
  }
  const linked = new Set(addressesOf(Op.StoreConditional).filter((pc) => previous.has(pc)));
  for (const pc of linked) for (const source of previous.get(pc) ?? []) linked.add(source);
  const linking = linkingMethods(code);
  for (const pc of linked) {
    const { op, callee } = code[pc];
    if (op !== Op.Apply || !callee || linking.has(callee)) continue;
    for (let inner = callee.start; inner < callee.end; inner++) linked.add(inner);
  }
  return linked;
}
