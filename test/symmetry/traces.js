// Holds a trace against the naive machine, by the oracle's own rules for each verdict.

import { Explorer } from '../oracle/explorer.js';
import { confirms, replay } from '../oracle/traces.js';
import { Fault } from '../oracle/values.js';
import { ExpressionMachine } from './machine.js';

/** Undefined if the claim cannot be evaluated. */
function truthOf(machine, state, claim) {
  try {
    return machine.satisfies(state, claim);
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

class TraceExplorer extends Explorer {
  /** A thread that waits for a `go` has not ended. */
  isStuck(component) {
    return super.isStuck(component) || component[0].state.threads.some((one) => one && !one.eternal);
  }

  breaks(text, state) {
    return text !== undefined && truthOf(this.machine, state, { text }) !== true;
  }
}

/** Each value of each `for`, as a property of the oracle's. */
function instancesOf(machine, { premise, goal, range, condition }) {
  const conditions = condition ? instancesOf(machine, condition) : [];
  return (range ? machine.valuesOf(range) : [undefined]).map((i) => ({
    premise: { text: premise, i },
    goal: { text: goal, i },
    conditions,
  }));
}

/** Whether the trace ends where a side of some property cannot be evaluated. */
function showsFaultyProperty(machine, properties, { trace }) {
  const steps = replay(machine, trace);
  const sides = properties.flatMap((one) => [one, ...one.conditions]).flatMap(({ premise, goal }) => [premise, goal]);
  const end = steps?.at(-1)?.state ?? machine.start;
  return steps !== undefined && sides.some((side) => truthOf(machine, end, side) === undefined);
}

/** Whether the trace is an execution that shows the verdict. A lasso must break the very property that is said to fail. */
export function showsVerdict(program, result) {
  const machine = new ExpressionMachine(program, result.trace.turns[0].moves.slice(1));
  const all = program.properties.flatMap((one) => instancesOf(machine, one));
  if (result.verdict === 'safety' && result.issue.sourceLine?.includes('~>'))
    return showsFaultyProperty(machine, all, result);
  const failed = result.properties?.findIndex(({ status }) => status === 'fails');
  const properties = all.filter((_, i) => i === failed);
  const explorer = new TraceExplorer({ ...program, methods: {}, threads: [], properties: [] });
  // The oracle knows a broken claim by its message, and a claim that cannot be evaluated has another.
  const claim = result.issue.sourceLine?.match(/^(invariant|finally) /)?.[1];
  const issue = claim ? { message: claim } : result.issue;
  return confirms(Object.assign(explorer, { machine, program: { ...program, properties } }), { ...result, issue });
}
