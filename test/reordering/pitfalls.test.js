// The published shapes on which a model of Arm or RISC-V tends to go wrong. They check the oracle as well as the product.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { agree } from './agreement.js';
import { decide } from './executions.js';

const [X, Y, Z] = [0, 1, 2];
const load = (to, cell, fields) => ({ op: 'load', to, cell, ...fields });
const store = (cell, fields) => ({ op: 'store', cell, value: 1, ...fields });
const swap = (to, cell, order) => ({ op: 'swap', to, cell, value: 1, order });
const branch = (on) => ({ op: 'if', on, body: [] });
const fence = { op: 'fence' };

const message = (between, fields, before = []) => ({
  threads: [
    [...before, store(X), fence, store(Y)],
    [load('r0', Y), ...between, load('r1', X, fields)],
  ],
  outcome: /r0=1 .*r1=0/,
});
const buffering = (between, fields) => ({
  threads: [
    [load('r0', X), fence, store(Y)],
    [load('r1', Y), ...between, store(X, fields)],
  ],
  outcome: /r0=1.*r1=1/,
});
const dekker = (write, read) => ({
  threads: [
    [store(X), fence, load('r0', Y)],
    [write, read],
  ],
  outcome: /r0=0.*r1=0/,
});
const twoLoads = [load('r2', Z, { addr: 'r0' }), load('r3', Z)];
const exclusives = [
  { op: 'linked', to: 'r1', cell: Y, order: 'relaxed' },
  { op: 'conditional', to: 'r2', cell: Y, value: 2, order: 'relaxed' },
];

/** Each with the architectures that allow it. */
const SHAPES = {
  'MP+dmb.sy+ctrl': [message([branch('r0')]), 'arm riscv'],
  'MP+dmb.sy+addr': [message([], { addr: 'r0' }), ''],
  'LB+dmb.sy+po': [buffering([]), 'arm riscv'],
  'LB+dmb.sy+ctrl': [buffering([branch('r1')]), ''],
  'LB+dmb.sy+data': [buffering([], { data: 'r1' }), ''],
  PPOCA: [message([branch('r0'), store(Z), load('t', Z)], { addr: 't' }), 'arm riscv'],
  PPOAA: [message([store(Z, { addr: 'r0' }), load('t', Z)], { addr: 't' }), ''],
  'LB+dmb.sy+addr-po': [buffering([store(Z, { addr: 'r1' })]), ''],
  'LB+dmb.sy+data-po': [buffering([store(Z, { data: 'r1' })]), 'arm riscv'],
  RSW: [message(twoLoads, { addr: 'r3' }), 'arm riscv'],
  RDW: [{ ...message(twoLoads, { addr: 'r3' }, [store(Z)]), outcome: /r0=1 r2=1 r3=0 r1=0/ }, ''],
  'SB+dmb.sy+release-acquire': [dekker(store(Y, { order: 'release' }), load('r1', X, { order: 'acquire' })), 'riscv'],
  'SB+dmb.sy+acquiring-swap': [dekker(swap('t', Y, 'acquire'), load('r1', X)), 'arm'],
  'SB+dmb.sy+full-swap': [dekker(swap('t', Y, 'acq_rel'), load('r1', X)), ''],
  'LB+dmb.sy+status': [
    { threads: [buffering([]).threads[0], [...exclusives, store(X, { data: 'r2' })]], outcome: /r0=1.*r1=1 r2=0/ },
    'arm',
  ],
};

for (const [name, [program, allowedOn]] of Object.entries(SHAPES)) {
  test(`${name} is ${allowedOn ? `allowed on ${allowedOn}` : 'forbidden'}`, async () => {
    const allows = (memory) => [...decide(program, memory).outcomes].some((text) => program.outcome.test(text));
    assert.is(['arm', 'riscv'].filter(allows).join(' '), allowedOn);
    await agree({ ...program, shapes: [], layout: 'list', dialect: 'harmony' }, { models: ['arm', 'riscv'] });
  });
}

test.run();
