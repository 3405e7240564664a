// The graph of a finished search, which all workers build. A state's node is its index in the log.
import { OutcomeFlag, Register, Tally } from '../../isa/protocol';
import { Effect, effectOf } from '../machine/effects';
import { onAttach } from '../memory/attach';
import { outgrowNumbers } from '../memory/bulk';
import { BulkVector } from '../memory/bulk-vector';
import { Hash } from '../memory/hash';
import { allocateLines } from '../memory/heap';
import { AtomicWord, Shared, tally } from '../memory/layout';
import { Vector } from '../memory/vector';
import { findSlots, locateTable, slotCount, stateLog } from '../search/state-store';
import { Successors } from '../search/successors';
import { Identities } from '../symmetry/identities';
import { Val, Value } from '../values/value';
import { Duty, NO_ACTOR, WAITING } from './duty';
import { Graph } from './graph';

/** States are looked up this many at a time, so that their cache misses overlap. */
const GROUP: u32 = 64;

@unmanaged
export class StateGraph {
  graph: Graph;
  /** For each slot of the state table, the node of the state in it. */
  nodeAtSlot: BulkVector<i32>;
  /** For each node: whether only one thread may move from it. */
  hasSoleMover: BulkVector<u8>;
  /** For each edge, one of these two: who takes it, or the optional list of what it prints. */
  actors: BulkVector<u16>;
  printed: BulkVector<u32>;
  /**
   * With actors and symmetry, for each edge: the `Permutation` that takes the state it leads to, to its representative.
   */
  permutations: BulkVector<u32>;
  keepsPrints: bool;

  @inline permutationOf(edge: i32): Value {
    return this.permutations.length > 0 ? this.permutations[edge] : 0;
  }

  @inline static get current(): StateGraph {
    return changetype<StateGraph>(AtomicWord.of(Shared.StateGraph).settled);
  }
}

let successors = changetype<Successors>(0);
/** The edges of a group: each is a mover's thread and an index into `successors`, for sorting. */
let order = changetype<Vector<u64>>(0);
let keys = changetype<Vector<u64>>(0);
let slots = changetype<Vector<u32>>(0);

onAttach((): void => {
  successors = Successors.create(true);
  order = Vector.create<u64>();
  keys = Vector.create<u64>();
  slots = Vector.create<u32>();
});

/** The search has counted the transitions, so there is room for every edge from the start. */
export function beginStateGraph(withPrints: bool): void {
  locateTable();
  if (max(tally(Tally.Transitions), <f64>max(slotCount(), 2 * stateLog().length)) > <f64>i32.MAX_VALUE)
    outgrowNumbers();
  const nodes = <i32>stateLog().length;
  const edges = <i32>tally(Tally.Transitions);
  const shared = changetype<StateGraph>(allocateLines(offsetof<StateGraph>()));
  shared.graph = Graph.withRoom(nodes, edges);
  shared.nodeAtSlot = BulkVector.sized<i32>(<i32>slotCount());
  shared.hasSoleMover = BulkVector.sized<u8>(nodes);
  shared.actors = BulkVector.sized<u16>(withPrints ? 0 : edges);
  shared.permutations = BulkVector.sized<u32>(withPrints || !Identities.exist ? 0 : edges);
  shared.printed = BulkVector.sized<u32>(withPrints ? edges : 0);
  shared.keepsPrints = withPrints;
  AtomicWord.of(Shared.StateGraph).value = changetype<u32>(shared);
  AtomicWord.of(Shared.EdgeCount).value = 0;
}

export function numberStates(from: u32, to: u32): void {
  for (let start = from; start < to; start += GROUP) {
    keys.clear();
    for (let node = start; node < min(start + GROUP, to); node++) keys.push(stateLog()[node]);
    findSlots(keys, slots);
    for (let i = 0; i < slots.length; i++) StateGraph.current.nodeAtSlot[slots[i]] = start + i;
  }
}

/** Fairness owes nothing to interrupts, nor to a drain other than of the oldest store. */
export function actorOf(mover: Value, outcomeFlags: u32): i32 {
  const isOwnStep = !(outcomeFlags & (OutcomeFlag.Drain | OutcomeFlag.Interrupt));
  if (!isOwnStep && !(outcomeFlags & OutcomeFlag.OldestDrain)) return NO_ACTOR;
  return Duty.ofActor(Val.word(mover, Register.Ident), !isOwnStep) | (outcomeFlags & OutcomeFlag.Held ? WAITING : 0);
}

/** Appends a node's edges to `order`. A step that changes nothing matters to fairness only. */
function gatherEdges(node: u32, keepsPrints: bool): void {
  const first = order.length;
  let i = successors.keys.length;
  successors.expand(stateLog()[node]);
  for (; i < successors.keys.length; i++) {
    if (keepsPrints && successors.outcomeFlags[i] & OutcomeFlag.Idle) continue;
    const entry = Hash.pair(i, keepsPrints ? 0 : actorOf(successors.movers[i], 0));
    let position = order.length;
    order.push(entry);
    for (; position > first && order[position - 1] > entry; position--) order[position] = order[position - 1];
    order[position] = entry;
  }
}

function connectGroup(from: u32, to: u32): void {
  const shared = StateGraph.current;
  successors.clear();
  order.clear();
  for (let node = from; node < to; node++) {
    const first = order.length;
    gatherEdges(node, shared.keepsPrints);
    shared.graph.setEdges(node, first, order.length);
    shared.hasSoleMover[node] = successors.hasSoleMover ? 1 : 0;
  }
  keys.clear();
  for (let i = 0; i < order.length; i++) keys.push(successors.keys[<i32>order[i]]);
  findSlots(keys, slots);

  const base = <i32>AtomicWord.of(Shared.EdgeCount).add(order.length);
  for (let node = from; node < to; node++) {
    shared.graph.setEdges(node, base + shared.graph.firstEdge(node), base + shared.graph.endEdge(node));
  }
  for (let i = 0; i < order.length; i++) shared.graph.targets[base + i] = shared.nodeAtSlot[slots[i]];
  for (let i = 0; i < order.length; i++) {
    const index = <i32>order[i];
    if (shared.keepsPrints) shared.printed[base + i] = effectOf(successors.effects[index], Effect.Printed);
    else shared.actors[base + i] = <u16>actorOf(successors.movers[index], successors.outcomeFlags[index]);
    if (shared.permutations.length > 0) shared.permutations[base + i] = successors.permutations[index];
  }
}

export function connectStates(from: u32, to: u32): void {
  for (let start = from; start < to; start += GROUP) connectGroup(start, min(start + GROUP, to));
}
