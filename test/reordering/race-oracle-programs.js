// Programs with a plain cell. Nearly any cycle of accesses races even under SC, so most of these hand the cell from
// thread to thread, and race only if a link of that chain is too weak.

import { Builder, flat, rewritten } from './generator.js';
import { richProgram } from './loops.js';

/** The cell that the locks and messages of `loops.js` protect. */
const DATA = 1;
const FLAGS = [0, 2];

/** The thread, with its access to `to` made only if it has seen a store to `flag`. */
function guarded(b, thread, flag, to) {
  const at = thread.findIndex(({ cell, op }) => cell === flag && op !== 'store' && op !== 'conditional');
  const last = thread.findLastIndex((one) => flat([one]).some(({ cell }) => cell === to));
  if (at < 0 || last <= at) return thread;
  const { op, expected, to: on } = thread[at];
  // Unlike a branch, an address holds back a load. A flag of 1 leads from the cell before `to` to `to` itself.
  if (op === 'load' && to === DATA && thread[last].op === 'load' && b.oneIn(5))
    return thread.with(last, { ...thread[last], cell: to - 1, index: on, addr: undefined });
  const start = b.pick(at + 1, last);
  const guard = { op: 'if', on, isZero: op === 'cas' && expected !== 0, body: thread.slice(start) };
  return [...thread.slice(0, start), guard];
}

function relay(b) {
  const flags = FLAGS.slice(0, b.pick(1, 1, 2));
  const [firstKind, lastKind] = b.pick('WR', 'WR', 'RW', 'WW');
  const starts = [[firstKind, DATA], ...flags.map((flag) => ['R', flag])];
  const ends = [...flags.map((flag) => ['W', flag]), [lastKind, DATA]];
  const tested = b.below(starts.length);
  const others = [];
  const threads = starts.map((start, i) => {
    // A weak link shows only if the others hold.
    const thread =
      i === tested || b.oneIn(4)
        ? b.side(start, ends[i], others)
        : [...b.access(...start, 12), { op: 'fence' }, ...b.access(...ends[i], 12)];
    return i === 0 ? thread : guarded(b, thread, start[1], ends[i][1]);
  });
  threads[(tested + 1) % threads.length].unshift(...others);
  return b.program(threads, { shapes: ['relay'] });
}

export function racyProgram(seed, number) {
  const program = number % 3 === 0 ? richProgram(seed, number / 3) : relay(new Builder(seed, number));
  // A failed assertion would end the search before it had looked for races.
  const unasserted = rewritten(program, (one) => (one.op === 'assert' ? [] : one));
  return { ...unasserted, plain: [DATA], layout: 'apart', dialect: 'harmony' };
}
