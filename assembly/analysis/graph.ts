import { allocate } from '../memory/heap';
import { Vector } from '../memory/vector';

/** A graph with stored edges, built node by node. The edges of a node are `firstEdge(node)` up to `endEdge(node)`. */
@unmanaged
export class Graph {
  private edgeStarts: Vector<i32>;
  targets: Vector<i32>;

  static create(): Graph {
    const graph = changetype<Graph>(allocate(offsetof<Graph>()));
    graph.edgeStarts = Vector.create<i32>();
    graph.targets = Vector.create<i32>();
    graph.clear();
    return graph;
  }

  clear(): void {
    this.edgeStarts.zero(1);
    this.targets.clear();
  }

  /** The number of nodes whose edges are complete. */
  @inline get size(): i32 {
    return this.edgeStarts.length - 1;
  }

  @inline firstEdge(node: i32): i32 {
    return this.edgeStarts[node];
  }

  @inline endEdge(node: i32): i32 {
    return this.edgeStarts[node + 1];
  }

  @inline finishNode(): void {
    this.edgeStarts.push(this.targets.length);
  }
}
