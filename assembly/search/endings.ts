// Judges the states that an execution can never leave: those of a bottom strongly connected component.

import { Fault } from '../../isa/faults';
import { Ending, Finding, Setting, Status } from '../../isa/protocol';
import { Badge, Context } from '../machine/context';
import { onAttach } from '../memory/attach';
import { Settings } from '../memory/layout';
import { Vector } from '../memory/vector';
import { outputIsComplete } from './bag';
import { record } from './findings';
import { State, unpackBag } from './state';
import { evaluate, findingFor } from './successors';

/** What goes on in a bottom component. */
export enum Activity {
  /** It is a single state. */
  None,
  /** Threads move, and memory stays as it is. */
  Threads,
  Memory,
}

let bag = changetype<Vector<u32>>(0);

onAttach((): void => {
  bag = Vector.create<u32>();
});

function countWithout(status: u32): i32 {
  let count = 0;
  for (let i = 0; i < bag.length; i++) {
    if (!Context.of(bag[i]).hasStatus(status | Status.Monitor)) count++;
  }
  return count;
}

/** Records `finding` if the predicate that `setting` holds is not true in a state. */
export function demand(setting: Setting, key: u64, finding: Finding): void {
  const fault = evaluate(key, Settings.get(setting));
  if (fault !== Fault.None) record(findingFor(fault, finding), key);
}

function checkFinalState(key: u64): void {
  if (!outputIsComplete(bag)) record(Finding.UnfinishedOutput, key);
  if (Settings.on(Setting.Finally)) demand(Setting.Finally, key, Finding.BrokenFinally);
  if (Settings.on(Setting.ListFinalStates) || countWithout(0) > 1) record(Finding.Final, key);
}

export function judgeEnding(key: u64, activity: Activity): void {
  unpackBag(key, bag);
  switch (Settings.get(Setting.Ending)) {
    case Ending.Terminated:
      if (countWithout(Status.Stopped) > 0) record(Finding.Stuck, key);
      else if (countWithout(0) > 0) record(Finding.Stopped, key);
      else checkFinalState(key);
      break;
    case Ending.Blocked:
      if (activity !== Activity.None || countWithout(Status.Stopped) === 0) record(Finding.Stuck, key);
      break;
    case Ending.Quiescent:
    case Ending.EternalOnly:
      // A thread that chooses for ever, or never leaves an atomic block, shuts out the others and the invariants.
      if (countWithout(Status.Eternal) > 0 || State.badges(key) & Badge.Exclusive) record(Finding.Stuck, key);
      else if (activity !== Activity.Memory) checkFinalState(key);
      else if (Settings.get(Setting.Ending) === Ending.Quiescent) record(Finding.Stuck, key);
  }
}
