import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { COUNTERPARTS } from '../../dist/isa/counterparts.js';
import { Op } from '../../dist/isa/opcodes.js';
import { Ordering } from '../../dist/isa/orders.js';
import { markOrderings } from '../../dist/src/engine/loading/orderings.js';
import { compile } from '../../dist/src/index.js';

const { Acquire, Release, LoadLoad, LoadStore, StoreStore, Full } = Ordering;
const FENCES = {
  none: 0,
  'DMB ISH': Full,
  'DMB ISHLD': LoadLoad | LoadStore,
  'fence rw,rw': Full,
  'fence r,rw': LoadLoad | LoadStore,
  'fence rw,w': LoadStore | StoreStore,
  'fence.tso': LoadLoad | LoadStore | StoreStore,
};
const MARKS = {
  arm: [/^LDAX?R|^(LDSET|LDADD|SWP|CAS)A/, /^STLX?R|^(LDSET|LDADD|SWP|CAS)A?L/],
  riscv: [/\.aq|; fence r,rw$/, /\.(aq)?rl|^fence rw,w; /],
};

test('each counterpart spells what the machine orders', () => {
  for (const [memory, [acquires, releases]] of Object.entries(MARKS)) {
    for (const [key, { none: _, ...orders }] of Object.entries(COUNTERPARTS)) {
      for (const [order, { [memory]: name }] of Object.entries(orders)) {
        const op = Number(key);
        const code = [{ op, order, c: 0 }];
        markOrderings(code, memory);
        // Arm's exclusive load cannot release, nor its exclusive store acquire.
        const lacking = memory === 'arm' ? { [Op.LoadLinked]: Release, [Op.StoreConditional]: Acquire }[op] : 0;
        const spelt = op === Op.Fence ? FENCES[name] : acquires.test(name) * Acquire + releases.test(name) * Release;
        assert.is(spelt, code[0].c & (Acquire | Release | Full) & ~lacking, `${Op[op]} .${order} is not ${name}`);
      }
    }
  }
});

test('RISC-V needs no annotated load or store, and no fence lies within an exclusive pair', () => {
  const spellings = (op) => Object.values(COUNTERPARTS[op]).flatMap(({ arm, riscv }) => [arm, riscv]);
  for (const name of [Op.Load, Op.Store].flatMap(spellings)) assert.not.match(name, /\.aq|\.rl/);
  for (const name of spellings(Op.LoadLinked)) assert.match(name, /(LDA?XR|lr\.w[.\w]*)$/);
  for (const name of spellings(Op.StoreConditional)) assert.match(name, /^(STL?XR|sc\.w)/);
});

test('a listing shows each order, and what it stands for', async () => {
  const source = 'from atomics import *\nx = 0\ndef f():\n    x = load_acquire(?x)\n    fence(.release)\nspawn f()';
  const { instructions } = await compile({ file: 'test.hny', source });
  assert.equal(
    instructions.flatMap(({ text, hardware }) => (hardware ? [[text, hardware]] : [])),
    [
      ['Load 1 .acquire', { x86: 'mov', arm: 'LDAR', riscv: 'lw; fence r,rw' }],
      ['Fence .release', { x86: 'none', arm: 'DMB ISH', riscv: 'fence rw,w' }],
    ],
  );
});

test.run();
