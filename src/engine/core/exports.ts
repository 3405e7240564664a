import type { Fault } from '../../../isa/faults.js';
import type { OrbitField } from '../../../isa/identities.js';
import type { Op, Operator } from '../../../isa/opcodes.js';
import type { Finding, Halt, Job, ListName, Setting, Tally } from '../../../isa/protocol.js';
import type { Kind } from '../../../isa/values.js';

/** A word of the core, as a signed 32-bit integer: see `isa/values.ts`. */
export type Value = number;
/** A state: see `assembly/search/state.ts`. */
export type StateKey = bigint;
/** WebAssembly has no booleans. */
type Flag = 0 | 1;

/** The functions of `assembly/index.ts`, which documents them where it defines them. */
export interface CoreExports {
  initialise(end: number): void;
  attach(): void;
  configure(which: Setting, word: number): void;
  tally(which: Tally): number;
  halt(reason: Halt): void;
  haltReason(): Halt;
  resumeAfterHalt(): void;
  releaseReserve(): void;
  heapBytes(): number;
  usableBytes(): number;
  tableSlots(): number;
  setTableCapacity(logLength: number): void;
  resizeNearTable(slots: number): void;
  resizeFarTable(shards: number, rows: number): void;

  table: WebAssembly.Table;
  openBanks(size: number, budget: number): void;
  useBanks(firstCall: number): void;
  valueBytes(): number;
  bytesInBanks(): number;
  roomInBanks(): number;

  pushOperand(word: number): void;
  makeRecord(kind: Kind, count: number): Value;
  makeCollection(op: Op, count: number): Value;
  operate(operator: Operator, count: number): Value;
  makeWorld(count: number): number;
  boxInteger(integer: bigint): Value;
  unboxInteger(value: Value): bigint;
  recordLength(record: Value): number;
  recordWord(record: Value, index: number): Value;
  kindOf(value: Value): Kind;
  compare(a: Value, b: Value): number;
  lastFault(): Fault;
  faultOperand(index: number): Value;
  worldCount(): number;
  worldRecord(world: number): Value;

  allocateCode(count: number): void;
  setInstruction(pc: number, op: Op, traits: number, a: number, b: number, c: number, dead: number): void;
  initialContext(name: Value, variables: number): Value;
  predicateContext(pc: number): Value;
  monitorIn(state: number): Value;

  addInitialState(key: StateKey, index: number, maxStates: number): void;
  work(job: Job, from: number, to: number, level: number, finding: Finding): number;
  leaveJob(job: Job): void;
  isCrowded(): Flag;
  listLength(name: ListName): number;
  listItem(name: ListName, index: number): StateKey;
  clearList(name: ListName): void;
  foundSoFar(): number;
  worldOfState(key: StateKey): number;
  soleMoverOf(key: StateKey): Value;

  beginRegion(): void;
  extendRegion(isSolo: boolean): Flag;
  judgeTermination(): void;
  judgeBusyWaiting(): void;
  beginCone(finding: Finding, depth: number): void;
  closeConeLevel(level: number): void;
  isInCone(key: StateKey, level: number): Flag;
  isSuspect(variable: Value): Flag;
  busyWaiter(world: number): number;

  beginStateGraph(withPrints: boolean): void;
  actorOf(mover: Value, outcomeFlags: number): number;
  beginLiveness(): void;
  dutyOf(number: number, bound: Value): number;
  defineObligation(duty: number, premise: Value, goal: Value): Flag;
  trackObligations(tracked: Value): void;
  beginClaim(bound: Value): void;
  defineClaim(bound: Value, premise: Value, goal: Value): Flag;
  findWaiters(): Value;
  claimLeaving(ident: Value): void;
  findFairComponents(forEver: Value, recurring: Value): Flag;
  buildLasso(recurring: Value): void;
  clearViable(): void;
  addViable(forEver: Value, recurring: Value): void;
  spreadViable(): Flag;
  isRaisedViably(): Flag;
  isBlindSpot(pc: number): number;
  hasReached(pc: number, ident: Value): Flag;
  lassoLength(): number;
  lassoPrefix(): number;
  lassoState(edge: number): StateKey;
  lassoActor(edge: number): number;
  findLanguages(): Value;
  resolveLanguage(language: Value): Value;
  domainState(index: number): StateKey;
  firstBrokenIndex(): number;
  resetBrokenIndex(count: number): void;

  listStarts(initial: StateKey, most: number): Flag;
  forgetStarts(): void;
  addStart(plain: StateKey, tagged: StateKey): void;
  resumedContext(stopped: Value, value: Value): Value;
  withRegister(context: Value, register: number, word: Value): Value;
  setVariant(pc: number, value: Value): void;
  pilot(start: StateKey, predicates: Value, length: number): void;
  isEven(key: StateKey, first: number): Flag;
  automorphismsOf(key: StateKey): Value;
  orbitField(index: number, field: OrbitField): number;
  erase(value: Value): Value;
  eraseWorld(world: number): number;

  clearBag(): void;
  addToBag(context: Value): void;
  loadBag(key: StateKey): void;
  bagSize(): number;
  bagItem(position: number): Value;
  bagKey(world: number): StateKey;
  exactKey(world: number): StateKey;
  mustWait(mover: number, effects: Value): Flag;
  applyToBag(mover: number, context: Value, effects: Value): Flag;
  canonicalContext(context: Value): Value;
  replayOutcomes(world: number, context: Value, manner: number): number;
  outcomeWorld(index: number): number;
  outcomeContext(index: number): Value;
  outcomeEffects(index: number): Value;
  outcomeFlags(index: number): number;
  outcomeMoveList(index: number): Value;
  raceBetween(world: number, writer: Value, other: Value): Value;
  overwrittenCell(world: number, context: Value): Value;
  countMoves(world: number, context: Value): number;
  listedMove(index: number): number;
  replayMove(world: number, context: Value, move: number, manner: number): Flag;
  movedWorld(): number;
  movedContext(): Value;
  movedEffects(): Value;
  movedFlags(): number;
  movedPc(): number;
  eventWords(): number;
  eventWord(index: number): number;
}
