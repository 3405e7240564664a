// The places where a program speaks of all threads at once: choices, comprehensions whose order cannot matter, and
// properties with a `for`. Their constants can be identities too.

import { INTEGER_BOUND } from '../../../isa/identities.js';
import { Op, Operator, THREAD_LOCAL_SLOT, Trait, UP_TO_MARK } from '../../../isa/opcodes.js';
import { Kind } from '../../../isa/values.js';
import type { Instruction, Obligation, Program } from '../../compiler/program.js';
import { isSmall, smallOf, type Values } from '../core/values.js';

const AGGREGATES = [Operator.Any, Operator.All, Operator.Sum, Operator.Min, Operator.Max];
const REGISTER_OPS = [Op.Choose, Op.Trap, Op.SetIntLevel, Op.LoadLinked, Op.Save];

/** Constants that the code pushes, which together range over a set of integers. */
export interface Quantifier {
  site: string;
  integers: number[];
  pushes: number[];
  /** For a property: its bindings. */
  obligations: Obligation[];
}

function showsOrder({ op, a }: Instruction): boolean {
  return REGISTER_OPS.includes(op) || ((op === Op.StoreVar || op === Op.DelVar) && a === THREAD_LOCAL_SLOT);
}

/** Gives out `Trait.AnyOrder` and `Trait.ShowsOrder`. */
export function markOrderFreeLoops(code: Instruction[]): void {
  const open: Instruction[][] = [];
  for (const [pc, instruction] of code.entries()) {
    const { op, a } = instruction;
    if (op === Op.Mark) open.push([]);
    if (op === Op.Iterate) open.at(-1)?.push(instruction);
    if ((op !== Op.Tuple && op !== Op.Set && op !== Op.Dict) || a !== UP_TO_MARK) continue;
    const loops = open.pop() ?? [];
    const consumer =
      op === Op.Tuple && code[pc + 1].op === Op.Nary && code[pc + 1].b === 1 ? code[pc + 1].a : undefined;
    const isAggregated = consumer !== undefined && AGGREGATES.includes(consumer);
    if (isAggregated) instruction.traits |= Trait.AnyOrder;
    if (op === Op.Set || isAggregated || consumer === Operator.Len)
      for (const loop of loops) loop.traits |= Trait.AnyOrder;
  }
  if (code.some(({ traits }) => traits & Trait.AnyOrder))
    for (const instruction of code.filter(showsOrder)) instruction.traits |= Trait.ShowsOrder;
}

function ranges({ code, main }: Program, values: Values): Quantifier[] {
  return code.flatMap(({ op, traits, method }, pc) => {
    const ignoresOrder = op === Op.Choose || (op === Op.Iterate && traits & Trait.AnyOrder);
    if (!ignoresOrder || method === main) return [];
    const push = code[pc - 1];
    if (push.op !== Op.Push || values.kind(push.a) !== Kind.Set) return [];
    const elements = values.words(push.a, INTEGER_BOUND + 1);
    if (elements.length > INTEGER_BOUND || !elements.every(isSmall)) return [];
    return { site: `range ${pc}`, integers: elements.map(smallOf), pushes: [pc - 1], obligations: [] };
  });
}

/** The instructions that push each binding's value, if the bindings' predicates differ in nothing else. */
function boundPushes(code: Instruction[], obligations: Obligation[], side: 'premise' | 'goal'): number[] | undefined {
  const methods = obligations.map((obligation) => obligation[side]);
  const length = methods[0].end - methods[0].start;
  if (methods.some(({ start, end }) => end - start !== length)) return undefined;
  const pushes: number[] = [];
  for (let offset = 0; offset < length; offset++) {
    const forms = methods.map(({ start }) => {
      const { op, a, b, c } = code[start + offset];
      return `${op} ${op === Op.Jump || op === Op.JumpCond || op === Op.Cut ? a - start : a} ${b} ${c}`;
    });
    if (forms.every((form) => form === forms[0])) continue;
    if (forms.some((form, i) => form !== `${Op.Push} ${obligations[i].bound} 0 0`)) return undefined;
    pushes.push(...methods.map(({ start }) => start + offset));
  }
  return pushes;
}

function bindings({ code, properties }: Program): Quantifier[] {
  // An execution can break an assumption's condition for good, and only a claim is followed through renamings that way.
  const all = properties.flatMap(({ conditions, claims, isAssumed }) =>
    isAssumed ? claims : [...conditions, ...claims],
  );
  return [...new Set(all.map(({ at }) => at))].flatMap((at, number) => {
    const obligations = all.filter((obligation) => obligation.at === at);
    const integers = obligations.flatMap(({ bound }) => (bound !== undefined && isSmall(bound) ? smallOf(bound) : []));
    if (new Set(integers).size < obligations.length) return [];
    const [premise, goal] = [boundPushes(code, obligations, 'premise'), boundPushes(code, obligations, 'goal')];
    const pushes = premise && goal ? [...premise, ...goal] : [];
    return pushes.length > 0 ? { site: `property ${number}`, integers, pushes, obligations } : [];
  });
}

export const findQuantifiers = (program: Program, values: Values): Quantifier[] => [
  ...ranges(program, values),
  ...bindings(program),
];
