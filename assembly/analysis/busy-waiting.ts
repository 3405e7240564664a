// A thread waits busily if it cannot get out by itself, and cannot go round without changing memory.

import { Finding } from '../../isa/protocol';
import { Activity } from '../search/endings';
import { record } from '../search/findings';
import { judgeBottomComponents, Region } from './bottom';
import { Components } from './components';

/** The components of the edges that leave memory as it is. */
let quiet = changetype<Components>(0);

function judge(component: i32, _activity: Activity): void {
  const components = Region.components;
  const graph = Region.quietGraph;
  for (let i = components.firstMember(component); i < components.endMember(component); i++) {
    const node = components.members[i];
    for (let edge = graph.firstEdge(node); edge < graph.endEdge(node); edge++) {
      if (quiet.of(graph.targets[edge]) === quiet.of(node)) return;
    }
  }
  for (let i = components.firstMember(component); i < components.endMember(component); i++) {
    const node = components.members[i];
    if (!Region.isExclusive(node)) record(Finding.BusyWait, Region.states.keys[node]);
  }
}

export function judgeBusyWaiting(): void {
  quiet = Components.create();
  quiet.find(Region.quietGraph);
  judgeBottomComponents(judge);
}
