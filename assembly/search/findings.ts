import { Finding } from '../../isa/protocol';
import { KeyList } from '../memory/key-list';
import { AtomicWord } from '../memory/layout';

export const NO_LEVEL = -1;

/** The level being expanded, or `NO_LEVEL` in an analysis. */
let currentLevel = NO_LEVEL;

export function setFindingLevel(level: i32): void {
  currentLevel = level;
}

/** Traces are shortest, so the search keeps the witnesses of a finding's first level only. */
export function record(finding: Finding, key: u64): void {
  if (currentLevel !== NO_LEVEL && finding !== Finding.Final) {
    const firstLevel = AtomicWord.levelOf(finding);
    if (!firstLevel.value) firstLevel.value = currentLevel + 1;
    if (firstLevel.value !== currentLevel + 1) return;
  }
  KeyList.witnesses(finding).push(key);
}

/** A bit for each finding that has a witness. */
export function foundSoFar(): u32 {
  let findings: u32 = 0;
  for (let finding = 0; finding <= Finding.Final; finding++) {
    if (KeyList.witnesses(finding).length) findings |= 1 << finding;
  }
  return findings;
}
