// The state graph of a small program, walked again by replay so that its threads have names.

import { FIRST_LIMIT } from '../../isa/faults.js';
import { Finding, ListName } from '../../isa/protocol.js';
import type { StateKey } from '../engine/core/exports.js';
import type { Configuration } from '../engine/loading/machine.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { count } from '../frontend/common/numbers.js';
import type { SearchStep } from '../trace/replayer.js';
import { splitSteps } from '../trace/schedule.js';
import type { TraceEvent } from '../trace/trace.js';
import type { CheckResult } from './result.js';
import type { Run } from './run.js';

const MAX_DRAWN_STATES = 400;

export interface StateEdge {
  /** Absent if the step fails. */
  to?: StateNode;
  position: number;
  events: TraceEvent[];
}

export interface StateNode {
  configuration: Configuration;
  level: number;
  edges: Map<string, StateEdge>;
  isBad: boolean;
  number: number;
}

function witnesses({ machine: { core } }: Run): Set<StateKey> {
  // The findings from `BusyWait` on do not list bad states.
  const findings = Array.from({ length: Finding.BusyWait }, (_, finding) => ListName.FirstFinding + finding);
  return new Set(
    findings.flatMap((list) =>
      Array.from({ length: core.wasm.listLength(list) }, (_, i) => core.wasm.listItem(list, i)),
    ),
  );
}

function eventsOf({ replayer, narrator }: Run, start: Configuration, step: SearchStep): TraceEvent[] {
  // A step that runs into a limit can be millions of moves long.
  const moves = step.fault >= FIRST_LIMIT ? [] : splitSteps(replayer, start, [step]).flat();
  return narrator.perform({ start, moves }).flatMap((made) => narrator.events(made));
}

/** Walks the levels that the search expanded, with threads under the names that a trace would give them. */
function walk(run: Run, result: CheckResult): StateNode[] {
  const { replayer, machine } = run;
  const bad = witnesses(run);
  const isBusy = (configuration: Configuration): boolean =>
    result.verdict === 'busy-waiting' && replayer.busyWaiter(configuration) >= 0;
  const nodes = new Map<StateKey, StateNode>();
  const nodeFor = (configuration: Configuration, level: number): StateNode => {
    const key = replayer.keyOf(configuration);
    const node = nodes.get(key) ?? {
      configuration,
      level,
      edges: new Map(),
      isBad: bad.has(key) || isBusy(configuration),
      number: nodes.size,
    };
    nodes.set(key, node);
    return node;
  };
  nodeFor(machine.initial, 0);
  for (const node of nodes.values()) {
    if (node.level >= run.search.depth) continue;
    for (const position of replayer.searchMovers(node.configuration)) {
      for (const step of replayer.stepsOf(node.configuration, position)) {
        const to = step.after && nodeFor(step.after, node.level + 1);
        const key = `${position} ${to?.number}`;
        if (!node.edges.has(key))
          node.edges.set(key, { to, position, events: eventsOf(run, node.configuration, step) });
      }
    }
  }
  return [...nodes.values()];
}

/** Adds the states from which no execution ends well. */
function markDoomed(run: Run, nodes: StateNode[]): void {
  const good = new Set(nodes.filter((node) => run.replayer.hasEnded(node.configuration) && !node.isBad));
  for (let size = -1; size !== good.size; ) {
    size = good.size;
    for (const node of nodes) if ([...node.edges.values()].some(({ to }) => to && good.has(to))) good.add(node);
  }
  for (const node of nodes) node.isBad ||= !good.has(node);
}

/** `cycle` has the configurations of a lasso's cycle, which count as bad. */
export function walkStateGraph(run: Run, result: CheckResult, cycle: Configuration[]): StateNode[] {
  if (result.verdict === 'incomplete') throw new InputError('limit', 'no graph is drawn: the search was cut short');
  if (result.states > MAX_DRAWN_STATES) {
    const message = `no graph is drawn: the program has ${count(result.states)} states, and more than ${MAX_DRAWN_STATES} cannot be read`;
    throw new InputError('limit', message, undefined, 'Make it smaller with -c, or try --reduce.');
  }
  const nodes = walk(run, result);
  if (result.verdict === 'non-terminating' && run.search.isComplete && !run.options.blocking) markDoomed(run, nodes);
  const inCycle = new Set(cycle.map((configuration) => run.replayer.keyOf(configuration)));
  for (const node of nodes) node.isBad ||= inCycle.has(run.replayer.keyOf(node.configuration));
  return nodes;
}
