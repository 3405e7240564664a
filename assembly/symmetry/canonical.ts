// The representative of a state's orbit: the state with its members renamed in the order of their colours. Where colours
// leave a doubt, each member of a cell is singled out in turn and the least result stands, as in McKay's "Practical graph
// isomorphism" (1981). All of it depends on content alone, so the stored states do not vary with the workers.

import { worldRecord } from '../machine/world';
import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { pollSometimes } from '../memory/host';
import { Vector } from '../memory/vector';
import { packState, State, unpackBag } from '../search/state';
import { pushWordsOf, scratch, sealInternal } from '../values/intern';
import { Val, Value } from '../values/value';
import { arrange, Colouring, colour, endOfCell, NO_MEMBER, pushExchanges, refine } from './colouring';
import { noteCost } from './conflicts';
import { contentHash } from './hashes';
import { Identities } from './identities';
import { renameState } from './renaming';

/** A state that has more orders to try than this ends the use of symmetry. */
const MAX_LEAVES = 2000;
const SINGLED_OUT: u64 = 1 << 42;

export class Canonical {
  /** The renaming that led to the latest representative. */
  static images: Vector<u32> = changetype<Vector<u32>>(0);
}

let world: u32 = 0;
let contexts = changetype<Vector<u32>>(0);
let rawKey: u64 = 0;
let images = changetype<Vector<u32>>(0);
let leafBag = changetype<Vector<u32>>(0);
/** For each open choice: the colours before it, and the members to try, each with its number of twins. */
let savedColours = changetype<Vector<u64>>(0);
let candidates = changetype<Vector<u64>>(0);
let leaves = 0;
let bestHash: u64 = 0;
let bestKey: u64 = 0;
/** Factors of the number of automorphisms that keep the choices made so far. */
let factors: Value = 0;

onAttach((): void => {
  Canonical.images = Vector.create<u32>();
  images = Vector.create<u32>();
  leafBag = Vector.create<u32>();
  savedColours = Vector.create<u64>();
  candidates = Vector.create<u64>();
});

function renameInOrder(into: Vector<u32>): u64 {
  const order = Colouring.order;
  into.resize(order.length);
  for (let position = 0; position < order.length; position++) into[order[position]] = position;
  return renameState(world, contexts, into.words);
}

function exchanges(): Value {
  const start = scratch.length;
  pushExchanges();
  return sealInternal(start);
}

function visitLeaf(): u64 {
  const key = renameInOrder(images);
  unpackBag(key, leafBag);
  let hash = contentHash(worldRecord(State.world(key)));
  for (let i = 0; i < leafBag.length; i++) hash += Hash.mix(0, contentHash(leafBag[i]));
  if (leaves++ === 0 || hash < bestHash) {
    bestHash = hash;
    bestKey = key;
    Canonical.images.clear();
    Canonical.images.append(images.words, images.length);
  }
  if (leaves === MAX_LEAVES) noteCost();
  factors = exchanges();
  return hash;
}

/** Whether exchanging just these two leaves the state as it is. */
function areTwins(a: i32, b: i32): bool {
  images.resize(Identities.count);
  for (let member = 0; member < images.length; member++) images[member] = member === a ? b : member === b ? a : member;
  return renameState(world, contexts, images.words) === rawKey;
}

/** Twins lead to the same results, so one of them stands for all. */
function listCandidates(cell: i32): void {
  const first = candidates.length;
  for (let position = cell, end = endOfCell(cell); position < end; position++) {
    const member = Colouring.order[position];
    let i = first;
    while (i < candidates.length && !areTwins(<i32>candidates[i], member)) i++;
    if (i === candidates.length) candidates.push(member);
    candidates[i] += Hash.pair(0, 1);
  }
}

function singleOut(member: i32, rank: i32): void {
  Colouring.colours[member] = Hash.mix(Colouring.colours[member], SINGLED_OUT + rank);
}

function timesRange(list: Value, from: i32, to: i32): Value {
  const start = scratch.length;
  pushWordsOf(list);
  for (let factor = max(from, 2); factor <= to; factor++) scratch.push(Val.small(factor));
  return sealInternal(start);
}

function tryTwins(cell: i32): u64 {
  const size = endOfCell(cell) - cell;
  for (let rank = 0; rank < size; rank++) singleOut(Colouring.order[cell + rank], rank);
  const least = descend();
  factors = timesRange(factors, 2, size);
  return least;
}

function tryEach(first: i32): u64 {
  const colours = Colouring.colours;
  const saved = savedColours.length;
  for (let member = 0; member < colours.length; member++) savedColours.push(colours[member]);
  let least = u64.MAX_VALUE;
  let leastFactors: Value = 0;
  let equals = 0;
  for (let i = first; i < candidates.length && leaves < MAX_LEAVES; i++) {
    for (let member = 0; member < colours.length; member++) colours[member] = savedColours[saved + member];
    singleOut(<i32>candidates[i], 0);
    const hash = descend();
    if (hash > least) continue;
    equals = (hash === least ? equals : 0) + <i32>(candidates[i] >> 32);
    least = hash;
    leastFactors = factors;
  }
  savedColours.length = saved;
  factors = timesRange(leastFactors, equals, equals);
  return least;
}

/** Returns the least hash of the states that the choices within a cell lead to. */
function resolve(cell: i32): u64 {
  pollSometimes();
  const first = candidates.length;
  listCandidates(cell);
  const least = candidates.length - first === 1 ? tryTwins(cell) : tryEach(first);
  candidates.length = first;
  return least;
}

function descend(): u64 {
  refine();
  const cell = arrange();
  return cell < 0 ? visitLeaf() : resolve(cell);
}

/** Colours a state, and returns whether that settles its representative. If not, finds that as `bestKey`. */
function settle(from: u32, bag: Vector<u32>, marked: i32): bool {
  world = from;
  contexts = bag;
  colour(world, contexts, marked);
  const cell = arrange();
  if (cell < 0) return true;
  rawKey = packState(world, contexts.words, contexts.length);
  leaves = 0;
  resolve(cell);
  return false;
}

/** The key of a state's representative. `marked` is as for `colour`. A 0 in the bag is a thread that has ended. */
export function representative(from: u32, bag: Vector<u32>, marked: i32 = NO_MEMBER): u64 {
  return settle(from, bag, marked) ? renameInOrder(Canonical.images) : bestKey;
}

/** An optional list of small integers, whose product is the number of renamings that leave a state as it is. */
export function automorphisms(from: u32, bag: Vector<u32>): Value {
  return settle(from, bag, NO_MEMBER) ? exchanges() : factors;
}
