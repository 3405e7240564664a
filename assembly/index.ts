// What the core offers the host. `src/engine/core/exports.ts` gives the host's view of the same functions.

export { beginRegion } from './analysis/bottom';
export { judgeBusyWaiting } from './analysis/busy-waiting';
export { beginClaim, claimLeaving, defineClaim, findWaiters } from './analysis/claim';
export { findFairComponents } from './analysis/fair-cycles';
export { domainState } from './analysis/induction';
export { findLanguages, resolveLanguage } from './analysis/languages';
export { buildLasso } from './analysis/lasso';
export { defineObligation, dutyOf, trackObligations } from './analysis/obligations';
export { actorOf, beginStateGraph } from './analysis/state-graph';
export { judgeTermination } from './analysis/termination';
export { addViable, clearViable, isRaisedViably, spreadViable } from './analysis/viability';
export {
  attach,
  heapBytes,
  initialise,
  releaseReserve,
  resizeTable,
  resumeAfterHalt,
  tableSlots,
  usableBytes,
} from './api/instance';
export * from './api/jobs';
export * from './api/lassos';
export * from './api/replay';
export * from './api/symmetry';
export * from './api/values';
export { allocateCode, setInstruction } from './machine/code';
export { withRegister } from './machine/context';
export { hasReached } from './machine/milestones';
export { canonicalContext } from './machine/thread';
export { worldCount, worldRecord } from './machine/world';
export { configure, halt, haltReason, tally } from './memory/layout';
export { monitorIn } from './search/bag';
export { beginCone, coneLevel } from './search/cone';
export { foundSoFar } from './search/findings';
export { isSuspect } from './search/races';
export { isCrowded, warmth } from './search/state-store';
export { soleMoverOf } from './search/successors';
export { automorphismsOf, orbitField } from './symmetry/orbits';
export { pilot } from './symmetry/pilot';
export { erase, eraseWorld } from './symmetry/renaming';
export { compare } from './values/order';
export { kindOf } from './values/value';
