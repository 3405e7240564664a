// A fair execution that breaks the claim, as a prefix and a cycle of real states. Under symmetry a cycle of
// representatives may end with the threads in each other's places, and is then gone round until they are back.

import { BulkVector } from '../memory/bulk-vector';
import { Hash } from '../memory/hash';
import { pollSometimes } from '../memory/host';
import { KeyIndex } from '../memory/key-index';
import { Vector } from '../memory/vector';
import { State, unpackBag } from '../search/state';
import { stateLog } from '../search/state-store';
import { Identities } from '../symmetry/identities';
import { Permutation } from '../symmetry/permutation';
import { renameState } from '../symmetry/renaming';
import { scratch } from '../values/intern';
import { Val, Value } from '../values/value';
import { Claim } from './claim';
import { Duty, sealDuties } from './duty';
import { Fairness, isInFairComponent, openNodeIn } from './fair-cycles';
import { Mark } from './obligations';

/** What a walk looks for. It carries a token: whether the claim is pending, or a duty by its name at each node. */
enum Goal {
  FairComponent,
  OpenNode,
  Due,
  Entry,
}

/** The lasso found last: for each edge, the state that it leads to, with the threads' real names, and its actor. */
export class Lasso {
  static states: Vector<u64> = changetype<Vector<u64>>(0);
  static actors: Vector<i32> = changetype<Vector<i32>>(0);
  /** The number of edges before the cycle. */
  static prefix: i32 = 0;
}

/** Where the lasso has come to, and the real names of the members there. */
let here = 0;
let names: Value = 0;
let entry = 0;
let edges = changetype<Vector<i32>>(0);
/** The pairs of a node and a token that a walk has reached, each with the pair before it and the edge from there. */
let reached = changetype<KeyIndex>(0);
let arrivals = changetype<BulkVector<u64>>(0);
let path = changetype<Vector<i32>>(0);
let bag = changetype<Vector<u32>>(0);
let images = changetype<Vector<u32>>(0);

function begin(): void {
  Lasso.states = Vector.create<u64>();
  Lasso.actors = Vector.create<i32>();
  edges = Vector.create<i32>();
  reached = KeyIndex.create();
  arrivals = BulkVector.create<u64>();
  path = Vector.create<i32>();
  bag = Vector.create<u32>();
  images = Vector.create<u32>();
  here = Claim.subject;
  names = 0;
}

function realState(): u64 {
  const key = stateLog()[Fairness.graph.stateOf(here)];
  if (!names) return key;
  images.clear();
  for (let member = 0; member < Identities.count; member++) images.push(Permutation.image(names, member));
  unpackBag(key, bag);
  return renameState(State.world(key), bag, images.words);
}

function realObligations(): Value {
  const pending = Fairness.graph.obligationsAt(here);
  const start = scratch.length;
  for (let i = 0; i < Val.optionalLength(pending); i++)
    scratch.push(Val.small(Duty.renamed(Duty.at(pending, i), names)));
  return sealDuties(start);
}

function take(edge: i32): void {
  const graph = Fairness.graph;
  pollSometimes();
  edges.push(edge);
  Fairness.ledger.take(here, edge, names);
  Lasso.actors.push(Duty.renamed(graph.actorOf(here, edge), names));
  names = Permutation.carry(names, graph.permutationOf(here, edge));
  here = graph.follow(here, edge);
  Fairness.ledger.visit(here, names);
  Lasso.states.push(realState());
}

function getsDueAt(node: i32, duty: i32): bool {
  const graph = Fairness.graph;
  if (!Duty.isActor(duty)) return !Duty.isIn(graph.obligationsAt(node), duty);
  for (let edge = graph.firstEdge(node); edge < graph.endEdge(node); edge++) {
    if (graph.actorOf(node, edge) === duty) return false;
  }
  return graph.isOpen(node);
}

function tokenAfter(goal: Goal, token: i32, node: i32, edge: i32): i32 {
  const graph = Fairness.graph;
  if (goal === Goal.Due) return Duty.renamed(token, graph.permutationOf(node, edge));
  const mark = graph.markAt(graph.follow(node, edge));
  return <i32>(goal === Goal.FairComponent && (mark | token) === Mark.Opens) * Mark.Raises;
}

function isGoal(goal: Goal, node: i32, token: i32): bool {
  if (goal === Goal.FairComponent) return token !== 0 && isInFairComponent(node);
  if (goal === Goal.Due) return getsDueAt(node, token);
  return goal === Goal.Entry ? node === entry : Fairness.graph.isOpen(node);
}

function takePath(last: i32, lastEdge: i32, sources: i32): void {
  path.push(lastEdge);
  for (let pair = last; pair >= sources; pair = <i32>arrivals[pair]) path.push(<i32>(arrivals[pair] >> 32));
  while (path.length > 0) take(path.pop());
}

/** Takes a shortest path of one edge or more to a goal, if there is one. A cycle's paths stay in its component. */
function walk(goal: Goal): void {
  const graph = Fairness.graph;
  const components = Fairness.components;
  const owed = Fairness.ledger.owed;
  reached.clear();
  if (goal !== Goal.Due) reached.add(here);
  else
    for (let i = 0; i < owed.length; i++)
      reached.add(Hash.pair(here, Duty.renamed(owed[i], Permutation.inverse(names))));
  const sources = reached.size;
  arrivals.resize(sources);
  for (let pair = 0; pair < reached.size; pair++) {
    pollSometimes();
    const node = <i32>reached.keys[pair];
    const token = <i32>(reached.keys[pair] >> 32);
    for (let edge = graph.firstEdge(node); edge < graph.endEdge(node); edge++) {
      const target = graph.follow(node, edge);
      if (goal !== Goal.FairComponent && components.of(target) !== components.of(node)) continue;
      const carried = tokenAfter(goal, token, node, edge);
      if ((goal === Goal.Due && graph.moverOf(node, edge) === token) || isGoal(goal, target, carried)) {
        takePath(pair, edge, sources);
        return;
      }
      if (reached.add(Hash.pair(target, carried)) === arrivals.length) arrivals.push(Hash.pair(pair, edge));
    }
  }
}

/** While the prefix ends as the cycle does, the cycle can start a step earlier. The execution stays the same. */
function shortenPrefix(): void {
  const states = Lasso.states;
  while (Lasso.prefix > 1 && states.length > Lasso.prefix) {
    if (states[Lasso.prefix - 2] !== states[states.length - 2] || Lasso.actors[Lasso.prefix - 1] !== Lasso.actors.last)
      return;
    states.pop();
    Lasso.actors.pop();
    Lasso.prefix--;
  }
}

/** Builds `Lasso` once `findFairComponents` has found any. Nothing is pending in the initial state. */
export function buildLasso(recurring: Value): void {
  const graph = Fairness.graph;
  begin();
  walk(Goal.FairComponent);
  entry = here;
  Lasso.prefix = edges.length;
  const entryState = realState();
  const entryObligations = realObligations();
  if (!graph.isOpen(here) && graph.isOpen(openNodeIn(Fairness.components.of(here)))) walk(Goal.OpenNode);
  Fairness.ledger.open(here, names, recurring);
  while (Fairness.ledger.owed.length > 0) walk(Goal.Due);
  if (here !== entry || edges.length === Lasso.prefix) walk(Goal.Entry);
  for (const end = edges.length; realState() !== entryState || realObligations() !== entryObligations; ) {
    for (let i = Lasso.prefix; i < end; i++) take(edges[i]);
  }
  shortenPrefix();
}
