import { allocate } from '../memory/heap';
import { Vector } from '../memory/vector';
import { Val, Value } from '../values/value';
import { Duty, NO_ACTOR } from './duty';
import { PendingGraph } from './pending-graph';

/**
 * The duties that a cycle has yet to see to. An actor gets its due when it takes a step or is unable to, and an
 * obligation when it is not pending. Nodes and edges come with `names`, the `Permutation` from their members to the
 * ledger's.
 */
@unmanaged
export class Ledger {
  owed: Vector<i32>;
  private graph: PendingGraph;
  /** For each duty, the latest round in which it was seen. */
  private sightings: Vector<u32>;
  private round: u32;

  static create(graph: PendingGraph): Ledger {
    const ledger = changetype<Ledger>(allocate(offsetof<Ledger>()));
    ledger.owed = Vector.create<i32>();
    ledger.graph = graph;
    ledger.sightings = Vector.create<u32>();
    return ledger;
  }

  /** Starts with all that is outstanding at a node. Of the obligations, only those in `recurring` count. */
  open(node: i32, names: Value, recurring: Value): void {
    const graph = this.graph;
    this.owed.clear();
    this.round++;
    for (let edge = graph.firstEdge(node); graph.isOpen(node) && edge < graph.endEdge(node); edge++) {
      const actor = Duty.renamed(graph.actorOf(node, edge), names);
      if (actor !== NO_ACTOR && !this.wasSeen(actor)) this.owed.push(actor);
      this.see(actor);
    }
    const pending = graph.obligationsAt(node);
    for (let i = 0; i < Val.optionalLength(pending); i++) {
      if (Duty.isIn(recurring, Duty.at(pending, i))) this.owed.push(Duty.renamed(Duty.at(pending, i), names));
    }
  }

  visit(node: i32, names: Value): void {
    const graph = this.graph;
    const pending = graph.obligationsAt(node);
    this.round++;
    for (let edge = graph.firstEdge(node), end = graph.endEdge(node); edge < end; edge++)
      this.see(Duty.renamed(graph.actorOf(node, edge), names));
    for (let i = 0; i < Val.optionalLength(pending); i++) this.see(Duty.renamed(Duty.at(pending, i), names));
    let kept = 0;
    for (let i = 0; i < this.owed.length; i++) {
      const duty = this.owed[i];
      if (this.wasSeen(duty) || (Duty.isActor(duty) && !graph.isOpen(node))) this.owed[kept++] = duty;
    }
    this.owed.length = kept;
  }

  take(node: i32, edge: i32, names: Value): void {
    const position = this.owed.words.find(Duty.renamed(this.graph.moverOf(node, edge), names), this.owed.length);
    if (position < 0) return;
    for (let i = position + 1; i < this.owed.length; i++) this.owed[i - 1] = this.owed[i];
    this.owed.pop();
  }

  @inline owes(duty: i32): bool {
    return this.owed.words.find(duty, this.owed.length) >= 0;
  }

  @inline private wasSeen(duty: i32): bool {
    return duty < this.sightings.length && this.sightings[duty] === this.round;
  }

  @inline private see(duty: i32): void {
    if (duty >= this.sightings.length) this.sightings.resize(duty + 1);
    this.sightings[duty] = this.round;
  }
}
