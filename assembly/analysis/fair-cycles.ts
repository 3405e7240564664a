// Weak fairness. A component holds a fair execution if it gives every duty its due somewhere: a cycle through all of it
// then does. Under symmetry, members get their names from the component's first node, along a spanning tree. Any other
// edge may exchange names, and members that can be exchanged so share their dues.

import { BulkVector } from '../memory/bulk-vector';
import { pollSometimes } from '../memory/host';
import { Vector } from '../memory/vector';
import { Identities } from '../symmetry/identities';
import { Permutation } from '../symmetry/permutation';
import { Value } from '../values/value';
import { Components } from './components';
import { Duty } from './duty';
import { Ledger } from './ledger';
import { PendingGraph } from './pending-graph';

export class Fairness {
  static graph: PendingGraph = changetype<PendingGraph>(0);
  static components: Components = changetype<Components>(0);
  static ledger: Ledger = changetype<Ledger>(0);
}

/** No permutation has this handle. */
const UNNAMED: Value = 1;

let fairComponents = changetype<BulkVector<u8>>(0);
/** Under symmetry, for the nodes of the component at hand: the `Permutation` to the names of its first. */
let namings = changetype<BulkVector<u32>>(0);
let queue = changetype<BulkVector<i32>>(0);
/** A union-find forest of names. */
let exchanged = changetype<Vector<i32>>(0);
/** For each name, whether it has a duty that is still owed; and the members that go by those names at one node. */
let isOwed = changetype<Vector<u8>>(0);
let creditors = changetype<Vector<i32>>(0);

export function beginFairCycles(): void {
  Fairness.graph = PendingGraph.create();
  Fairness.components = Components.create();
  Fairness.ledger = Ledger.create(Fairness.graph);
  fairComponents = BulkVector.create<u8>();
  namings = BulkVector.create<u32>();
  queue = BulkVector.create<i32>();
  exchanged = Vector.create<i32>();
  isOwed = Vector.create<u8>();
  creditors = Vector.create<i32>();
}

function namesAt(node: i32): Value {
  return Identities.exist ? namings[node] : 0;
}

function nameMembers(component: i32): void {
  const graph = Fairness.graph;
  const components = Fairness.components;
  for (let i = components.firstMember(component); i < components.endMember(component); i++)
    namings[components.members[i]] = UNNAMED;
  queue.clear();
  queue.push(components.members[components.firstMember(component)]);
  namings[queue[0]] = 0;
  const size = components.endMember(component) - components.firstMember(component);
  for (let head = 0; queue.length < size; head++) {
    pollSometimes();
    const node = queue[head];
    for (let edge = graph.firstEdge(node), end = graph.endEdge(node); edge < end; edge++) {
      const target = graph.follow(node, edge);
      if (components.of(target) !== component || namings[target] !== UNNAMED) continue;
      namings[target] = Permutation.carry(namings[node], graph.permutationOf(node, edge));
      queue.push(target);
    }
  }
}

function rootOf(name: i32): i32 {
  let root = name;
  while (exchanged[root] !== root) root = exchanged[root] = exchanged[exchanged[root]];
  return root;
}

function exchangeAt(node: i32, component: i32): void {
  const graph = Fairness.graph;
  const names = namings[node];
  creditors.clear();
  for (let member = 0; member < isOwed.length; member++)
    if (isOwed[Permutation.image(names, member)]) creditors.push(member);
  for (let edge = graph.firstEdge(node), end = graph.endEdge(node); edge < end; edge++) {
    const target = graph.follow(node, edge);
    if (Fairness.components.of(target) !== component) continue;
    const permutation = graph.permutationOf(node, edge);
    const namesThere = namings[target];
    for (let i = 0; i < creditors.length; i++) {
      const before = Permutation.image(names, creditors[i]);
      const after = Permutation.image(namesThere, Permutation.image(permutation, creditors[i]));
      if (before !== after) exchanged[rootOf(before)] = rootOf(after);
    }
  }
}

/**
 * Follows only the names that are owed something. That is enough: each edge permutes the names, so a chain of exchanges
 * leads from a name to any that it can change places with, and `sharesDues` wants only the first that is not owed.
 */
