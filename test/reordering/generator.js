// Small programs whose outcomes turn on what a thread may reorder. Most are built round a cycle, as diy's tests are.
//
// A program is { threads, layout, looksUp, dialect }, and a thread is a list of statements; two threads may be the same list.
// Cells are numbers, and registers are names. An access has a `cell` and may have an `order`; `addr` and `data` name a
// register on which its address or value depends without being changed, and `plus` one that is added to its value.
// `cas` and `conditional` yield 0 if they stored, and 1 if not.

export const CELLS = ['x', 'y', 'z', 'w'];
const SPARE = 3;
const INTERLOCK_ORDERS = ['relaxed', 'relaxed', 'relaxed', 'acquire', 'release', 'acq_rel', 'seq_cst', undefined];
const FENCE_ORDERS = ['relaxed', 'acquire', 'acquire', 'release', 'release', 'acq_rel', 'seq_cst', undefined];

export const flat = (body) => body.flatMap((one) => [one, ...flat(one.body ?? [])]);
export const statementsOf = ({ threads }) => threads.flatMap(flat);
export const registersOf = (thread) => [...new Set(flat(thread).flatMap(({ to }) => to ?? []))];
/** The registers that are part of an outcome. The others die early. */
export const shownOf = (thread) => registersOf(thread).filter((name) => name.startsWith('r'));
export const isInterlock = ({ op }) => ['swap', 'add', 'cas', 'linked', 'conditional'].includes(op);

/** The same program with each statement replaced by one or by a list. */
export function rewritten(program, replace) {
  const within = (body) => body.flatMap(replace).map((one) => (one.body ? { ...one, body: within(one.body) } : one));
  const bodies = new Map(program.threads.map((thread) => [thread, within(thread)]));
  return { ...program, threads: program.threads.map((thread) => bodies.get(thread)) };
}

export class Builder {
  constructor(seed, number) {
    this.state = (Math.imul(seed, 0x9e3779b1) ^ Math.imul(number + 1, 0x85ebca6b)) | 1;
    this.registers = 0;
    this.stored = CELLS.map(() => 0);
    this.shapes = [];
  }

  below(bound) {
    for (const shift of [13, -17, 5]) this.state ^= shift > 0 ? this.state << shift : this.state >>> -shift;
    return (Math.imul(this.state, 0x2c1b3c6d) >>> 8) % bound;
  }

  oneIn = (odds) => this.below(odds) === 0;
  pick = (...choices) => choices[this.below(choices.length)];
  register = (isShown = true) => `${isShown ? 'r' : 't'}${this.registers++}`;
  load = (cell, fields) => ({ op: 'load', cell, to: this.register(), ...fields });
  store = (cell, fields) => ({ op: 'store', cell, value: ++this.stored[cell], ...fields });
  fence = () => ({ op: 'fence', order: this.pick(...FENCE_ORDERS) });
  order = () => this.pick(...INTERLOCK_ORDERS);

  exchange(cell, op = this.pick('swap', 'add', 'cas')) {
    const value = op === 'add' ? 10 : ++this.stored[cell];
    return { op, cell, value, to: this.register(), order: this.order(), expected: this.pick(0, 0, 1) };
  }

  exclusives(cell) {
    const linked = { op: 'linked', cell, to: this.register(), order: this.order() };
    return [linked, { ...this.store(cell), op: 'conditional', to: this.register(), order: this.order() }];
  }

  /** Statements that read ('R') or write ('W') a cell, and may do both. */
  access(kind, cell, rarity = 5) {
    if (this.oneIn(rarity)) return this.oneIn(3) ? this.exclusives(cell) : [this.exchange(cell)];
    const order = this.oneIn(5) ? { R: 'acquire', W: 'release' }[kind] : undefined;
    return [kind === 'R' ? this.load(cell, { order }) : this.store(cell, { order })];
  }

  /** The statements `next`, tied somehow to those before them. */
  tied(before, next, how = this.pick('none', 'fence', 'addr', 'addr', 'data', 'data', 'ctrl', 'if', 'plus')) {
    const sources = flat(before).filter(({ to }) => to);
    const source = this.pick(sources.at(-1), this.pick(undefined, ...sources) ?? sources[0]);
    if (how === 'none') return next;
    if (how === 'fence' || !source) return this.oneIn(2) || source ? [this.fence(), ...next] : next;
    const { op, to } = source;
    if (how === 'ctrl') return [{ op: 'if', on: to, body: [] }, ...next];
    if (how === 'if') return [{ op: 'if', on: to, isZero: this.oneIn(2), body: next }];
    const last = next.at(-1);
    if (how === 'addr' || last.value === undefined) return next.map((one) => ({ ...one, addr: to }));
    const isNumber = op !== 'cas' && op !== 'conditional';
    return next.with(-1, { ...last, [how === 'plus' && isNumber ? 'plus' : 'data']: to });
  }

  /** `links` are pairs of a tie and statements. */
  chain(first, ...links) {
    const statements = [...first];
    for (const [how, next] of links) statements.push(...this.tied(statements, next, how));
    return statements;
  }

