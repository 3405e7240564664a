// The claim is the obligation that is being checked: a leads-to property, or "this thread leaves the watched method". It
// fails if a fair execution leaves it pending for ever. A claim about an identity is one about its whole class, and has a
// lane for each member, since the thread gets another name at each edge (Emerson and Sistla, 1997).

import { Register } from '../../isa/protocol';
import { Badge, Context } from '../machine/context';
import { outgrowNumbers } from '../memory/bulk';
import { BulkVector } from '../memory/bulk-vector';
import { pollSometimes } from '../memory/host';
import { KeyIndex } from '../memory/key-index';
import { Vector } from '../memory/vector';
import { unpackBag } from '../search/state';
import { stateLog } from '../search/state-store';
import { Identities, Identity } from '../symmetry/identities';
import { scratch, sealInternal } from '../values/intern';
import { Val, Value } from '../values/value';
import { Duty, sealDuties } from './duty';
import { Mark, markOf } from './obligations';
import { StateGraph } from './state-graph';

export class Claim {
  /** The member in the first lane. */
  static first: i32 = 0;
  static lanes: i32 = 0;
  /** A state's lanes take a power of two of places. */
  static shift: i32 = 0;
  /** The lane of the thread that a lasso is to be about, by its name in the initial state. */
  static subject: i32 = 0;
  /** The `Mark`s, by state and lane. */
  static marks: BulkVector<u8> = changetype<BulkVector<u8>>(0);

  @inline static mark(state: i32, lane: i32): u8 {
    return Claim.marks[(state << Claim.shift) + lane];
  }
}

/** For each state, a list of the actors that are inside the watched method. */
let waiters = changetype<BulkVector<u32>>(0);

export function beginClaims(): void {
  Claim.marks = BulkVector.create<u8>();
}

function laneOf(bound: Value): i32 {
  return Val.isIdentity(bound) ? Identity.member(bound) - Claim.first : 0;
}

/** Starts a claim that no state raises. `bound` is the identity that it is about, or any other value. */
export function beginClaim(bound: Value): void {
  Claim.first = Val.isIdentity(bound) ? Identities.classOf(Identity.member(bound)) : 0;
  Claim.lanes = Val.isIdentity(bound) ? Identities.endOfClass(Claim.first) - Claim.first : 1;
  Claim.shift = 32 - clz(Claim.lanes - 1);
  Claim.subject = laneOf(bound);
  Claim.marks.zero(timesLanes(StateGraph.current.graph.size));
}

export function timesLanes(count: i32): i32 {
  if (count > i32.MAX_VALUE >> Claim.shift) outgrowNumbers();
  return count << Claim.shift;
}

/** Fills in the lane of one binding, and returns whether its premise ever holds. */
export function defineClaim(bound: Value, premise: Value, goal: Value): bool {
  let all = 0;
  for (let state = 0; state < StateGraph.current.graph.size; state++) {
    const mark = markOf(state, premise, goal);
    Claim.marks[(state << Claim.shift) + laneOf(bound)] = mark;
    all |= mark;
  }
  return (all & Mark.Raises) !== 0;
}

/**
 * Returns an optional list of the threads that are ever inside the watched method. The first of a class stands for all.
 */
export function findWaiters(): Value {
  const bag = Vector.create<u32>();
  const idents = KeyIndex.create();
  waiters = BulkVector.sized<u32>(StateGraph.current.graph.size);
  for (let state = 0; state < waiters.length; state++) {
    pollSometimes();
    unpackBag(stateLog()[state], bag);
    const start = scratch.length;
    for (let i = 0; i < bag.length; i++) {
      const ident = Val.word(bag[i], Register.Ident);
      if (!(Context.of(bag[i]).badges & Badge.Waiting) || !ident) continue;
      scratch.push(Val.small(Duty.ofActor(ident, false)));
      idents.add(Val.isIdentity(ident) ? Identities.ofMember(Identities.classOf(Identity.member(ident))) : ident);
    }
    waiters[state] = sealDuties(start);
  }
  const start = scratch.length;
  for (let i = 0; i < idents.size; i++) scratch.push(<Value>idents.keys[i]);
  return sealInternal(start);
}

/** Makes the claim that a thread which `findWaiters` has listed leaves the watched method. */
export function claimLeaving(ident: Value): void {
  beginClaim(ident);
  const first = Duty.ofActor(ident, false);
  for (let state = 0; state < waiters.length; state++) {
    pollSometimes();
    for (let i = 0; i < Val.optionalLength(waiters[state]); i++) {
      const actor = Duty.at(waiters[state], i);
      const lane =
        Duty.hasMember(first) && Duty.hasMember(actor) ? Duty.member(actor) - Claim.first : actor === first ? 0 : -1;
      if (<u32>lane < <u32>Claim.lanes) Claim.marks[(state << Claim.shift) + lane] = <u8>Mark.Opens;
    }
  }
}

/** Makes a claim that is pending everywhere, so that every fair execution breaks it. */
export function claimNothing(): void {
  beginClaim(0);
  for (let state = 0; state < Claim.marks.length; state++) Claim.marks[state] = <u8>Mark.Opens;
}
