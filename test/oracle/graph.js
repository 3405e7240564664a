// Whole graphs, and plain reachability in them.

/**
 * Every state that `system.steps` reaches, as nodes with `state`, `steps`, and `next` for the steps that do not fail.
 * Undefined if there are more than `limit`.
 */
export function graphFrom(start, system, limit = Number.POSITIVE_INFINITY) {
  const nodes = new Map([[system.key(start), { state: start }]]);
  for (const node of nodes.values()) {
    if (nodes.size > limit) return undefined;
    node.steps = system.steps(node.state);
    node.next = node.steps
      .filter(({ failed }) => !failed)
      .map((step) => {
        const key = system.key(step.state);
        if (!nodes.has(key)) nodes.set(key, { state: step.state });
        return nodes.get(key);
      });
  }
  return [...nodes.values()];
}

export function reach(starts, next = (node) => node.next) {
  const seen = new Set(starts);
  for (const node of seen) for (const target of next(node)) seen.add(target);
  return seen;
}

/** The largest sets of `nodes` that reach each other without leaving `nodes`, by Kosaraju's two passes. */
export function components(nodes) {
  const before = new Map(nodes.map((node) => [node, []]));
  for (const node of nodes) for (const target of node.next) before.get(target)?.push(node);
  const unvisited = new Set(nodes);
  const finished = [];
  for (const root of nodes) {
    const path = unvisited.delete(root) ? [root] : [];
    while (path.length > 0) {
      const deeper = path.at(-1).next.find((target) => unvisited.delete(target));
      if (deeper) path.push(deeper);
      else finished.push(path.pop());
    }
  }
  const unplaced = new Set(nodes);
  const found = [];
  for (const root of finished.reverse())
    if (unplaced.delete(root))
      found.push([...reach([root], (one) => before.get(one).filter((n) => unplaced.delete(n)))]);
  return found;
}

/** The components that nothing leaves. */
export function bottomComponents(nodes) {
  return components(nodes).filter((component) => {
    const members = new Set(component);
    return component.every((node) => node.next.every((target) => members.has(target)));
  });
}