  /** A thread that leads from one access of the cycle to the next. `others` can be given a store. */
  side([firstKind, from], [lastKind, to], others) {
    const shapes = firstKind === 'R' ? SHAPES_AFTER_LOAD : SHAPES_AFTER_STORE;
    const name = this.pick(...Object.keys(shapes));
    this.shapes.push(name);
    const ends = { first: this.access(firstKind, from), last: this.access(lastKind, to), from, to, others };
    return shapes[name](this, ends);
  }

  cycle() {
    const count = this.pick(2, 2, 2, 3);
    const edges = Array.from({ length: count }, () => this.pick('WR', 'WR', 'WR', 'RW', 'RW', 'WW'));
    const others = [];
    const threads = edges.map((edge, i) => {
      const ends = [
        [edges.at(i - 1)[1], i],
        [edge[0], (i + 1) % count],
      ];
      if (i === 0) return this.side(...ends, others);
      const [first, last] = ends.map(([kind, cell]) => this.access(kind, cell, 12));
      // An order shows in the outcomes only if the rest of the cycle is in order.
      return this.oneIn(3) ? this.chain(first, [undefined, last]) : [...first, { op: 'fence' }, ...last];
    });
    threads[1].unshift(...others);
    return threads;
  }

  program(threads, fields) {
    return {
      threads,
      shapes: this.shapes,
      layout: this.pick('apart', 'list'),
      looksUp: this.oneIn(4),
      dialect: 'harmony',
      ...fields,
    };
  }
}

const aside = (b, kind, cell = SPARE) => b.access(kind, cell, 8);
const reload = (b, cell) => [b.load(cell, { to: b.register(b.oneIn(2)), order: b.oneIn(5) ? 'acquire' : undefined })];

const forwarding =
  (how) =>
  (b, { first, last }) =>
    b.chain(first, [how, aside(b, 'W')], ['none', reload(b, SPARE)], [b.pick('addr', 'addr', 'data'), last]);
const passing =
  (how) =>
  (b, { first, last }) =>
    b.chain(first, [how, aside(b, how === 'data' ? 'W' : b.pick('R', 'W'))], ['none', last]);
const twoLoads = (b, { first, last }) =>
  b.chain(first, ['addr', [b.load(SPARE)]], ['none', [b.load(SPARE)]], ['addr', last]);
const direct =
  (how) =>
  (b, { first, last }) =>
    b.chain(first, [how, last]);

const ANY_SHAPES = {
  plain: direct('none'),
  fence: direct('fence'),
  'release, then acquire': (b, { first, last }) =>
    b.chain(
      first,
      ['none', [b.store(SPARE, { order: 'release' })]],
      ['none', [b.load(b.pick(2, SPARE), { order: 'acquire' })]],
      ['none', last],
    ),
  'exchange between': (b, { first, last }) =>
    b.chain(first, ['none', b.access('W', SPARE, 1)], [b.pick('none', undefined), last]),
  'exchange, then a load': (b, { from, last }) =>
    b.chain(b.access('W', from, 1), ['none', reload(b, from)], [undefined, last]),
  'exclusive status': (b, { from, last }) => b.chain(b.exclusives(from), [b.pick('addr', 'data', 'ctrl', 'if'), last]),
  'same cell': (b, { first, last, from, to }) =>
    b.chain(first, [undefined, aside(b, b.pick('R', 'W'), b.pick(from, to))], [undefined, last]),
  random: (b, { first, last }) =>
    b.chain(first, [undefined, aside(b, b.pick('R', 'W'), b.below(4))], [undefined, last]),
};

const SHAPES_AFTER_LOAD = {
  ...ANY_SHAPES,
  addr: direct('addr'),
  data: direct('data'),
  ctrl: direct('ctrl'),
  branch: direct('if'),
  'speculative forwarding': forwarding('ctrl'),
  'forwarding without an address': forwarding('addr'),
  'forwarding without data': forwarding('data'),
  'unknown address': passing('addr'),
  'unknown data': passing('data'),
  'two loads of one write': twoLoads,
  'two loads of two writes': (b, ends) => {
    ends.others.push(b.store(SPARE));
    return twoLoads(b, ends);
  },
};

const SHAPES_AFTER_STORE = {
  ...ANY_SHAPES,
  'own store': (b, { first, last, from }) => b.chain(first, ['none', reload(b, from)], [undefined, last]),
  'release and acquire at the ends': (b, { from, to }) => [
    b.oneIn(2) ? b.store(from, { order: 'release' }) : { ...b.exchange(from), order: 'release' },
    b.oneIn(2) ? b.load(to, { order: 'acquire' }) : { ...b.exchange(to), order: 'acquire' },
  ],
};

export const SHAPES = Object.keys({ ...SHAPES_AFTER_LOAD, ...SHAPES_AFTER_STORE });

/** The program with this number among those of a seed. It has no loop, and can be written as a litmus test. */
export function loopFreeProgram(seed, number) {
  const builder = new Builder(seed, number);
  return builder.program(builder.cycle());
}
