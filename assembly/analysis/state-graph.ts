// The whole state graph with labelled edges, for the analyses that need it: liveness, behaviours and
// pictures. Nodes are numbered breadth first and each node's edges are sorted by actor, so with numbered
// threads the graph is the same on every run.

import { MAX_FAIR_HELPERS, MAX_FAIR_THREADS } from '../../isa/limits';
import { NO_ACTOR, OutcomeFlag, Register } from '../../isa/protocol';
import { Effect, effectOf } from '../machine/effects';
import { KeyIndex } from '../memory/key-index';
import { Vector } from '../memory/vector';
import { stateLog } from '../search/state-store';
import { Successors } from '../search/successors';
import { Val, Value } from '../values/value';
import { Graph } from './graph';

export class StateGraph {
  static graph: Graph = changetype<Graph>(0);
  static nodes: KeyIndex = changetype<KeyIndex>(0);
  /** For each node: whether only one thread may move from it. */
  static hasSoleMover: Vector<u8> = changetype<Vector<u8>>(0);
  /** For each edge. */
  static actors: Vector<u8> = changetype<Vector<u8>>(0);
  /** For each edge, if asked for: the optional list of what it prints. */
  static printed: Vector<u32> = changetype<Vector<u32>>(0);
  static hasTooManyThreads: bool = false;
}

let successors = changetype<Successors>(0);
let order = changetype<Vector<u64>>(0);
let keepsPrints = false;

export function beginStateGraph(withPrints: bool): void {
  successors = Successors.create(true);
  order = Vector.create<u64>();
  keepsPrints = withPrints;
  StateGraph.graph = Graph.create();
  StateGraph.nodes = KeyIndex.create();
  StateGraph.hasSoleMover = Vector.create<u8>();
  StateGraph.actors = Vector.create<u8>();
  StateGraph.printed = Vector.create<u32>();
  StateGraph.hasTooManyThreads = false;
  StateGraph.nodes.add(stateLog()[0]);
}

/** The program's threads take slots from the bottom and the modules' from the top. */
export function slotOf(context: Value): u32 {
  const ident = Val.word(context, Register.Ident);
  if (!ident) return NO_ACTOR;
  const number = Val.smallOf(ident);
  if (number >= MAX_FAIR_THREADS - MAX_FAIR_HELPERS || number < -MAX_FAIR_HELPERS) StateGraph.hasTooManyThreads = true;
  return number & (MAX_FAIR_THREADS - 1);
}

/** Fairness owes nothing to interrupts, nor to a drain other than of the oldest store. */
export function actorOf(mover: Value, outcomeFlags: u32): u32 {
  const slot = slotOf(mover);
  if (slot === NO_ACTOR || !(outcomeFlags & (OutcomeFlag.Drain | OutcomeFlag.Interrupt))) return slot;
  return outcomeFlags & OutcomeFlag.OldestDrain ? slot + MAX_FAIR_THREADS : NO_ACTOR;
}

const SLOT_SHIFT: u64 = 32;

/** Stores the edges of one more node. False once there is none. */
export function growStateGraph(): bool {
  const graph = StateGraph.graph;
  if (graph.size === StateGraph.nodes.size) return false;
  successors.clear();
  successors.expand(StateGraph.nodes.keys[graph.size]);
  order.clear();
  for (let i = 0; i < successors.keys.length; i++) {
    const entry = ((<u64>slotOf(successors.movers[i])) << SLOT_SHIFT) | i;
    let position = order.length;
    order.push(entry);
    for (; position > 0 && order[position - 1] > entry; position--) order[position] = order[position - 1];
    order[position] = entry;
  }
  for (let position = 0; position < order.length; position++) {
    const i = <i32>order[position];
    graph.targets.push(StateGraph.nodes.add(successors.keys[i]));
    StateGraph.actors.push(<u8>actorOf(successors.movers[i], successors.outcomeFlags[i]));
    if (keepsPrints) StateGraph.printed.push(effectOf(successors.effects[i], Effect.Printed));
  }
  StateGraph.hasSoleMover.push(successors.hasSoleMover ? 1 : 0);
  graph.finishNode();
  return true;
}
