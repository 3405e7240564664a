// Lassos under weak fairness. A component holds a fair execution if every actor either takes a step in it
// or is unable to in one of its states: a cycle through all of it then gives each its due.

import { NO_ACTOR } from '../../isa/protocol';
import { pollSometimes } from '../memory/host';
import { Vector } from '../memory/vector';
import { Components } from './components';
import { Obligations } from './obligations';
import { StateGraph } from './state-graph';

const ALL_ACTORS: u64 = u64.MAX_VALUE;
/** The goals of a walk, other than a node. */
const FAIR_COMPONENT = -1;
const ANYTHING_OWED = -2;

/** The lasso found last: for each edge, the state graph's node that it leads to, and its actor. */
export class Lasso {
  static nodes: Vector<i32> = changetype<Vector<i32>>(0);
  static actors: Vector<u8> = changetype<Vector<u8>>(0);
  /** The number of edges before the cycle. */
  static prefix: i32 = 0;
}

let components = changetype<Components>(0);
let fairComponents = changetype<Vector<u8>>(0);
let arrivals = changetype<Vector<i32>>(0);
let parents = changetype<Vector<i32>>(0);
let queue = changetype<Vector<i32>>(0);
let staying: u32 = 0;

/** What a cycle has yet to do: give these actors their due, and see these obligations met. */
let owedActors: u64 = 0;
let owedObligations: u32 = 0;

export function beginFairCycles(): void {
  components = Components.create();
  fairComponents = Vector.create<u8>();
  arrivals = Vector.create<i32>();
  parents = Vector.create<i32>();
  queue = Vector.create<i32>();
  Lasso.nodes = Vector.create<i32>();
  Lasso.actors = Vector.create<u8>();
}

function stays(node: i32): bool {
  return (Obligations.pending[node] & staying) === staying;
}

function staysPending(from: i32, to: i32): bool {
  return stays(from) && stays(to);
}

function actorOfEdge(node: i32, edge: i32): u8 {
  return StateGraph.current.actors[
    StateGraph.current.graph.firstEdge(Obligations.stateOf(node)) + edge - Obligations.graph.firstEdge(node)
  ];
}

function actorBit(node: i32, edge: i32): u64 {
  const actor = actorOfEdge(node, edge);
  return actor === NO_ACTOR ? 0 : (<u64>1) << actor;
}

function isOpen(node: i32): bool {
  return !StateGraph.current.hasSoleMover[Obligations.stateOf(node)];
}

/** The actors that cannot move. While one thread has the machine to itself, the others only wait their turn. */
function unable(node: i32): u64 {
  if (!isOpen(node)) return 0;
  let able: u64 = 0;
  for (let edge = Obligations.graph.firstEdge(node); edge < Obligations.graph.endEdge(node); edge++)
    able |= actorBit(node, edge);
  return ~able;
}

function visit(node: i32): void {
  pollSometimes();
  owedActors &= ~unable(node);
  owedObligations &= Obligations.pending[node];
}

function owedWithin(component: i32): u64 {
  for (let i = components.firstMember(component); i < components.endMember(component); i++) {
    if (isOpen(components.members[i])) return ALL_ACTORS;
  }
  return 0;
}

/** Whether a component holds a fair execution that keeps meeting the obligations in `recurring`. */
function isFair(component: i32, recurring: u32): bool {
  const graph = Obligations.graph;
  let isEndless = false;
  owedActors = owedWithin(component);
  owedObligations = recurring;
  for (let i = components.firstMember(component); i < components.endMember(component); i++) {
    const node = components.members[i];
    visit(node);
    // An execution that has ended stays in its last state.
    if (graph.firstEdge(node) === graph.endEdge(node)) isEndless = true;
    for (let edge = graph.firstEdge(node); edge < graph.endEdge(node); edge++) {
      if (components.of(graph.targets[edge]) !== component) continue;
      owedActors &= ~actorBit(node, edge);
      isEndless = true;
    }
  }
  return isEndless && !owedActors && !owedObligations;
}

function appendPath(start: i32, lastNode: i32, lastEdge: i32): void {
  queue.clear();
  for (let node = lastNode; node !== start; node = parents[node] - 1) queue.push(node);
  for (let from = start; from !== -1; ) {
    const to = queue.length ? queue.pop() : -1;
    const edge = to === -1 ? lastEdge : arrivals[to];
    const target = Obligations.graph.targets[edge];
    Lasso.nodes.push(Obligations.stateOf(target));
    Lasso.actors.push(actorOfEdge(from, edge));
    owedActors &= ~actorBit(from, edge);
    visit(target);
    from = to;
  }
}

function arrives(node: i32, edge: i32, goal: i32): bool {
  const target = Obligations.graph.targets[edge];
  if (goal === FAIR_COMPONENT) return fairComponents[components.of(target)] !== 0;
  if (goal !== ANYTHING_OWED) return target === goal;
  return (
    (owedActors & (actorBit(node, edge) | unable(target))) !== 0 ||
    (owedObligations & ~Obligations.pending[target]) !== 0
  );
}

/** Appends a shortest path of one edge or more to a goal, and returns its end. A cycle's paths stay in its component. */
function walk(start: i32, goal: i32): i32 {
  const graph = Obligations.graph;
  parents.zero(graph.size);
  queue.clear();
  queue.push(start);
  parents[start] = start + 1;
  for (let head = 0; head < queue.length; head++) {
    pollSometimes();
    const node = queue[head];
    for (let edge = graph.firstEdge(node); edge < graph.endEdge(node); edge++) {
      const target = graph.targets[edge];
      if (goal !== FAIR_COMPONENT && components.of(target) !== components.of(start)) continue;
      if (arrives(node, edge, goal)) {
        appendPath(start, node, edge);
        return target;
      }
      if (parents[target]) continue;
      parents[target] = node + 1;
      arrivals[target] = edge;
      queue.push(target);
    }
  }
  return start;
}

/** Nothing is pending in the initial state, so the prefix has an edge at least. */
function buildLasso(recurring: u32): void {
  arrivals.zero(Obligations.graph.size);
  Lasso.nodes.clear();
  Lasso.actors.clear();
  const entry = walk(0, FAIR_COMPONENT);
  Lasso.prefix = Lasso.nodes.length;
  owedActors = owedWithin(components.of(entry));
  owedObligations = recurring;
  visit(entry);
  let node = entry;
  while (owedActors || owedObligations) node = walk(node, ANYTHING_OWED);
  if (node !== entry || Lasso.nodes.length === Lasso.prefix) walk(node, entry);
}

/**
 * Finds the components with a fair execution in which the obligations in `forEver` are pending for good, and
 * each of those in `recurring` is met again and again. Returns whether there is any.
 */
export function findFairComponents(forEver: u32, recurring: u32): bool {
  staying = forEver;
  components.find(Obligations.graph, staysPending);
  fairComponents.zero(components.count);
  let isFound = false;
  for (let component = 0; component < components.count; component++) {
    if (!stays(components.members[components.firstMember(component)]) || !isFair(component, recurring)) continue;
    fairComponents[component] = 1;
    isFound = true;
  }
  return isFound;
}

export function isInFairComponent(node: i32): bool {
  return fairComponents[components.of(node)] !== 0;
}

/** As `findFairComponents`, and fills in `Lasso` if there is one. */
export function findLasso(forEver: u32, recurring: u32): bool {
  if (!findFairComponents(forEver, recurring)) return false;
  buildLasso(recurring);
  return true;
}
