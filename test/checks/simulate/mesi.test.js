import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Caches } from '../../../dist/src/checks/simulate/mesi.js';

/** How to get three caches into each pair of states of cores 0 and 1. */
const SETUPS = {
  II: [],
  EI: ['read 0'],
  MI: ['write 0'],
  IE: ['read 1'],
  IM: ['write 1'],
  SS: ['read 0', 'read 1'],
  IS: ['read 1', 'read 2'],
};

// From, core 0's access, to; then bus transactions, invalidations, misses and write-backs.
const TRANSITIONS = [
  ['II', 'read', 'EI', 1, 0, 1, 0],
  ['II', 'write', 'MI', 1, 0, 1, 0],
  ['EI', 'read', 'EI', 0, 0, 0, 0],
  ['EI', 'write', 'MI', 0, 0, 0, 0],
  ['MI', 'read', 'MI', 0, 0, 0, 0],
  ['MI', 'write', 'MI', 0, 0, 0, 0],
  ['SS', 'read', 'SS', 0, 0, 0, 0],
  ['SS', 'write', 'MI', 1, 1, 0, 0],
  ['IE', 'read', 'SS', 1, 0, 1, 0],
  ['IE', 'write', 'MI', 1, 1, 1, 0],
  ['IM', 'read', 'SS', 1, 0, 1, 1],
  ['IM', 'write', 'MI', 1, 1, 1, 1],
  ['IS', 'read', 'SS', 1, 0, 1, 0],
  ['IS', 'write', 'MI', 1, 2, 1, 0],
];

for (const [from, access, to, ...cost] of TRANSITIONS) {
  test(`a ${access} takes ${from} to ${to}`, () => {
    const caches = new Caches();
    const states = (cell = 'x') => caches.stateOf(0, cell) + caches.stateOf(1, cell);
    for (const [action, core] of SETUPS[from].map((step) => step.split(' '))) caches[action](Number(core), 'x');
    assert.is(states(), from);
    const before = Object.values(caches.traffic);
    caches[access](0, 'x');
    assert.equal(
      [states(), states('y'), Object.values(caches.traffic).map((total, i) => total - before[i])],
      [to, 'II', cost],
    );
  });
}

test.run();
