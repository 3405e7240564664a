// The graph on which fair cycles are sought. Each node says which obligations are pending in it: "P has
// happened and Q has not yet", or "this thread is inside the method". A property fails if a fair
// execution leaves its obligation pending for ever.

import { Fault } from '../../isa/faults';
import { Finding, NO_ACTOR } from '../../isa/protocol';
import { Badge, Context } from '../machine/context';
import { Hash } from '../memory/hash';
import { pollSometimes } from '../memory/host';
import { KeyIndex } from '../memory/key-index';
import { Vector } from '../memory/vector';
import { record } from '../search/findings';
import { State, unpackBag } from '../search/state';
import { stateLog } from '../search/state-store';
import { evaluate, findingFor } from '../search/successors';
import { Value } from '../values/value';
import { Graph } from './graph';
import { StateGraph, slotOf } from './state-graph';

export class Obligations {
  /** Either the state graph, or its product with the obligations. A node's edges are those of its state, in order. */
  static graph: Graph = changetype<Graph>(0);
  static pending: Vector<u32> = changetype<Vector<u32>>(0);
  /** Pairs of a state's node and its pending bits; empty when the graph is the state graph itself. */
  static product: KeyIndex = changetype<KeyIndex>(0);

  @inline static stateOf(node: i32): i32 {
    return Obligations.product.size ? <i32>Obligations.product.keys[node] : node;
  }
}

let productGraph = changetype<Graph>(0);
/** For each state: the obligations that it raises, and those that it meets. */
let raised = changetype<Vector<u32>>(0);
let met = changetype<Vector<u32>>(0);
let waiting = changetype<Vector<u32>>(0);

export function beginObligations(): void {
  productGraph = Graph.create();
  Obligations.pending = Vector.create<u32>();
  Obligations.product = KeyIndex.create();
  raised = Vector.create<u32>();
  met = Vector.create<u32>();
  raised.zero(StateGraph.current.graph.size);
  met.zero(StateGraph.current.graph.size);
}

function define(node: i32, bit: u32, raises: bool, meets: bool): void {
  pollSometimes();
  raised[node] = (raised[node] & ~(1 << bit)) | ((<u32>raises) << bit);
  met[node] = (met[node] & ~(1 << bit)) | ((<u32>meets) << bit);
}

export function isRaisedIn(state: i32, bit: u32): bool {
  return (raised[state] & (1 << bit)) !== 0;
}

/** Notes which threads are inside the watched method in each state, and returns the slots of all that ever are. */
export function waitingSlots(): u32 {
  const bag = Vector.create<u32>();
  let everWaiting: u32 = 0;
  waiting = Vector.create<u32>();
  waiting.zero(StateGraph.current.graph.size);
  for (let node = 0; node < StateGraph.current.graph.size; node++) {
    unpackBag(stateLog()[node], bag);
    for (let i = 0; i < bag.length; i++) {
      if (Context.of(bag[i]).badges & Badge.Waiting && slotOf(bag[i]) !== NO_ACTOR)
        waiting[node] |= 1 << slotOf(bag[i]);
    }
    everWaiting |= waiting[node];
  }
  return everWaiting;
}

/** Makes obligation `bit` stand for "this thread leaves the watched method". */
export function defineWaiting(bit: u32, slot: u32): void {
  for (let node = 0; node < StateGraph.current.graph.size; node++) {
    const isInside = (waiting[node] & (1 << slot)) !== 0;
    define(node, bit, isInside, !isInside);
  }
}

function holds(key: u64, predicate: Value): bool {
  const fault = evaluate(key, predicate);
  if (fault !== Fault.None && fault !== Fault.PredicateFalse) record(findingFor(fault, Finding.BrokenPredicate), key);
  return fault === Fault.None;
}

/**
 * Makes obligation `bit` stand for "premise leads to goal", and returns whether the premise ever holds.
 * Predicates are not asked while a thread is choosing, so folding choices cannot change their story.
 */
export function defineObligation(bit: u32, premise: Value, goal: Value): bool {
  let premiseReached = false;
  for (let node = 0; node < StateGraph.current.graph.size; node++) {
    const key = stateLog()[node];
    const isSettled = !(State.badges(key) & Badge.Exclusive);
    const raises = isSettled && holds(key, premise);
    const meets = isSettled && holds(key, goal);
    define(node, bit, raises, meets);
    if (raises) premiseReached = true;
  }
  return premiseReached;
}

/** Builds the product with the obligations in `mask`, unless each state alone tells whether they are pending. */
export function trackObligations(mask: u32, isMemoryless: bool): void {
  const states = StateGraph.current.graph;
  const product = Obligations.product;
  Obligations.graph = isMemoryless ? states : productGraph;
  productGraph.clear();
  product.clear();
  Obligations.pending.clear();
  if (isMemoryless) {
    for (let node = 0; node < states.size; node++) Obligations.pending.push(raised[node] & mask);
    return;
  }
  product.add(0);
  for (let node = 0; node < product.size; node++) {
    pollSometimes();
    const state = <i32>product.keys[node];
    const pending = <u32>(product.keys[node] >> 32);
    Obligations.pending.push(pending);
    for (let edge = states.firstEdge(state); edge < states.endEdge(state); edge++) {
      const target = states.targets[edge];
      productGraph.targets.push(product.add(Hash.pair(target, (pending | raised[target]) & ~met[target] & mask)));
    }
    productGraph.finishNode();
  }
}