function findExchanges(component: i32): void {
  const components = Fairness.components;
  const owed = Fairness.ledger.owed;
  exchanged.resize(Identities.count);
  for (let name = 0; name < exchanged.length; name++) exchanged[name] = name;
  isOwed.zero(Identities.count);
  for (let i = 0; i < owed.length; i++) isOwed[Duty.member(owed[i])] = 1;
  for (let i = components.firstMember(component); i < components.endMember(component); i++) {
    pollSometimes();
    exchangeAt(components.members[i], component);
  }
}

/** Whether each duty that is still owed can change places with one that is not. */
function sharesDues(component: i32): bool {
  const ledger = Fairness.ledger;
  for (let i = 0; i < ledger.owed.length; i++) if (!Duty.hasMember(ledger.owed[i])) return false;
  findExchanges(component);
  for (let i = 0; i < ledger.owed.length; i++) {
    const duty = ledger.owed[i];
    let name = 0;
    while (
      name < exchanged.length &&
      (rootOf(name) !== rootOf(Duty.member(duty)) || ledger.owes(Duty.withMember(duty, name)))
    )
      name++;
    if (name === exchanged.length) return false;
  }
  return true;
}

/** An execution that has ended stays in its last state. */
function isEndless(component: i32): bool {
  const graph = Fairness.graph;
  const components = Fairness.components;
  if (components.endMember(component) - components.firstMember(component) > 1) return true;
  const node = components.members[components.firstMember(component)];
  for (let edge = graph.firstEdge(node), end = graph.endEdge(node); edge < end; edge++) {
    if (graph.follow(node, edge) === node) return true;
  }
  return graph.firstEdge(node) === graph.endEdge(node);
}

/** A node of the component at which all threads may move, or else any. */
export function openNodeIn(component: i32): i32 {
  const components = Fairness.components;
  let i = components.firstMember(component);
  while (i < components.endMember(component) - 1 && !Fairness.graph.isOpen(components.members[i])) i++;
  return components.members[i];
}

/** Few steps are still owed, and asking that costs less than following an edge. */
function takeOwedSteps(node: i32, names: Value, component: i32): void {
  const graph = Fairness.graph;
  const ledger = Fairness.ledger;
  for (let edge = graph.firstEdge(node), end = graph.endEdge(node); edge < end; edge++) {
    if (!ledger.owes(Duty.renamed(graph.moverOf(node, edge), names))) continue;
    if (Fairness.components.of(graph.follow(node, edge)) === component) ledger.take(node, edge, names);
  }
}

function isFair(component: i32, recurring: Value): bool {
  const components = Fairness.components;
  const ledger = Fairness.ledger;
  if (!isEndless(component)) return false;
  if (Identities.exist) nameMembers(component);
  const first = openNodeIn(component);
  ledger.open(first, namesAt(first), recurring);
  for (let i = components.firstMember(component); i < components.endMember(component) && ledger.owed.length > 0; i++) {
    const node = components.members[i];
    const names = namesAt(node);
    pollSometimes();
    if (node !== first) ledger.visit(node, names);
    takeOwedSteps(node, names, component);
  }
  return ledger.owed.length === 0 || sharesDues(component);
}

/**
 * Finds the components with a fair execution in which the claim and the obligations in `forEver` are pending for good,
 * and each of those in `recurring` is met again and again. Both are optional lists. Returns whether there is any.
 */
export function findFairComponents(forEver: Value, recurring: Value): bool {
  const components = Fairness.components;
  Fairness.graph.restrict(forEver);
  components.find<PendingGraph>(Fairness.graph);
  if (Identities.exist) namings.resize(Fairness.graph.size);
  fairComponents.zero(components.count);
  let isFound = false;
  for (let component = 0; component < components.count; component++) {
    if (!isFair(component, recurring)) continue;
    fairComponents[component] = 1;
    isFound = true;
  }
  return isFound;
}

export function isInFairComponent(node: i32): bool {
  return Fairness.graph.contains(node) && fairComponents[Fairness.components.of(node)] !== 0;
}
