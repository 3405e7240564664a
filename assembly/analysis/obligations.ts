// An obligation, "premise leads to goal", is pending from a state that raises it until one that meets it. Assumptions and
// conditions are obligations that an execution must keep, or break, to count. This is the product of the state graph with
// the set of those that are pending.

import { Fault } from '../../isa/faults';
import { Finding } from '../../isa/protocol';
import { Badge } from '../machine/context';
import { BulkVector } from '../memory/bulk-vector';
import { Hash } from '../memory/hash';
import { pollSometimes } from '../memory/host';
import { KeyIndex } from '../memory/key-index';
import { Vector } from '../memory/vector';
import { record } from '../search/findings';
import { State } from '../search/state';
import { stateLog } from '../search/state-store';
import { evaluate, findingFor } from '../search/successors';
import { pushWordsOf, scratch } from '../values/intern';
import { Val, Value } from '../values/value';
import { Duty, sealDuties } from './duty';
import { Graph } from './graph';
import { StateGraph } from './state-graph';

/** What a state does to an obligation. */
export enum Mark {
  Raises = 1,
  LeavesUnmet = 2,
  Opens = Raises | LeavesUnmet,
}

export class Obligations {
  /** The state graph itself if nothing is tracked. A node's edges are those of its state, in order. */
  static graph: Graph = changetype<Graph>(0);
  /** Pairs of a state's node and a list of the duties that are pending; empty if nothing is tracked. */
  static product: KeyIndex = changetype<KeyIndex>(0);

  @inline static stateOf(node: i32): i32 {
    return Obligations.product.size ? <i32>Obligations.product.keys[node] : node;
  }

  @inline static pendingAt(node: i32): Value {
    return Obligations.product.size ? <Value>(Obligations.product.keys[node] >> 32) : 0;
  }

  @inline static stateEdge(node: i32, edge: i32): i32 {
    if (!Obligations.product.size) return edge;
    return StateGraph.current.graph.firstEdge(Obligations.stateOf(node)) + edge - Obligations.graph.firstEdge(node);
  }
}

let productGraph = changetype<Graph>(0);
/** The obligations that have been defined, and the `Mark`s of each, by state. */
let duties = changetype<KeyIndex>(0);
let marks = changetype<Vector<BulkVector<u8>>>(0);
/** For each state, a list of the tracked obligations that it opens. */
let opened = changetype<BulkVector<u32>>(0);

export function beginObligations(): void {
  productGraph = Graph.create();
  Obligations.graph = StateGraph.current.graph;
  Obligations.product = KeyIndex.create();
  duties = KeyIndex.create();
  marks = Vector.create<BulkVector<u8>>();
  opened = BulkVector.create<u32>();
}

function holds(key: u64, predicate: Value): bool {
  const fault = evaluate(key, predicate);
  if (fault !== Fault.None && fault !== Fault.PredicateFalse) record(findingFor(fault, Finding.BrokenPredicate), key);
  return fault === Fault.None;
}

/** Predicates are not asked while a thread is choosing, so folding choices cannot change their story. */
export function markOf(state: i32, premise: Value, goal: Value): u8 {
  pollSometimes();
  const key = stateLog()[state];
  if (State.badges(key) & Badge.Exclusive) return <u8>Mark.LeavesUnmet;
  return <u8>((holds(key, premise) ? Mark.Raises : 0) | (holds(key, goal) ? 0 : Mark.LeavesUnmet));
}

export function dutyOf(number: i32, bound: Value): i32 {
  return Duty.ofObligation(number, bound);
}

/** Defines a new duty, and returns whether its premise ever holds. */
export function defineObligation(duty: i32, premise: Value, goal: Value): bool {
  const own = BulkVector.sized<u8>(StateGraph.current.graph.size);
  duties.add(duty);
  marks.push(own);
  let all = 0;
  for (let state = 0; state < own.length; state++) {
    own[state] = markOf(state, premise, goal);
    all |= own[state];
  }
  return (all & Mark.Raises) !== 0;
}

function marksOf(duty: i32): BulkVector<u8> {
  return marks[duties.add(duty)];
}

function listOpened(tracked: Value): void {
  opened.zero(StateGraph.current.graph.size);
  for (let i = 0; i < Val.length(tracked); i++) {
    const own = marksOf(Duty.at(tracked, i));
    for (let state = 0; state < opened.length; state++) {
      if (own[state] !== Mark.Opens) continue;
      pollSometimes();
      const start = scratch.length;
      pushWordsOf(opened[state]);
      scratch.push(Val.word(tracked, i));
      opened[state] = sealDuties(start);
    }
  }
}

function pendingAfter(pending: Value, edge: i32): Value {
  const target = StateGraph.current.graph.targets[edge];
  if (!pending) return opened[target];
  const start = scratch.length;
  for (let i = 0; i < Val.length(pending); i++) {
    const duty = Duty.renamed(Duty.at(pending, i), StateGraph.current.permutationOf(edge));
    if (!Duty.isIn(opened[target], duty) && marksOf(duty)[target] & Mark.LeavesUnmet) scratch.push(Val.small(duty));
  }
  if (scratch.length === start) return opened[target];
  pushWordsOf(opened[target]);
  return sealDuties(start);
}

/** Builds the product with an optional list of duties, which has all of a class or none. */
export function trackObligations(tracked: Value): void {
  const states = StateGraph.current.graph;
  const product = Obligations.product;
  Obligations.graph = tracked ? productGraph : states;
  productGraph.clear();
  product.clear();
  if (!tracked) return;
  listOpened(tracked);
  product.add(0);
  for (let node = 0; node < product.size; node++) {
    pollSometimes();
    const state = Obligations.stateOf(node);
    for (let edge = states.firstEdge(state); edge < states.endEdge(state); edge++) {
      const pending = pendingAfter(Obligations.pendingAt(node), edge);
      productGraph.targets.push(product.add(Hash.pair(states.targets[edge], pending)));
    }
    productGraph.finishNode();
  }
}
