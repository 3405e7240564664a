import { Vector } from '../memory/vector';
import { scratch, sealInternal } from '../values/intern';
import { Val, Value } from '../values/value';
import { Identities } from './identities';

/** A permutation of the members is an interned list of their images, or 0 if it moves none. */
export class Permutation {
  static of(images: Vector<u32>): Value {
    const start = scratch.length;
    for (let member = 0; member < images.length; member++) scratch.push(Val.small(images[member]));
    return Permutation.seal(start);
  }

  @inline static image(permutation: Value, member: i32): i32 {
    return permutation ? Val.smallOf(Val.word(permutation, member)) : member;
  }

  /** `names` gives each member a name. The result gives the same names to their images under `permutation`. */
  static carry(names: Value, permutation: Value): Value {
    if (!permutation) return names;
    const start = scratch.length;
    scratch.resize(start + Identities.count);
    for (let member = 0; member < Identities.count; member++)
      scratch[start + Permutation.image(permutation, member)] = Val.small(Permutation.image(names, member));
    return Permutation.seal(start);
  }

  @inline static inverse(permutation: Value): Value {
    return Permutation.carry(0, permutation);
  }

  private static seal(start: i32): Value {
    for (let i = start; i < scratch.length; i++) {
      if (scratch[i] !== Val.small(i - start)) return sealInternal(start);
    }
    scratch.length = start;
    return 0;
  }
}
