// The invariance rule, over a finite domain of states that need not be reachable.

import { Fault, FIRST_LIMIT } from '../../isa/faults';
import { Finding, ListName, Setting, Tally } from '../../isa/protocol';
import { Kind } from '../../isa/values';
import { Badge } from '../machine/context';
import { internWorld, worldRecord } from '../machine/world';
import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { KeyIndex } from '../memory/key-index';
import { KeyList } from '../memory/key-list';
import { AtomicWord, addToTally, Settings, Shared, TableName } from '../memory/layout';
import { Record } from '../memory/record';
import { RecordTable } from '../memory/record-table';
import { Vector } from '../memory/vector';
import { record } from '../search/findings';
import { packState, State, unpackBag } from '../search/state';
import { stateLog } from '../search/state-store';
import { evaluate, Successors } from '../search/successors';
import { scratch, seal } from '../values/intern';
import { Val, Value } from '../values/value';

/** The words of `Setting.Domain`: each is a list of domains. */
enum DomainPart {
  Variables,
  Threads,
}

let successors = changetype<Successors>(0);
let reached = changetype<KeyIndex>(0);
let words = changetype<Vector<u32>>(0);
let digits: u32 = 0;
let satisfying: u32 = 0;
let failing: u32 = 0;

onAttach((): void => {
  successors = Successors.create(false);
  reached = KeyIndex.create();
  words = Vector.create<u32>();
});

/** In place of a variable's number. */
const A_CONTEXT: i32 = -1;
const A_WORLD: i32 = -2;

function isNew(variable: i32, value: u32): bool {
  return RecordTable.named(TableName.Sightings).addKey(Hash.pair(value, variable), 0);
}

function list(variable: i32, value: Value): void {
  if (isNew(variable, value)) KeyList.named(ListName.Results).push(Hash.pair(value, variable));
}

/** Lists a state's values and contexts, each with its variable's number or `A_CONTEXT`, unless listed before. */
function listParts(key: u64): void {
  if (isNew(A_WORLD, State.world(key))) {
    const cells = Record.at(worldRecord(State.world(key)));
    for (let variable = 0; variable < cells.length; variable++) list(variable, cells.words[variable]);
  }
  unpackBag(key, words);
  for (let i = 0; i < words.length; i++) list(A_CONTEXT, words[i]);
}

/** Lists the parts of a reachable state, outside initialisation and choices. */
export function collectDomain(index: u64): void {
  const key = stateLog()[index];
  if (!(State.badges(key) & Badge.Exclusive)) listParts(key);
}

/** A domain is an internal list of options, or a list or dictionary with a domain in place of each word. */
function pick(domain: Value): Value {
  const kind = Record.at(domain).kind;
  const count = <u32>Val.length(domain);
  if (kind === Kind.Internal) {
    const option = Val.word(domain, digits % count);
    digits /= count;
    return option;
  }
  const start = scratch.length;
  for (let i: u32 = 0; i < count; i++) scratch.push(pick(Val.word(domain, i)));
  return seal(kind, start);
}

function pickEach(domains: Value): void {
  words.clear();
  for (let i = 0; i < Val.length(domains); i++) words.push(pick(Val.word(domains, i)));
}

/** The state with this number, in mixed radix. */
export function domainState(index: u32): u64 {
  digits = index;
  pickEach(Val.word(Settings.get(Setting.Domain), DomainPart.Variables));
  const world = internWorld(words.words, words.length);
  pickEach(Val.word(Settings.get(Setting.Domain), DomainPart.Threads));
  return packState(world, words.words, words.length);
}

/** A limit of the machine settles nothing: it is noted, and the answer is `atLimit`. */
function satisfies(key: u64, atLimit: bool): bool {
  const fault = evaluate(key, Settings.get(Setting.Conjecture));
  if (fault < FIRST_LIMIT) return fault === Fault.None;
  record(Finding.Limit, key);
  return atLimit;
}

/** A step runs through its choices, to the next state in which any thread may move. That may lie outside the domain. */
function everyStepPreserves(key: u64): bool {
  reached.clear();
  reached.add(key);
  for (let i = 0; i < reached.size; i++) {
    const state = reached.keys[i];
    if (i > 0 && !(State.badges(state) & Badge.Exclusive)) {
      if (!satisfies(state, true)) return false;
      listParts(state);
      continue;
    }
    successors.clear();
    successors.expand(state);
    if (successors.findings & (1 << Finding.Limit)) record(Finding.Limit, state);
    else if (successors.findings) failing++;
    for (let j = 0; j < successors.keys.length; j++) reached.add(successors.keys[j]);
  }
  return true;
}

export function induct(index: u32): void {
  const firstBroken = AtomicWord.of(Shared.FirstBrokenIndex);
  if (index > firstBroken.value) return;
  const key = domainState(index);
  if (!satisfies(key, false)) return;
  satisfying++;
  if (everyStepPreserves(key)) return;
  for (let known = firstBroken.value; index < known && !firstBroken.replace(known, index); ) known = firstBroken.value;
}

export function finishInducting(): void {
  addToTally(Tally.SatisfyingStates, satisfying);
  addToTally(Tally.FailingSteps, failing);
  satisfying = failing = 0;
}
