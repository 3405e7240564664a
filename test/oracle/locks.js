// Small locks and semaphores, right and mutated, as trees and as modules.

import fc from 'fast-check';
import { record, weighted } from './generator.js';
import { indent, lines, literal } from './source.js';

const load = (cell) => ({ op: 'load', cell });
const store = (cell, value) => ({ op: 'store', cell, value });
const spin = (cell, digit) => ({ op: 'spin', cell, digit });
const set = (value) => ({ op: 'set', value });
const when = (digit, body, otherwise = []) => ({ op: 'if', digit, body, otherwise });
const until = (digit, body) => ({ op: 'while', digit, body });
const atomic = (...body) => ({ op: 'atomic', body });
const FENCE = { op: 'fence' };
const NEXT = '(r + 1) % 3';
const NOBODY = 3;

/** Each is right under every memory model. `fields` is the object that `lk` points to. */
const LOCKS = {
  'test-and-set': {
    fields: { held: 0 },
    enter: [set(1), until(0, [{ op: 'swap', cell: 'lk.held', value: 1 }])],
    exit: [FENCE, store('lk.held', 0)],
  },
  ticket: {
    fields: { next: 0, serving: 0 },
    enter: [{ op: 'increment', cell: 'lk.next' }, spin('lk.serving', 'r')],
    exit: [load('lk.serving'), FENCE, store('lk.serving', NEXT)],
  },
  peterson: {
    most: 2,
    fields: { turn: 0, wants: [0, 0] },
    enter: [
      store('lk.wants[me()]', 1),
      FENCE,
      store('lk.turn', '1 - me()'),
      FENCE,
      set(1),
      until(0, [load('lk.wants[1 - me()]'), when(1, [load('lk.turn'), when('me()', [set(0)], [set(1)])])]),
    ],
    exit: [FENCE, store('lk.wants[me()]', 0)],
  },
  array: {
    fields: { holder: 0, next: 0, open: [1, 0, 0] },
    enter: [
      { op: 'increment', cell: 'lk.next' },
      spin('lk.open[r]', 1),
      store('lk.open[r]', 0),
      store('lk.holder', 'r'),
    ],
    exit: [load('lk.holder'), FENCE, store(`lk.open[${NEXT}]`, 1)],
  },
  queue: {
    most: 2,
    fields: { behind: [NOBODY, NOBODY], tail: NOBODY, waiting: [0, 0] },
    enter: [
      { op: 'swap', cell: 'lk.tail', value: 'me()' },
      when(
        NOBODY,
        [],
        [store('lk.waiting[me()]', 1), FENCE, store('lk.behind[r]', 'me()'), spin('lk.waiting[me()]', 0)],
      ),
    ],
    exit: [
      { op: 'cas', cell: 'lk.tail', digit: 'me()', value: NOBODY },
      when(0, [
        spin('lk.behind[me()]', '1 - me()'),
        store('lk.behind[me()]', NOBODY),
        FENCE,
        store('lk.waiting[1 - me()]', 0),
      ]),
    ],
  },
};

const SEMAPHORES = {
  counting: (units) => ({
    fields: { used: 0 },
    enter: [
      set(units),
      until(NOBODY, [atomic(load('lk.used'), when(units, [], [store('lk.used', NEXT), set(NOBODY)]))]),
    ],
    exit: [atomic(load('lk.used'), store('lk.used', '(r + 2) % 3'))],
  }),
  slots(units) {
    const cell = units === 1 ? 'lk.held[0]' : 'lk.held[me() % 2]';
    return {
      fields: { held: [0, 0] },
      enter: [set(1), until(0, [{ op: 'swap', cell, value: 1 }])],
      exit: [FENCE, store(cell, 0)],
    };
  },
  turnstile: (units) => ({
    fields: { back: units, next: 0, open: [1, units - 1, 0] },
    enter: [{ op: 'increment', cell: 'lk.next' }, spin('lk.open[r]', 1), store('lk.open[r]', 0)],
    exit: [{ op: 'increment', cell: 'lk.back' }, store('lk.open[r]', 1)],
  }),
};

const other = (operand) => (typeof operand === 'number' ? (operand + 1) % 2 : 0);

