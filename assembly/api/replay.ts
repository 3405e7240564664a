// Moves for the host to replay. A replay's bag keeps each thread in its position, with its name and all of
// its variables, so that a trace is an execution of the program as written.

import { Manner } from '../../isa/protocol';
import { Effects } from '../machine/effects';
import { MoveEnd } from '../machine/interpreter';
import { listMoves, Moved, makeMove } from '../machine/move';
import { canonicalContext } from '../machine/thread';
import { onAttach } from '../memory/attach';
import { Vector } from '../memory/vector';
import { updateBag } from '../search/bag';
import { findBusyWaiter } from '../search/cone';
import { Footprint, sealFootprint } from '../search/footprint';
import { computeOutcomes, Outcome, outcomeCount, outcomeMoves, outcomes } from '../search/outcomes';
import { hasRaced, Race, races } from '../search/races';
import { packState, unpackBag, viewOf } from '../search/state';
import { keyOf } from '../search/successor-key';
import { internalPair } from '../values/intern';
import { Val, Value } from '../values/value';
import { isHeld } from '../window/holds';

let bag = changetype<Vector<u32>>(0);
let canonical = changetype<Vector<u32>>(0);
let moves = changetype<Vector<i32>>(0);

onAttach((): void => {
  bag = Vector.create<u32>();
  canonical = Vector.create<u32>();
  moves = Vector.create<i32>();
});

export function clearBag(): void {
  bag.clear();
}

export function addToBag(context: Value): void {
  bag.push(context);
}

export function bagSize(): i32 {
  return bag.length;
}

export function bagItem(position: i32): Value {
  return bag[position];
}

export function loadBag(key: u64): void {
  unpackBag(key, bag);
}

function asSearched(): Vector<u32> {
  canonical.clear();
  for (let i = 0; i < bag.length; i++) canonical.push(bag[i] ? canonicalContext(bag[i]) : 0);
  return canonical;
}

/** The key under which the search knows the state with this bag. */
export function bagKey(world: u32): u64 {
  return keyOf(world, asSearched());
}

/** As `bagKey`, but with no renaming. */
export function exactKey(world: u32): u64 {
  const contexts = asSearched();
  return packState(world, contexts.words, contexts.length);
}

/** The position of a thread that waits busily, or -1. The cone of that finding must have been begun. */
export function busyWaiter(world: u32): i32 {
  return findBusyWaiter(world, asSearched());
}

export function mustWait(mover: i32, effects: Value): bool {
  return isHeld(bag, mover, effects);
}

export function applyToBag(mover: i32, context: Value, effects: Value): bool {
  return updateBag(bag, mover, context, effects);
}

/** Computes the outcomes of a context's step, and returns how many there are. */
export function replayOutcomes(world: u32, context: Value, manner: u32): i32 {
  const listing = manner | Manner.ListsMoves;
  if (!computeOutcomes(world, context, 0, listing)) computeOutcomes(world, context, viewOf(world, bag), listing);
  return outcomeCount();
}

export function outcomeWorld(index: i32): u32 {
  return Outcome.at(outcomes.data, index).world;
}

export function outcomeContext(index: i32): Value {
  return Outcome.at(outcomes.data, index).context;
}

export function outcomeEffects(index: i32): Value {
  return Outcome.at(outcomes.data, index).effects;
}

export function outcomeFlags(index: i32): u32 {
  return Outcome.at(outcomes.data, index).flags;
}

export function outcomeMoveList(index: i32): Value {
  return outcomeMoves[index];
}

function footprintOf(world: u32, context: Value): Footprint {
  replayOutcomes(world, context, Manner.NotesAccesses);
  return Footprint.of(sealFootprint());
}

/** If two threads of the bag race: the cell that `writer` stores to, the other's cell, and the `AccessFlag`s of each. */
export function raceBetween(world: u32, writer: Value, other: Value): Value {
  const stores = footprintOf(world, writer);
  const accesses = footprintOf(world, other);
  if (!stores.handle || !accesses.handle || !races(bagKey(world), writer, stores, other, accesses)) return 0;
  return internalPair(
    internalPair(stores.address(Race.store), Val.small(stores.flags(Race.store))),
    internalPair(accesses.address(Race.other), Val.small(accesses.flags(Race.other))),
  );
}

/** The cell of an early load that has raced, if the thread now comes to one. */
export function overwrittenCell(world: u32, context: Value): Value {
  const accesses = footprintOf(world, context);
  return accesses.handle && hasRaced(bagKey(world), context, accesses) ? accesses.address(Race.other) : 0;
}

export function countMoves(world: u32, context: Value): i32 {
  moves.clear();
  listMoves(world, context, 0, moves);
  return moves.length;
}

export function listedMove(index: i32): i32 {
  return moves[index];
}

/** False if the move is not possible. */
export function replayMove(world: u32, context: Value, move: i32, manner: u32): bool {
  let end = makeMove(world, context, move, 0, manner);
  if (end === MoveEnd.NeedsView) end = makeMove(world, context, move, viewOf(world, bag), manner);
  return end !== MoveEnd.Disabled;
}

export function movedWorld(): u32 {
  return Moved.world;
}

export function movedContext(): Value {
  return Moved.context;
}

export function movedEffects(): Value {
  return Moved.effects;
}

export function movedFlags(): u32 {
  return Moved.flags;
}

/** The last instruction of the move: after a failure, the one that failed. */
export function movedPc(): i32 {
  return Effects.pc;
}

export function eventWords(): i32 {
  return Effects.events.length;
}

export function eventWord(index: i32): u32 {
  return Effects.events[index];
}
