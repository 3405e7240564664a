// Changes to a generated Harmony program that have no meaning for memory. In `text`, `@0` stands for cell 0.

import { CELLS, flat, registersOf, rewritten } from '../reordering/generator.js';

/** `disturb` is never called. It keeps the pointers from being constants, which nobody would have to load. */
const PREAMBLE = [
  `places = [${CELLS.map((_, cell) => `?@${cell}`).join(', ')}]`,
  'def nothing(n):',
  '    pass',
  'def idle():',
  '    pass',
  'hook = nothing',
  'def disturb():',
  '    places = hook = None',
];

const text = (line) => [{ op: 'text', text: line }];
const anyCell = (b) => b.below(CELLS.length);

/** Each gives statements that can stand anywhere. No cell is ever negative, so every assertion holds. */
const INSERTIONS = {
  assertion: (b) => text(`assert (@${anyCell(b)} + @${anyCell(b)}) >= 0`),
  'assertion through a pointer': (b) => text(`assert !(places[${anyCell(b)}]) >= 0`),
  'assertion over a list': () => text('assert all((!p) >= 0 for p in places)'),
  print: (b) => text(b.pick('print 1', 'atomically print 2')),
  call: () => text('nothing(1)'),
  'call through a pointer': () => text('hook(1)'),
  'choice of one value': () => text('nothing(choose { 1 })'),
  'empty handler': () => text('trap idle()'),
  'interrupt level': () => text('setintlevel(setintlevel(True))'),
  'malloc and free': () => text('free(malloc(0))'),
};

/** The statements that lie directly in a thread or in a body, as lists that can be spliced. */
const listsOf = (thread) => [thread, ...flat(thread).flatMap(({ body, form }) => (body && !form ? [body] : []))];

/** A loop that waits must not print or allocate, or it would have endless states. */
function insert(b, thread, name) {
  const isBounded = (list) => !flat(thread).some(({ op, body }) => op === 'loop' && listsOf(body).includes(list));
  const lists = listsOf(thread).filter((list) => !/print|malloc/.test(name) || isBounded(list));
  const list = b.pick(...lists);
  const at = list.length > 1 && !b.oneIn(4) ? 1 + b.below(list.length - 1) : b.below(list.length + 1);
  list.splice(at, 0, ...INSERTIONS[name](b));
}

function wrap(b, thread, head) {
  const start = b.below(thread.length);
  const body = thread.splice(start, 1 + b.below(2));
  thread.splice(start, 0, { op: 'block', head, body });
}

function moveIntoMethod(b, thread, how) {
  const inConditions = flat(thread).flatMap(({ form, body }) => (form ? body : []));
  const simple = flat(thread).filter(
    (one) => one.cell !== undefined && one.op !== 'assert' && !inConditions.includes(one),
  );
  if (simple.length > 0) b.pick(...simple).isCalled = how;
}

const CHANGES = {
  ...Object.fromEntries(Object.keys(INSERTIONS).map((name) => [name, (b, thread) => insert(b, thread, name)])),
  'loop of one round': (b, thread) => wrap(b, thread, 'for _ in { 1 }'),
  'access in a method': (b, thread) => moveIntoMethod(b, thread, true),
  'access behind a pointer': (b, thread) => moveIntoMethod(b, thread, 'through a pointer'),
};

export const DISGUISES = [...Object.keys(CHANGES), 'cells in a list', 'cells in malloc'];

const copyOf = (program) => rewritten(program, (one) => ({ ...one }));

/** The program with the disguise `first`, and some others. `disguises` names them. */
export function disguised(b, program, first) {
  const names = [first, ...Array.from({ length: b.below(3) }, () => b.pick(...DISGUISES))];
  const copy = { ...copyOf(program), preamble: PREAMBLE, disguises: names };
  for (const name of names) {
    // The first thread is the one that is meant to be reordered.
    if (CHANGES[name]) CHANGES[name](b, b.oneIn(3) ? b.pick(...copy.threads) : copy.threads[0]);
    else copy.layout = name === 'cells in a list' ? 'list' : 'heap';
  }
  return copy;
}

/** The program with the last statement of its first thread in an interrupt handler, or undefined if that needs a register. */
export function withHandler(program) {
  const copy = copyOf(program);
  const [thread] = copy.threads;
  const body = thread.splice(-1);
  const needs = flat(body).flatMap((one) => [one.addr, one.index, one.data, one.plus, one.expects, one.on]);
  const isAlone = needs.every((name) => !name || registersOf(body).includes(name));
  const hasTrap = flat([...thread, ...body]).some((one) => one.text?.startsWith('trap'));
  thread.push({ op: 'handler', body });
  return isAlone && !hasTrap ? copy : undefined;
}