/** Each takes a statement and those after it in its block, and gives what replaces them. */
const MUTATIONS = {
  drop: (_, rest) => rest,
  swap: (one, rest) => [...rest.slice(0, 1), one, ...rest.slice(1)],
  fence: (one, rest) => [one, FENCE, ...rest],
  stop: (one, rest) => [one, when(1, [{ op: 'stop' }]), ...rest],
  change(one, rest) {
    const field = ['value', 'digit'].find((name) => name in one);
    return [field ? { ...one, [field]: other(one[field]) } : one, ...rest];
  },
  weaken(one, rest) {
    if (one.op === 'swap') return [load(one.cell), store(one.cell, one.value), ...rest];
    if (one.op === 'increment') return [load(one.cell), store(one.cell, NEXT), ...rest];
    if (one.op === 'atomic') return [...one.body, ...rest];
    return one.op === 'fence' ? rest : [one, ...rest];
  },
};

const blocksIn = (block) => [
  block,
  ...block.flatMap(({ body = [], otherwise = [] }) =>
    [body, otherwise].flatMap((inner) => (inner.length > 0 ? blocksIn(inner) : [])),
  ),
];

function mutated(design, { kind, where }) {
  const copy = JSON.parse(JSON.stringify(design));
  const sites = [copy.enter, copy.exit]
    .flatMap(blocksIn)
    .flatMap((block) => block.map((one, i) => ({ block, one, i })));
  const eligible = sites.filter(({ one }) => kind !== 'unfence' || one.op === 'fence');
  if (eligible.length === 0) return design;
  const { block, one, i } = eligible[where % eligible.length];
  block.push(...(MUTATIONS[kind] ?? MUTATIONS.drop)(one, block.splice(i).slice(1)));
  return copy;
}

const mutation = record({ kind: fc.constantFrom('unfence', 'unfence', ...Object.keys(MUTATIONS)), where: fc.nat(59) });
const mutations = weighted([1, fc.constant([])], [6, fc.array(mutation, { minLength: 1, maxLength: 2 })]);
const memory = fc.constantFrom('sc', 'tso', 'pso');

/** An implementation has `fields`, `enter` and `exit`, and lets `units` of `threads` users in at once. */
export const locks = record({
  name: fc.constantFrom(...Object.keys(LOCKS)),
  mutations,
  memory,
  threads: fc.constantFrom(2, 2, 2, 3),
}).map(({ name, ...choice }) => ({
  ...choice.mutations.reduce(mutated, LOCKS[name]),
  ...choice,
  name,
  service: 'lock',
  units: 1,
  threads: choice.memory === 'sc' ? Math.min(choice.threads, LOCKS[name].most ?? 3) : 2,
}));

export const semaphores = record({
  name: fc.constantFrom(...Object.keys(SEMAPHORES)),
  mutations,
  memory,
  threads: fc.constantFrom(2, 3),
  units: fc.constantFrom(1, 1, 2),
}).map((choice) => ({
  ...choice.mutations.reduce(mutated, SEMAPHORES[choice.name](choice.units)),
  ...choice,
  service: 'semaphore',
  threads: choice.memory === 'sc' || choice.name === 'slots' ? choice.threads : 2,
}));

/** A module whose constructor makes `fields`, and whose `methods` take a pointer to them. */
export function moduleText(construction, fields, methods) {
  const text = [
    'from atomics import *',
    'from threads import me',
    `def ${construction} returns made:`,
    `    made = ${literal(fields)}`,
    ...methods.flatMap(({ head, body }) => [
      `def ${head}:`,
      ...indent(['sequential lk', head.endsWith('returns r') ? 'r = 0' : 'var r = 0', ...lines(body)]),
    ]),
  ];
  return text.join('\n').replaceAll('lk.', 'lk->');
}

export function lockText({ service, fields, enter, exit }) {
  const [construction, first, second] =
    service === 'lock' ? ['Lock()', 'acquire', 'release'] : ['Semaphore(units)', 'P', 'V'];
  return moduleText(construction, fields, [
    { head: `${first}(lk)`, body: enter },
    { head: `${second}(lk)`, body: exit },
  ]);
}

/** The program that `compare` runs, as docs/hardware.md describes it. */
export function contention({ fields, enter, exit, memory, threads }) {
  const call = (method) => ({ op: 'call', method, value: 0 });
  const isFree = { op: 'assertCell', cell: 'occupied', digit: 1 };
  const section = [isFree, store('occupied', 1), store('occupied', 0), ...(memory === 'sc' ? [] : [isFree])];
  return {
    dialect: 'harmony',
    memory,
    bufferSize: 4,
    shared: { lk: fields, occupied: 0 },
    sequential: ['lk', 'occupied'],
    methods: {
      acquire: enter,
      release: exit,
      contender: [{ op: 'repeat', body: [call('acquire'), ...section, call('release')] }],
    },
    threads: Array.from({ length: threads }, () => ({ method: 'contender', arg: 0 })),
  };
}

export { atomic, load, mutated, mutations, NEXT, set, store, until, when };
