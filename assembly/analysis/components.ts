// Strongly connected components, by Tarjan's algorithm with a stack of its own.

import { BulkVector } from '../memory/bulk-vector';
import { allocate } from '../memory/heap';
import { pollSometimes } from '../memory/host';
import { Graph } from './graph';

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
      if (edge < graph.endEdge(node)) {
        const target = graph.follow(node, edge++);
        if (links[target] < 0 || !graph.contains(target)) continue;
        if (links[target]) links[node] = min(links[node], links[target]);
        else {
          this.path.push(node);
          this.path.push(edge);
          this.path.push(position);
          node = target;
          edge = graph.firstEdge(node);
          position = this.enter(node);
        }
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
