// Counts the stored states by their numbers of automorphisms, from which the host works out the orbits' sizes.
import { OrbitField } from '../../isa/identities';
import { ListName } from '../../isa/protocol';
import { onAttach } from '../memory/attach';
import { allocate } from '../memory/heap';
import { KeyIndex } from '../memory/key-index';
import { KeyList } from '../memory/key-list';
import { Vector } from '../memory/vector';
import { State, unpackBag } from '../search/state';
import { Value } from '../values/value';
import { automorphisms } from './canonical';

let signatures = changetype<KeyIndex>(0);
let entries = changetype<Vector<u32>>(0);
let bag = changetype<Vector<u32>>(0);

onAttach((): void => {
  signatures = KeyIndex.create();
  entries = Vector.create<u32>();
  bag = Vector.create<u32>();
});

function fieldOf(entry: usize, field: OrbitField): usize {
  return entry + <usize>field * sizeof<u64>();
}

function add(entry: usize, field: OrbitField, amount: u32): void {
  store<u64>(fieldOf(entry, field), load<u64>(fieldOf(entry, field)) + amount);
}

export function automorphismsOf(key: u64): Value {
  unpackBag(key, bag);
  return automorphisms(State.world(key), bag);
}

export function weigh(key: u64, transitions: u32): void {
  const factors = automorphismsOf(key);
  const number = signatures.add(factors);
  if (number === entries.length) {
    const entry = allocate(<usize>OrbitField.Count * sizeof<u64>());
    add(entry, OrbitField.Factors, factors);
    entries.push(<u32>entry);
    KeyList.named(ListName.Orbits).push(entry);
  }
  add(entries[number], OrbitField.States, 1);
  add(entries[number], OrbitField.Transitions, transitions);
}

export function orbitField(index: u32, field: OrbitField): f64 {
  return <f64>load<u64>(fieldOf(<usize>KeyList.named(ListName.Orbits)[index], field));
}
