// The graph on which fair cycles are sought. A node is one of `Obligations.graph` and a lane of the claim; the graph
// contains those at which the claim can be pending, together with the obligations that are to stay so. No edge is stored.

import { BulkVector } from '../memory/bulk-vector';
import { allocate } from '../memory/heap';
import { pollSometimes } from '../memory/host';
import { Permutation } from '../symmetry/permutation';
import { Val, Value } from '../values/value';
import { Claim, timesLanes } from './claim';
import { Duty, NO_ACTOR, WAITING } from './duty';
import { Mark, Obligations } from './obligations';
import { StateGraph } from './state-graph';

@unmanaged
export class PendingGraph {
  private isPending: BulkVector<u8>;
  private stack: BulkVector<i32>;

  static create(): PendingGraph {
    const graph = changetype<PendingGraph>(allocate(offsetof<PendingGraph>()));
    graph.isPending = BulkVector.create<u8>();
    graph.stack = BulkVector.create<i32>();
    return graph;
  }

  @inline static baseOf(node: i32): i32 {
    return node >> Claim.shift;
  }

  @inline static laneOf(node: i32): i32 {
    return node & ((1 << Claim.shift) - 1);
  }

  @inline get size(): i32 {
    return this.isPending.length;
  }

  @inline contains(node: i32): bool {
    return this.isPending[node] !== 0;
  }

  @inline stateOf(node: i32): i32 {
    return Obligations.stateOf(PendingGraph.baseOf(node));
  }

  @inline markAt(node: i32): u8 {
    return Claim.mark(this.stateOf(node), PendingGraph.laneOf(node));
  }

  @inline obligationsAt(node: i32): Value {
    return Obligations.pendingAt(PendingGraph.baseOf(node));
  }

  /** While one thread has the machine to itself, the others are not unable to move: they only wait their turn. */
  @inline isOpen(node: i32): bool {
    return !StateGraph.current.hasSoleMover[this.stateOf(node)];
  }

  @inline firstEdge(node: i32): i32 {
    return Obligations.graph.firstEdge(PendingGraph.baseOf(node));
  }

  @inline endEdge(node: i32): i32 {
    return Obligations.graph.endEdge(PendingGraph.baseOf(node));
  }

  @inline actorOf(node: i32, edge: i32): i32 {
    return this.labelOf(node, edge) & ~WAITING;
  }

  /** The actor, if it takes a step. */
  @inline moverOf(node: i32, edge: i32): i32 {
    const label = this.labelOf(node, edge);
    return label & WAITING ? NO_ACTOR : label;
  }

  @inline private labelOf(node: i32, edge: i32): i32 {
    return StateGraph.current.actors[Obligations.stateEdge(PendingGraph.baseOf(node), edge)];
  }

  @inline permutationOf(node: i32, edge: i32): Value {
    return StateGraph.current.permutationOf(Obligations.stateEdge(PendingGraph.baseOf(node), edge));
  }

  @inline follow(node: i32, edge: i32): i32 {
    const target = Obligations.graph.targets[edge] << Claim.shift;
    if (Claim.lanes === 1) return target;
    return (
      target + Permutation.image(this.permutationOf(node, edge), Claim.first + PendingGraph.laneOf(node)) - Claim.first
    );
  }

  /** Starts afresh for the current claim and obligations. `forEver` is an optional list of duties without members. */
  restrict(forEver: Value): void {
    this.isPending.zero(timesLanes(Obligations.graph.size));
    let carriesOver = false;
    for (let node = 0; node < this.size; node++) {
      const mark = this.markAt(node);
      this.isPending[node] = <u8>(mark === Mark.Opens);
      if (mark === Mark.LeavesUnmet) carriesOver = true;
    }
    for (let node = 0; carriesOver && node < this.size; node++)
      if (this.markAt(node) === Mark.Opens) this.spreadFrom(node);
    for (let i = 0; i < Val.optionalLength(forEver); i++) {
      for (let node = 0; node < this.size; node++) {
        if (!Duty.isIn(this.obligationsAt(node), Duty.at(forEver, i))) this.isPending[node] = 0;
      }
    }
  }

  private spreadFrom(start: i32): void {
    for (this.stack.push(start); this.stack.length > 0; ) {
      pollSometimes();
      const node = this.stack.pop();
      for (let edge = this.firstEdge(node), end = this.endEdge(node); edge < end; edge++) {
        const target = this.follow(node, edge);
        if (this.isPending[target] || this.markAt(target) !== Mark.LeavesUnmet) continue;
        this.isPending[target] = 1;
        this.stack.push(target);
      }
    }
  }
}
