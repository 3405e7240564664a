// A short random walk, the same on every run. Its conflicts tell the host which numbers belong together and which are no
// identities, before a search depends on that. It proves nothing: the search has the same guards.

import { Manner, Setting, Tally } from '../../isa/protocol';
import { Badge, Context } from '../machine/context';
import { MoveEnd } from '../machine/interpreter';
import { Loops } from '../machine/loop-detector';
import { listMoves, Moved, makeMove } from '../machine/move';
import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { clearTally, Settings, TableName } from '../memory/layout';
import { RecordTable } from '../memory/record-table';
import { Vector } from '../memory/vector';
import { updateBag } from '../search/bag';
import { State, unpackBag, viewOf } from '../search/state';
import { scratch } from '../values/intern';
import { sortScratch } from '../values/order';
import { Val, Value } from '../values/value';
import { forgetEarlyMoves } from '../window/early-moves';
import { checkOutcomeSites } from './sites';

/** Jumps and calls that the walk may spend on a move, on average. */
const EFFORT_PER_MOVE: u32 = 200;
const MOVES_PER_PREDICATE = 4;
const MOVES_PER_THREAD = 40;
/** A thread that could also go on ends at one in this many chances. */
const CHANCES_PER_END = 4;

let bag = changetype<Vector<u32>>(0);
let moves = changetype<Vector<i32>>(0);
let world: u32 = 0;
let seed: u64 = 0;

onAttach((): void => {
  bag = Vector.create<u32>();
  moves = Vector.create<i32>();
});

function below(bound: i32): i32 {
  seed = Hash.mix(seed, 0);
  return <i32>(((seed >> 32) * <u64>bound) >> 32);
}

/** Whether the move was made and did not fail. */
function attempt(context: Value, move: i32): bool {
  const manner = (Settings.get(Setting.SearchManner) & ~Manner.NotesAccesses) | Manner.PushesIdentities;
  let end = makeMove(world, context, move, 0, manner);
  if (end === MoveEnd.NeedsView) end = makeMove(world, context, move, viewOf(world, bag), manner);
  return end !== MoveEnd.Disabled && end !== MoveEnd.Failed;
}

function exclusivePosition(): i32 {
  for (let i = 0; i < bag.length; i++) {
    if (Context.of(bag[i]).badges & Badge.Exclusive) return i;
  }
  return -1;
}

/** Tries one move, and returns false if the walk should begin again. */
function advance(): bool {
  const position = exclusivePosition() < 0 ? below(bag.length) : exclusivePosition();
  moves.clear();
  listMoves(world, bag[position], Manner.PushesIdentities, moves);
  if (moves.length === 0 || !attempt(bag[position], moves[below(moves.length)])) return true;
  // Threads that end at their first chance would seldom meet.
  if (!Moved.context && moves.length > 1 && below(CHANCES_PER_END) > 0) return true;
  world = Moved.world;
  checkOutcomeSites(world, Moved.context, Moved.effects);
  if (!updateBag(bag, position, Moved.context, Moved.effects)) return false;
  if (!bag[position]) {
    bag[position] = bag.last;
    bag.pop();
  }
  return bag.length > 0;
}

function restart(start: u64): void {
  world = State.world(start);
  unpackBag(start, bag);
  const first = scratch.length;
  scratch.append(bag.words, bag.length);
  sortScratch(first, 1);
  bag.words.copyFrom(scratch.words.from(first), bag.length);
  scratch.length = first;
}

/** Makes about `length` moves from a state, and evaluates some of a list of predicates on the way. */
export function pilot(start: u64, predicates: Value, length: i32): void {
  const effort = Loops.effort;
  const count = Val.optionalLength(predicates);
  seed = 0;
  for (let made = 0, left = 0; made < length && Loops.effort - effort < <u32>length * EFFORT_PER_MOVE; made++) {
    if (left === 0) {
      restart(start);
      left = MOVES_PER_THREAD * bag.length;
    }
    left = left > 0 && advance() ? left - 1 : 0;
    if (count > 0 && exclusivePosition() < 0 && (made % MOVES_PER_PREDICATE === 0 || left === 0))
      attempt(Val.word(predicates, below(count)), 0);
  }
  // The search must find these out for itself.
  RecordTable.named(TableName.Milestones).clear();
  clearTally(Tally.BufferBoundReached);
  forgetEarlyMoves();
}
