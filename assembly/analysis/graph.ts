import { BulkVector } from '../memory/bulk-vector';
import { allocate } from '../memory/heap';

/** A graph with stored edges. The edges of a node are `firstEdge(node)` up to `endEdge(node)`. */
@unmanaged
export class Graph {
  /** Both bounds of each node's edges, side by side. */
  private bounds: BulkVector<i32>;
  targets: BulkVector<i32>;

  /** For several workers to fill in with `setEdges`. */
  static withRoom(nodes: i32, edges: i32): Graph {
    const graph = changetype<Graph>(allocate(offsetof<Graph>()));
    graph.bounds = BulkVector.sized<i32>(2 * nodes);
    graph.targets = BulkVector.sized<i32>(edges);
    return graph;
  }

  /** For one worker to build node by node: push a node's targets, then call `finishNode`. */
  static create(): Graph {
    return Graph.withRoom(0, 0);
  }

  clear(): void {
    this.bounds.clear();
    this.targets.clear();
  }

  @inline get size(): i32 {
    return this.bounds.length >> 1;
  }

  @inline firstEdge(node: i32): i32 {
    return this.bounds[2 * node];
  }

  @inline endEdge(node: i32): i32 {
    return this.bounds[2 * node + 1];
  }

  @inline contains(_node: i32): bool {
    return true;
  }

  @inline follow(_node: i32, edge: i32): i32 {
    return this.targets[edge];
  }

  @inline setEdges(node: i32, first: i32, end: i32): void {
    this.bounds[2 * node] = first;
    this.bounds[2 * node + 1] = end;
  }

  @inline finishNode(): void {
    this.bounds.push(this.bounds.length ? this.bounds.last : 0);
    this.bounds.push(this.targets.length);
  }
}
