// The instructions that look at other threads. They see only a view, so that a step stays a function of
// things that can be cache keys.

import { Op } from '../../isa/opcodes';
import { Setting } from '../../isa/protocol';
import { Kind, TRUE } from '../../isa/values';
import { Settings } from '../memory/layout';
import { areEqual, clashBetweenElements } from '../symmetry/clashes';
import { scratch, seal } from '../values/intern';
import { sortScratch } from '../values/order';
import { makeString } from '../values/text';
import { Val, Value } from '../values/value';
import { Place } from './context';
import { Thread } from './thread';

/** A view is a world's number followed by the places of the observed threads. */
export const FIRST_PLACE = 1;

/** The words of a call that is yet to be made, and of a thread's name, which in CXL has its tag for an argument. */
export enum Call {
  Method,
  Argument,
}

/** CXL shows a thread's name as a dictionary. */
export function nameTag(name: Value): Value {
  if (!Settings.on(Setting.Cxl)) return name;
  const start = scratch.length;
  scratch.push(makeString('name'));
  scratch.push(Val.word(Settings.get(Setting.TargetNames), Val.payload(Val.word(name, Call.Method))));
  scratch.push(makeString('tag'));
  scratch.push(Val.word(name, Call.Argument));
  return seal(Kind.Dict, start);
}

function isAt(place: Value, key: Value): bool {
  return (
    Val.words(place)
      .from(Place.Keys)
      .find(key, Val.length(place) - Place.Keys) >= 0
  );
}

/** Turns the values on `scratch` into a dictionary that counts them. */
function sealBag(start: i32): Value {
  sortScratch(start, 1);
  const end = scratch.length;
  for (let i = start; i < end; ) {
    const first = i;
    while (i < end && scratch[i] === scratch[first]) i++;
    scratch.push(scratch[first]);
    scratch.push(Val.small(i - first));
  }
  const bag = seal(Kind.Dict, end);
  scratch.length = start;
  if (Val.hasIdentities(bag)) clashBetweenElements(bag, bag);
  return bag;
}

/** `watch` is the key of the watch that `On` asks about. */
export function observe(op: Op, watch: Value, view: Value): Value {
  const operand = Thread.pop();
  const start = scratch.length;
  let count = 0;
  let isOn = false;
  for (let i = FIRST_PLACE; i < Val.length(view); i++) {
    const place = Val.word(view, i);
    if (op === Op.On) {
      if (areEqual(Val.word(place, Place.Ident), operand) && isAt(place, watch)) isOn = true;
    } else if (Val.word(place, Place.Stopped) !== TRUE && (op === Op.Processes || isAt(place, operand))) {
      if (op === Op.CountLabel) count++;
      else scratch.push(nameTag(Val.word(place, Place.Name)));
    }
  }
  if (op === Op.On) return Val.bool(isOn);
  return op === Op.CountLabel ? Val.small(count) : sealBag(start);
}
