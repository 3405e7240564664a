// A duty is something that a fair execution must see to again and again: an actor's turn, or an obligation. An actor is
// a thread or its store buffer. A duty is a small number, odd if it belongs to an identity and so changes with a
// renaming:
//
//   family   member   1          index   0

import { MAX_MEMBERS, MEMBER_BITS } from '../../isa/identities';
import { MAX_THREADS } from '../../isa/limits';
import { Identity } from '../symmetry/identities';
import { Permutation } from '../symmetry/permutation';
import { scratch, sealInternal } from '../values/intern';
import { sortWords } from '../values/order';
import { Val, Value } from '../values/value';

const ACTOR_FAMILIES = 2;
const FIRST_OBLIGATION = ACTOR_FAMILIES << (MEMBER_BITS + 1);
const MEMBER_MASK = (MAX_MEMBERS - 1) << 1;
/** The modules' threads have their indexes below this, well clear of the program's. */
const END_OF_HELPERS = 3 * MAX_THREADS;

/** Fairness owes nothing for an edge with this actor. */
export const NO_ACTOR = FIRST_OBLIGATION - 2;

/** Added to an edge's actor if that only waits there: see `OutcomeFlag.Held`. */
export const WAITING = 1 << 15;

export class Duty {
  /** `ident` is a thread's number or identity. The program's threads count up from 0, and the modules' down from -1. */
  static ofActor(ident: Value, isBuffer: bool): i32 {
    if (!ident) return NO_ACTOR;
    if (Val.isIdentity(ident)) return Duty.inFamily(<i32>isBuffer, Identity.member(ident));
    const number = Val.smallOf(ident);
    return ((number < 0 ? END_OF_HELPERS + number : number) * ACTOR_FAMILIES + <i32>isBuffer) << 1;
  }

  /** The bindings of a property to the identities of one sort share their `number`. Any other has one of its own. */
  static ofObligation(number: i32, bound: Value): i32 {
    if (!Val.isIdentity(bound)) return FIRST_OBLIGATION + (number << 1);
    return Duty.inFamily(ACTOR_FAMILIES + number, Identity.member(bound));
  }

  @inline private static inFamily(family: i32, member: i32): i32 {
    return (((family << MEMBER_BITS) | member) << 1) | 1;
  }

  @inline static isActor(duty: i32): bool {
    return duty < FIRST_OBLIGATION;
  }

  @inline static hasMember(duty: i32): bool {
    return (duty & 1) !== 0;
  }

  @inline static member(duty: i32): i32 {
    return (duty & MEMBER_MASK) >> 1;
  }

  @inline static withMember(duty: i32, member: i32): i32 {
    return (duty & ~MEMBER_MASK) | (member << 1);
  }

  @inline static renamed(duty: i32, permutation: Value): i32 {
    return permutation && Duty.hasMember(duty)
      ? Duty.withMember(duty, Permutation.image(permutation, Duty.member(duty)))
      : duty;
  }

  /** For an optional list of duties. */
  @inline static at(list: Value, index: i32): i32 {
    return Val.smallOf(Val.word(list, index));
  }

  static isIn(list: Value, duty: i32): bool {
    return list !== 0 && Val.words(list).find(Val.small(duty), Val.length(list)) >= 0;
  }
}

/** Interns and pops the duties on `scratch` as a sorted list without repeats. */
export function sealDuties(start: i32): Value {
  sortWords(scratch.words.from(start), scratch.length - start);
  let end = start;
  for (let i = start; i < scratch.length; i++) {
    if (end === start || scratch[end - 1] !== scratch[i]) scratch[end++] = scratch[i];
  }
  scratch.length = end;
  return sealInternal(start);
}
