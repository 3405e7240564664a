// The first half of the search for bottom components, which `bottom.ts` describes. The search has listed the
// states with no edge to a lower rank, and all workers probe these for a short path downwards.

import { ListName } from '../../isa/protocol';
import { onAttach } from '../memory/attach';
import { KeyIndex } from '../memory/key-index';
import { KeyList } from '../memory/key-list';
import { isStillSolo } from '../search/solo';
import { StepFlag } from '../search/step-cache';
import { Successors } from '../search/successors';
import { isBelowReference, setReference } from './rank';

/** Each candidate earns a worker this many expansions to spend on probes, so that they stay linear in all. */
const CREDIT_PER_PROBE = 64;
const INITIAL_CREDIT = 1 << 16;

let successors = changetype<Successors>(0);
let reached = changetype<KeyIndex>(0);
let credit: i64 = 0;

onAttach((): void => {
  successors = Successors.create(false);
  reached = KeyIndex.create();
  credit = INITIAL_CREDIT;
});

/** Whether a state may be the lowest of a bottom component that matters. */
function survives(key: u64, isSolo: bool): bool {
  setReference(key);
  reached.clear();
  reached.add(key);
  credit += CREDIT_PER_PROBE;
  let stepFlags: u32 = 0;
  for (let node = 0; node < reached.size; node++) {
    if (--credit < 0) return true;
    if (isSolo && !isStillSolo(reached.keys[node])) return false;
    successors.clear();
    successors.expand(reached.keys[node]);
    stepFlags |= successors.stepFlags;
    for (let i = 0; i < successors.keys.length; i++) {
      const size = reached.size;
      if (reached.add(successors.keys[i]) === size && isBelowReference(successors.keys[i])) return false;
    }
  }
  return !isSolo || (stepFlags & StepFlag.ChangesMemory) !== 0;
}

export function probe(index: u64, isSolo: bool): void {
  const key = KeyList.named(isSolo ? ListName.SoloCandidates : ListName.Candidates)[index];
  if (survives(key, isSolo)) KeyList.named(ListName.Results).push(key);
}
