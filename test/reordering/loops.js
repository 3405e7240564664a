// Programs that a litmus test cannot hold: loops, calls, choices and assertions, in Harmony and CXL.
//
// A `loop` runs its body, and again while register `on` is 0 (with `isZero`) or is not. One that `waits` can go round for
// ever, if the last read of its body keeps failing. With a `form`, its one access is written in the condition.
// An access with an `index` is to the cell that lies as far beyond its `cell` as that register says.

import { Builder, flat, registersOf, rewritten } from './generator.js';

const [FLAG, DATA, TURN, SPARE] = [0, 1, 2, 3];
const maybe = (b, odds, statement) => (b.oneIn(odds) ? [statement] : []);
const ordered = (b, order) => (b.oneIn(2) ? order : undefined);

/** Loads a cell until it is not 0, or with `isZero: false` until it is. */
function spin(b, cell, { order = ordered(b, 'acquire'), isZero = true } = {}) {
  const form = b.pick('await', 'while', undefined, undefined);
  const load = b.load(cell, { order, to: b.register(!form) });
  const loop = { op: 'loop', on: load.to, isZero, waits: true, form, body: [load] };
  if (form) return [loop];
  const waited = { op: 'if', on: load.to, isZero, body: [{ op: 'set', to: b.register(), value: 1 }] };
  return [{ ...loop, body: b.pick([load], [load, waited], [b.load(SPARE), load], [load, b.fence()]) }];
}

function retry(b, cell) {
  const [read, write] = b.oneIn(2) ? b.exclusives(cell) : [b.load(cell), b.exchange(cell, 'cas')];
  const attempt = { ...write, to: b.register(false), value: 10, plus: read.to };
  return [
    { op: 'loop', on: attempt.to, body: [read, write.op === 'cas' ? { ...attempt, expects: read.to } : attempt] },
  ];
}

function lock(b) {
  const attempt = { ...b.exchange(FLAG, b.pick('swap', 'cas')), to: b.register(false), value: 1, expected: 0 };
  const read = b.load(DATA);
  return [
    { op: 'loop', on: attempt.to, waits: true, form: b.pick('while', undefined), body: [attempt] },
    ...maybe(b, 3, b.fence()),
    read,
    b.store(DATA, b.oneIn(2) ? { value: 10, plus: read.to } : {}),
    ...maybe(b, 3, b.fence()),
    ...(b.oneIn(10) ? [] : [b.store(FLAG, { value: 0, order: ordered(b, 'release') })]),
  ];
}

const signal = (b, cell) => [...maybe(b, 3, b.fence()), b.store(cell, { order: ordered(b, 'release') })];
const afterwards = (b, before, next) =>
  b.chain(before, [flat(before).some(({ form }) => form) ? b.pick('none', 'fence') : undefined, next]);

const FAMILIES = {
  cycle: (b) => b.cycle(),
  message: (b) => [
    [...b.access(b.pick('R', 'W'), DATA), ...signal(b, FLAG)],
    afterwards(b, spin(b, FLAG), b.access(b.pick('R', 'W'), DATA)),
  ],
  // A store that follows a spin loop must not pass it, and one before it must not be held back for ever.
  handshake: (b) => [
    b.oneIn(4)
      ? [...spin(b, TURN), ...signal(b, FLAG)]
      : [b.store(DATA), ...signal(b, FLAG), ...spin(b, TURN), b.load(DATA)],
    [...spin(b, FLAG), b.store(DATA), ...signal(b, TURN)],
  ],
  // The waiter hangs if its first store is overtaken, as in the MCS lock.
  'hand-over': (b) => [
    [b.store(TURN), ...signal(b, FLAG), ...spin(b, TURN, { isZero: false })],
    [...spin(b, FLAG), b.store(TURN, { value: 0 })],
  ],
  locks: (b) => [lock(b), lock(b)],
  'twin locks': (b) => Array(2).fill(lock(b)),
  counters: (b) => [
    afterwards(b, b.access('W', DATA), retry(b, FLAG)),
    afterwards(b, b.oneIn(2) ? retry(b, FLAG) : [b.load(FLAG)], b.access('R', DATA)),
  ],
  'twin readers': (b) => [
    [b.store(DATA), ...signal(b, FLAG)],
    ...Array(2).fill(afterwards(b, b.oneIn(2) ? spin(b, FLAG) : [b.load(FLAG)], [b.load(DATA)])),
  ],
  // Whether two accesses are to one cell is known only once a load is complete.
  aliases(b) {
    const read = b.load(FLAG);
    const [indexed, fixed] = [b.pick(DATA, TURN), b.pick(DATA, TURN, SPARE)].map((cell) =>
      b.access(b.pick('R', 'W'), cell, 8),
    );
    const last = b.access(b.pick('R', 'W'), DATA, 20);
    const before = [read, ...indexed.map((one) => ({ ...one, index: read.to })), ...fixed];
    const other = [
      ...b.access(b.pick('R', 'W'), DATA, 20),
      ...maybe(b, 3, b.store(TURN)),
      { op: 'fence' },
      b.store(FLAG),
    ];
    return [b.chain(before, [b.pick('none', 'addr'), last]), other];
  },
  'announcing spin'(b) {
    const read = b.load(FLAG, { order: ordered(b, 'acquire') });
    const loop = { op: 'loop', on: read.to, isZero: true, waits: true, body: [b.store(SPARE), read] };
    const listen = b.oneIn(2) ? spin(b, SPARE) : [b.load(SPARE)];
    return [
      [loop, b.load(DATA)],
      [...listen, b.store(DATA), ...signal(b, FLAG)],
    ];
  },
  rounds(b) {
    const [first, second] = [FLAG, DATA].map((cell) => b.access(b.pick('R', 'W'), cell, 20));
    const other = [b.store(DATA), { op: 'fence' }, ...b.access(b.pick('R', 'W'), FLAG, 20)];
    return [[{ op: 'twice', body: b.chain(first, [undefined, second]) }], other];
  },
};

export const FAMILY_NAMES = Object.keys(FAMILIES);

/** Puts a choice or an assertion somewhere in a thread. */
function interject(b, thread) {
  const at = b.below(thread.length + 1);
  const inConditions = flat(thread).flatMap(({ form, on }) => (form ? on : []));
  const known = registersOf(thread.slice(0, at)).filter((name) => !inConditions.includes(name));
  if (known.length > 0 && !b.oneIn(3)) {
    const claim = { on: b.pick(...known), isZero: b.oneIn(3), cell: b.below(3), value: b.pick(0, 0, 2) };
    thread.splice(at, 0, { op: 'assert', ...claim });
  } else {
    const to = b.register();
    const guarded = thread.splice(at, b.below(2));
    thread.splice(at, 0, { op: 'choose', to }, { op: 'if', on: to, body: guarded });
  }
}

export function richProgram(seed, number) {
  const b = new Builder(seed, number);
  const family = FAMILY_NAMES[number % FAMILY_NAMES.length];
  const threads = FAMILIES[family](b);
  if (family === 'cycle' || b.oneIn(3)) interject(b, b.pick(...threads));
  const program = b.program(threads, { shapes: [family], dialect: b.pick('harmony', 'harmony', 'cxl') });
  const calls = b.oneIn(3);
  return rewritten(program, (one) =>
    calls && !one.body && one.op !== 'assert' && b.oneIn(2) ? { ...one, isCalled: true } : one,
  );
}
