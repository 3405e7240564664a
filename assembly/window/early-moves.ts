// The moves that complete an access ahead of its turn. Each is the decisions of one look ahead, and they are numbered in
// the order in which those come.

import { EARLY_MOVE_SHIFT, Manner, Register, Tally } from '../../isa/protocol';
import { Effects } from '../machine/effects';
import { beginMove } from '../machine/move';
import { Thread } from '../machine/thread';
import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { raiseTally } from '../memory/layout';
import { Vector } from '../memory/vector';
import { Value } from '../values/value';
import { Decisions } from './decisions';
import { Look, Progress } from './look';
import { lookAhead } from './lookahead';
import { Unknown } from './unknown';

/** A state with more ways to look ahead than this has met a bound. */
const MAX_LOOKS = 20_000;

/** The moves of the latest context that was asked about: their answers end to end, and where those of each end. */
let answers = changetype<Vector<u32>>(0);
let ends = changetype<Vector<i32>>(0);
let listedFor: u64 = 0;
let listedManner: u32 = 0;

onAttach((): void => {
  Look.decisions = Decisions.create();
  Unknown.isPossible = false;
  answers = Vector.create<u32>();
  ends = Vector.create<i32>();
  listedFor = 0;
});

/** For when the bounds and blind spots that the latest list met have been forgotten, and must be met again. */
export function forgetEarlyMoves(): void {
  listedFor = 0;
}

function isMove(): bool {
  const isChanged = Look.hasStored || Thread.words[Register.Window] !== Thread.origin.words[Register.Window];
  return Look.progress === Progress.Stopped && Look.hasCompleted && isChanged;
}

/** This makes moves, so it must not be called within one. */
export function countEarlyMoves(world: u32, context: Value, manner: u32): i32 {
  const pushesIdentities = manner & Manner.PushesIdentities;
  if (listedFor === Hash.pair(world, context) && listedManner === pushesIdentities) return ends.length;
  listedManner = pushesIdentities;
  answers.clear();
  ends.clear();
  Look.decisions.begin(answers.words, 0);
  let looks = 0;
  do {
    beginMove(world, context, 0, 0, pushesIdentities);
    lookAhead(false);
    if (isMove()) {
      answers.append(Look.decisions.answers.words, Look.decisions.answers.length);
      ends.push(answers.length);
    }
  } while (Look.decisions.advance() && ++looks < MAX_LOOKS);
  if (looks === MAX_LOOKS) raiseTally(Tally.BufferBoundReached);
  listedFor = Hash.pair(world, context);
  return ends.length;
}

/** For a move that has begun, once `countEarlyMoves` has been asked about its context. False if there is no such move. */
export function makeEarlyMove(number: i32): bool {
  if (number >= ends.length) return false;
  const start = number > 0 ? ends[number - 1] : 0;
  Look.decisions.begin(answers.words.from(start), ends[number] - start);
  Effects.accessFlags = (number + 1) << EARLY_MOVE_SHIFT;
  lookAhead(false);
  return true;
}
