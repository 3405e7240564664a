// Judges the bottom components of the state graph, which an execution can never leave.

import { Activity, judgeEnding } from '../search/endings';
import { judgeBottomComponents, Region } from './bottom';

function judge(component: i32, activity: Activity): void {
  const components = Region.components;
  let hasSettledState = false;
  for (let i = components.firstMember(component); i < components.endMember(component); i++) {
    if (!Region.isExclusive(components.members[i])) hasSettledState = true;
  }
  for (let i = components.firstMember(component); i < components.endMember(component); i++) {
    const node = components.members[i];
    if (!hasSettledState || !Region.isExclusive(node)) judgeEnding(Region.states.keys[node], activity);
  }
}

export function judgeTermination(): void {
  judgeBottomComponents(judge);
}
