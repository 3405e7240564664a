// Colour refinement (Weisfeiler and Leman). A member's colour is a hash of the facts about it and of the colours of the
// others in them. Members that a symmetry of the state exchanges have the same colour, and the converse nearly always
// holds too. Members of one colour form a cell.

import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { Vector } from '../memory/vector';
import { scratch } from '../values/intern';
import { Val } from '../values/value';
import { describeContexts, describeWorld, Facts } from './facts';
import { Identities } from './identities';

export const NO_MEMBER = -1;

export class Colouring {
  static colours: Vector<u64> = changetype<Vector<u64>>(0);
  /** The members, class by class and cell by cell. */
  static order: Vector<u32> = changetype<Vector<u32>>(0);
  static hasTies: bool = false;
}

/** The colours by the world alone. They go first in the order, so that states share few worlds and their steps. */
let worldColours = changetype<Vector<u64>>(0);
let sums = changetype<Vector<u64>>(0);
let table = changetype<Vector<u64>>(0);
/**
 * A union-find forest of the members that share cells, joined by facts. A tree is a cluster, named by its least member.
 */
let clusters = changetype<Vector<u32>>(0);
let isTied = changetype<Vector<u8>>(0);

onAttach((): void => {
  Colouring.colours = Vector.create<u64>();
  Colouring.order = Vector.create<u32>();
  worldColours = Vector.create<u64>();
  sums = Vector.create<u64>();
  table = Vector.create<u64>();
  clusters = Vector.create<u32>();
  isTied = Vector.create<u8>();
});

function countCells(): i32 {
  const colours = Colouring.colours;
  const mask = (2 << (32 - clz(colours.length))) - 1;
  table.resize(mask + 1);
  for (let slot = 0; slot <= mask; slot++) table[slot] = 0;
  let cells = 0;
  for (let member = 0; member < colours.length; member++) {
    const colour = colours[member] | 1;
    let slot = <i32>(colour >> 32) & mask;
    while (table[slot] && table[slot] !== colour) slot = (slot + 1) & mask;
    if (!table[slot]) cells++;
    table[slot] = colour;
  }
  return cells;
}

function spreadColours(): void {
  const colours = Colouring.colours;
  const members = Facts.members;
  for (let member = 0; member < colours.length; member++) sums[member] = 0;
  for (let fact = 0, first = 0; fact < Facts.ends.length; fact++) {
    const end = Facts.ends[fact];
    let hash = Facts.hashes[fact];
    for (let i = first; i < end; i++) hash = Hash.mix(hash, colours[members[i]]);
    for (let i = first; i < end; i++) sums[members[i]] += Hash.mix(hash, i - first);
    first = end;
  }
  for (let member = 0; member < colours.length; member++)
    colours[member] = rotl<u64>(colours[member], 1) + sums[member];
}

/** Splits cells until no fact tells two members of one apart. */
export function refine(): void {
  if (Facts.ends.length === 0) return;
  for (let cells = countCells(), before = 0; cells > before && cells < Colouring.colours.length; cells = countCells()) {
    before = cells;
    spreadColours();
  }
}

function addOwnFacts(): void {
  const colours = Colouring.colours;
  for (let member = 0; member < colours.length; member++) {
    colours[member] = Hash.mix(colours[member], Facts.own[member]);
    Facts.own[member] = 0;
  }
}

/** Colours the members by a state. `marked` is a member that gets a colour of its own, or `NO_MEMBER`. */
export function colour(world: u32, contexts: Vector<u32>, marked: i32): void {
  const count = Identities.count;
  const colours = Colouring.colours;
  colours.resize(count);
  worldColours.resize(count);
  sums.resize(count);
  for (let member = 0; member < count; member++)
    colours[member] = Hash.pair(Identities.classOf(member), member === marked);
  describeWorld(world);
  addOwnFacts();
  refine();
  for (let member = 0; member < count; member++) worldColours[member] = colours[member];
  describeContexts(contexts);
  addOwnFacts();
  refine();
}

function clusterOf(member: u32): u32 {
  let root = member;
  while (clusters[root] !== root) root = clusters[root];
  clusters[member] = root;
  return root;
}

/** Joins the tied members of each fact, and says whether there were any to join. */
function findClusters(): bool {
  let isAnyJoined = false;
  for (let fact = 0, first = 0; fact < Facts.ends.length; first = Facts.ends[fact++]) {
    let previous = NO_MEMBER;
    for (let i = first; i < Facts.ends[fact]; i++) {
      const member = Facts.members[i];
      if (!isTied[member]) continue;
      if (previous !== NO_MEMBER) {
        const one = clusterOf(previous);
        const other = clusterOf(member);
        clusters[max(one, other)] = min(one, other);
        isAnyJoined = true;
      }
      previous = member;
    }
  }
  for (let member = 0; isAnyJoined && member < clusters.length; member++) clusterOf(member);
  return isAnyJoined;
}

function precedes(a: u32, b: u32): bool {
  if (worldColours[a] !== worldColours[b]) return worldColours[a] < worldColours[b];
  const colours = Colouring.colours;
  return colours[a] !== colours[b] ? colours[a] < colours[b] : clusters[a] < clusters[b];
}

/** Insertion sort, since a successor's members are nearly in the order of its predecessor's. */
function sortMembers(): void {
  const order = Colouring.order;
  for (let i = 1; i < order.length; i++) {
    const member = order[i];
    let j = i;
    for (const first = Identities.classOf(i); j > first && precedes(member, order[j - 1]); j--) order[j] = order[j - 1];
    order[j] = member;
  }
}

/** Where the cell that starts at a position of the order ends. */
export function endOfCell(start: i32): i32 {
  const order = Colouring.order;
  let end = start + 1;
  while (end < order.length && Colouring.colours[order[end]] === Colouring.colours[order[start]]) end++;
  return end;
}

/**
 * Orders the members. Returns the start of a cell within which the order is in doubt, or -1 if there is none: clusters
 * that have no colour twice and share one are copies of each other, so it is enough that all cells take them in turn.
 */
export function arrange(): i32 {
  const order = Colouring.order;
  const count = Colouring.colours.length;
  order.resize(count);
  clusters.resize(count);
  isTied.resize(count);
  for (let member = 0; member < count; member++) order[member] = clusters[member] = member;
  sortMembers();
  Colouring.hasTies = false;
  for (let start = 0, end = 0; start < count; start = end) {
    end = endOfCell(start);
    for (let i = start; i < end; i++) isTied[order[i]] = <u8>(end - start > 1);
    if (end - start === 1) continue;
    Colouring.hasTies = true;
    if (Facts.areAmbiguous) return start;
  }
  if (!Colouring.hasTies || !findClusters()) return -1;
  sortMembers();
  for (let start = 0, end = 0; start < count; start = end) {
    end = endOfCell(start);
    for (let i = start + 1; i < end; i++) if (clusters[order[i]] === clusters[order[i - 1]]) return start;
  }
  return -1;
}

/** After `arrange` has left no doubt: pushes on `scratch` factors of the number of ways to exchange clusters. */
export function pushExchanges(): void {
  const order = Colouring.order;
  for (let start = 0, end = 0; start < order.length; start = end) {
    end = endOfCell(start);
    // Copies count in one of their cells only: the one with the name of the first.
    if (clusters[order[start]] !== order[start]) continue;
    for (let factor = 2; factor <= end - start; factor++) scratch.push(Val.small(factor));
  }
}
