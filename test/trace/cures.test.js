// Follows each piece of advice on each pair of accesses, and looks for the reordering again among all of a thread's moves.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Event } from '../../dist/isa/protocol.js';
import { ItemFlag } from '../../dist/isa/window.js';
import { withMachine } from '../../dist/src/checks/run.js';
import { Inspector } from '../../dist/src/trace/inspector.js';
import { Narrator } from '../../dist/src/trace/narrator.js';
import { Replayer } from '../../dist/src/trace/replayer.js';
import { passedItem } from '../../dist/src/trace/window.js';

/** `X` stands for the cell. */
const ACCESSES = [
  'let v = X: pass',
  'let v = load_acquire(?X): pass',
  'X = 1',
  'store_release(?X, 1)',
  'assert X < 2',
  'swap(?X, 1, .relaxed)',
  'swap(?X, 1, .acquire)',
  'swap(?X, 1, .release)',
  'compare_and_swap(?X, 0, 1, .relaxed)',
  'compare_and_swap(?X, 5, 1, .acq_rel)',
  'load_linked(?X, .relaxed)',
  'store_conditional(?X, 1, .relaxed)',
];

const PRELUDE = ['from atomics import *', 'x = 0', 'y = 0', 'def other(): x, y = 1, 1'];
/** Each pair is a method of this many lines, so that one machine runs many. */
const METHOD_LINES = 5;
const lineOfFirst = (index) => PRELUDE.length + index * METHOD_LINES + 3;

function methodOf({ first, fence = 'pass', second }, index) {
  const linked = first.includes('store_conditional') ? 'x' : second.includes('store_conditional') ? 'y' : undefined;
  const body = [linked ? `load_linked(?${linked})` : 'pass', first, fence, second];
  return [`def pair${index}():`, ...body.map((line) => `    ${line}`)];
}

/** For each pair, the ways in which its second access overtakes its first, each with its cures. */
function reorderingsOf(pairs, memory) {
  const source = [...PRELUDE, ...pairs.flatMap(methodOf), ...pairs.map((_, i) => `spawn pair${i}()`)].join('\n');
  return withMachine({ file: 'test.hny', source, memory, reduce: false }, (machine) => {
    const replayer = new Replayer(machine);
    const narrator = new Narrator(new Inspector(replayer));
    const { world, bag } = replayer.remake(machine.initial, { position: 0, move: 0 }).after;
    return pairs.map((_, index) => {
      const found = new Map();
      const reached = [{ world, bag: [bag[index + 1]] }];
      for (const now of reached) {
        for (const move of replayer.movesOf(now, 0)) {
          const made = replayer.remake(now, { position: 0, move });
          reached.push(made.after);
          const told = narrator.events(made).find(({ kind }) => kind === 'overtake');
          if (!told) continue;
          assert.equal([told.earlier.line, told.line], [lineOfFirst(index), lineOfFirst(index) + 2]);
          const passed = passedItem(made.events.find(({ kind }) => kind === Event.Overtakes));
          const writes = [passed.flags & ItemFlag.Store, made.events.some(({ kind }) => kind === Event.Store)];
          found.set(writes.map((is) => (is ? 'write' : 'read')).join(' then '), told.cures);
        }
      }
      return found;
    });
  });
}

/** Does what the words say. */
function follow(pair, index, cure) {
  const cured = { ...pair };
  for (const change of cure.split(' together with ')) {
    const [, fence] = /^(fence\(.*\)) between the two/.exec(change) ?? [];
    if (fence) return { ...pair, fence };
    const [, what, line] = /^(.*) at line (\d+) \(/.exec(change);
    const side = { [lineOfFirst(index)]: 'first', [lineOfFirst(index) + 2]: 'second' }[line];
    const [, order, name] = /^(?:(.*) on|dropping the order of) the (\w+)$/.exec(what) ?? [];
    if (name) assert.ok(pair[side].startsWith(name), change);
    if (name) cured[side] = pair[side].replace(/, \.\w+\)/, order ? `, ${order})` : ')');
    else if (what === 'load_acquire') cured[side] = pair[side].replace(/= (\w):/, '= load_acquire(?$1):');
    else if (what === 'store_release') cured[side] = pair[side].replace(/^(\w) = 1/, 'store_release(?$1, 1)');
    assert.is.not(cured[side], pair[side], `${change} changes nothing in ${pair[side]}`);
  }
  return cured;
}

const PAIRS = ACCESSES.flatMap((first) =>
  ACCESSES.map((second) => ({ first: first.replace('X', 'x'), second: second.replace('X', 'y') })),
);

for (const memory of ['arm', 'riscv']) {
  test(`each cure removes its reordering under ${memory}`, async () => {
    const trials = (await reorderingsOf(PAIRS, memory)).flatMap((found, index) =>
      [...found].flatMap(([way, cures]) => cures.map((cure) => ({ way, cure, ...follow(PAIRS[index], index, cure) }))),
    );
    assert.ok(trials.length > 150, `only ${trials.length} cures were offered`);
    const left = await reorderingsOf(trials, memory);
    assert.equal(
      trials.filter(({ way }, i) => left[i].has(way)),
      [],
    );
  });
}

test('a release stays ahead of a later acquire on Arm, and needs a fence on RISC-V', async () => {
  const pair = { first: 'store_release(?x, 1)', second: 'let v = y: pass' };
  const curesUnder = async (memory) => (await reorderingsOf([pair], memory))[0].get('write then read');
  assert.equal(await curesUnder('arm'), ['load_acquire at line 9 (LDAR)', 'fence() between the two (DMB ISH)']);
  assert.equal(await curesUnder('riscv'), ['fence() between the two (fence rw,rw)']);
});

test('no cure is a fence between a load_linked and its store_conditional', async () => {
  const pair = { first: 'let v = x: pass', second: 'store_conditional(?y, 1, .relaxed)' };
  const curesUnder = async (memory) => (await reorderingsOf([pair], memory))[0].get('read then write');
  assert.equal(await curesUnder('riscv'), ['.release on the store_conditional at line 9 (sc.w.rl)']);
  assert.equal(await curesUnder('arm'), [
    'load_acquire at line 7 (LDAR)',
    '.release on the store_conditional at line 9 (STLXR)',
  ]);
});

test.run();
