// Strongly connected components, by Tarjan's algorithm with a stack of its own.

import { BulkVector } from '../memory/bulk-vector';
import { allocate } from '../memory/heap';
import { pollSometimes } from '../memory/host';
import { Graph } from './graph';

const NO_EDGE = -1;

/** Components are numbered so that no edge leads to a higher one. */
@unmanaged
export class Components {
  /** While the search runs: 0 for a node not yet seen, its low link while it is open, and ~component after. */
  private links: BulkVector<i32>;
  /** The nodes, component by component. */
  members: BulkVector<i32>;
  private memberStarts: BulkVector<i32>;
  private open: BulkVector<i32>;
  /** The path of the search: a node, the next edge to try, and how many nodes were open once it was. */
  private path: BulkVector<i32>;

  static create(): Components {
    const components = changetype<Components>(allocate(offsetof<Components>()));
    components.links = BulkVector.create<i32>();
    components.members = BulkVector.create<i32>();
    components.memberStarts = BulkVector.create<i32>();
    components.open = BulkVector.create<i32>();
    components.path = BulkVector.create<i32>();
    return components;
  }

  @inline get count(): i32 {
    return this.memberStarts.length - 1;
  }

  @inline of(node: i32): i32 {
    return ~this.links[node];
  }

  @inline firstMember(component: i32): i32 {
    return this.memberStarts[component];
  }

  @inline endMember(component: i32): i32 {
    return this.memberStarts[component + 1];
  }

  /** A graph has the `size`, `contains`, `firstEdge`, `endEdge` and `follow` of `Graph`. Other nodes get component -1. */
  find<G>(graph: G): void {
    this.links.zero(graph.size);
    this.members.clear();
    this.members.reserve(graph.size);
    this.memberStarts.zero(1);
    for (let root = 0; root < graph.size; root++) {
      if (!this.links[root] && graph.contains(root)) this.search<G>(graph, root);
    }
  }

  isBottom(graph: Graph, component: i32): bool {
    for (let i = this.firstMember(component); i < this.endMember(component); i++) {
      const node = this.members[i];
      for (let edge = graph.firstEdge(node); edge < graph.endEdge(node); edge++) {
        if (this.of(graph.targets[edge]) !== component) return false;
      }
    }
    return true;
  }

  private search<G>(graph: G, root: i32): void {
    const links = this.links;
    let node = root;
    let edge = graph.firstEdge(node);
    let position = this.enter(node);
    for (;;) {
      edge = this.passSeen<G>(graph, node, edge);
      if (edge !== NO_EDGE) {
        this.path.push(node);
        this.path.push(edge + 1);
        this.path.push(position);
        node = graph.follow(node, edge);
        edge = graph.firstEdge(node);
        position = this.enter(node);
        continue;
      }
      if (links[node] === position) this.close(position);
      if (this.path.length === 0) return;
      const low = links[node];
      position = this.path.pop();
      edge = this.path.pop();
      node = this.path.pop();
      if (low > 0) links[node] = min(links[node], low);
    }
  }

  /**
   * Returns the first edge from `start` on that leads to a new node, and lowers the node's link by those before it. This
   * is apart from `search`, because V8 optimises a function only for its next call, and one search can be the whole graph.
   */
  private passSeen<G>(graph: G, node: i32, start: i32): i32 {
    const links = this.links;
    const end = graph.endEdge(node);
    let low = links[node];
    let edge = start;
    for (; edge < end; edge++) {
      const target = graph.follow(node, edge);
      const link = links[target];
      if (link > 0) low = min(low, link);
      else if (link === 0 && graph.contains(target)) break;
    }
    links[node] = low;
    return edge < end ? edge : NO_EDGE;
  }

  @inline private enter(node: i32): i32 {
    pollSometimes();
    this.open.push(node);
    this.links[node] = this.open.length;
    return this.open.length;
  }

  private close(position: i32): void {
    while (this.open.length >= position) {
      const member = this.open.pop();
      this.links[member] = ~this.count;
      this.members.push(member);
    }
    this.memberStarts.push(this.members.length);
  }
}
