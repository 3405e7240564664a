// Small concurrent programs, correct and faulty, as trees. `source.js` writes them out, and `machine.js` runs them.
//
// A program is { dialect, memory, bufferSize, shared, sequential, methods, threads }, and may have `invariant`, `finally`,
// `properties` and `starvation`. Each method has a parameter `arg` and a variable `r`.

import fc from 'fast-check';
import { statementsOf } from './code.js';

export const weighted = (...choices) => fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
export const record = (fields) => fc.record(fields, { noNullPrototype: true });
const node = (op, fields = {}) => record({ op: fc.constant(op), ...fields });
const of = fc.constantFrom;
const block = (item, maxLength) => fc.array(item, { minLength: 1, maxLength });
const rarely = (arbitrary) => weighted([3, of(undefined)], [1, arbitrary]);

const digit = fc.integer({ min: 0, max: 2 });
const anyValue = weighted([4, digit], [1, of('r', '(r + 1) % 3', '(r + 1) % 3', 'arg')]);
const FLAT_CELLS = of('x', 'x', 'x', 'y', 'y', 'a[0]', 'a[1]');
const FLAT = { a: [0, 0], x: 0, y: 0 };

/** Statements over some cells. `accesses` may also be in atomic blocks; both they and `extras` are [weight, arbitrary]. */
export function statementsOver({ cell = FLAT_CELLS, value = anyValue, accesses = [], extras = [], checks = 1 } = {}) {
  const load = node('load', { cell });
  const store = node('store', { cell, value });
  const local = node('set', { value });
  const atomicBody = block(weighted([3, load], [4, store], [1, local], [1, node('choose')], ...accesses), 3);
  const simple = weighted(
    [8, load],
    [12, store],
    [2, local],
    [2, node('choose')],
    [2, node('constant')],
    [3, node('atomic', { body: atomicBody })],
    [1, node('swap', { cell, value })],
    [1, node('increment', { cell })],
    [1, node('cas', { cell, digit, value })],
    [1, node('linked', { cell, value })],
    [1, node('fence')],
    [1, node('print')],
    [1, node('await', { cell, digit })],
    [1, node('spin', { cell, digit })],
    [checks, node('assertCell', { cell, digit: of(2, 3) })],
    [2 * checks, node('assertLocal', { digit: of(2, 3, 3) })],
    ...accesses.map(([weight, arbitrary]) => [3 * weight, arbitrary]),
    ...extras,
  );
  const statement = weighted(
    [12, simple],
    [2, node('if', { digit, body: block(simple, 2), otherwise: fc.array(simple, { maxLength: 1 }) })],
    [2, node('repeat', { body: block(simple, 2) })],
    [1, node('while', { digit, body: block(simple, 3) })],
    [1, node('poll', { cell, digit, body: block(store, 2) })],
  );
  return { load, store, simple, statement };
}

const thread = record({ method: of('m0', 'm1'), arg: fc.nat(1), eternal: of(false, false, false, true) });
const pair = fc.tuple(thread, thread).map((two) => two.map((one, i) => ({ ...one, method: `m${i}` })));
const crew = fc.tuple(pair, weighted([3, of([])], [1, block(thread, 1)])).map((parts) => parts.flat());
const claim = rarely(record({ cell: FLAT_CELLS, digit: of(1, 2, 2), not: of(true) }));

/** Programs whose threads run `m0` and `m1`. `fields` replace the defaults. */
export function programsOf(methods, fields = {}) {
  return record({
    dialect: of('harmony'),
    memory: of('sc', 'sc', 'tso', 'pso'),
    bufferSize: fc.integer({ min: 1, max: 3 }),
    shared: of(FLAT),
    sequential: of(['a', 'x', 'y'], ['a', 'x', 'y'], ['a', 'x', 'y'], ['x', 'y'], ['x'], []),
    methods: record(methods),
    threads: crew,
    invariant: claim,
    finally: claim,
    ...fields,
  });
}

const twice = (body) => ({ m0: body, m1: body });
const eitherDialect = {
  dialect: of('harmony', 'harmony', 'cxl'),
  threads: fc.array(thread, { minLength: 2, maxLength: 3 }),
};
const flat = statementsOver();

const flatPrograms = programsOf(twice(block(flat.statement, 4)), eitherDialect);

/** Left to chance, a thread that polls hardly ever has another that is sure to end its wait. */
const handshakes = fc
  .tuple(flatPrograms, block(weighted([4, flat.store], [1, flat.simple]), 3))
  .map(([program, body]) => {
    const [first, second, ...others] = program.threads;
    const signal = { cell: 'a[1]', digit: 2, value: 2 };
    return {
      ...program,
      methods: {
        m0: [{ op: 'poll', ...signal, body }, ...program.methods.m0.slice(0, 1)],
        m1: [...program.methods.m1.slice(0, 2), { op: 'store', ...signal }],
      },
      threads: [{ ...first, method: 'm0' }, { ...second, method: 'm1' }, ...others],
    };
  });

/** A loop without a shared access, which never ends for some values. */
const localLoops = programsOf(
  {
    m0: fc.tuple(flat.load, node('while', { digit, body: block(node('set', { value: anyValue }), 1) })),
    m1: block(flat.statement, 2),
  },
  eitherDialect,
);

const wholeLoad = fc.oneof(
  node('load', { cell: of('l', 'l', 'd.q'), view: of('len', 'any') }),
  node('load', { cell: of('d'), view: of('len', 'has') }),
);
const nested = statementsOver({
  cell: of('x', 'l[0]', 'l[0]', 'l[1]', 'l[r % 2]', 'd.p', 'd.q[0]', 'd.q[1]'),
  accesses: [
    [5, wholeLoad],
    [1, node('store', { cell: of('l', 'd.q'), value: of('[ r, 1 ]', '[ 0, 0 ]') })],
    [1, node('store', { cell: of('l[3]', 'd.q[2]', 'd.s'), value: anyValue })],
    [2, node('del', { cell: of('l[0]', 'l[2]', 'd.p', 'd.q[0]') })],
  ],
  extras: [
    [2, node('assertCell', { cell: of('l', 'd.q'), view: of('len', 'any'), digit: of(1, 2, 3) })],
    [2, node('unfenced', { body: block(node('store', { cell: of('x', 'l[0]', 'd.p'), value: anyValue }), 2) })],
  ],
});

const NESTED = {
  shared: of({ d: { p: 0, q: [0, 0] }, l: [0, 0, 0], x: 0 }),
  sequential: of(['d', 'l', 'x'], ['d', 'x'], ['x'], ['x'], []),
  invariant: of(undefined),
  finally: rarely(of({ cell: 'x', digit: 1, not: true })),
};
const nestedPrograms = programsOf(twice(block(nested.statement, 3)), NESTED);

const element = of('l[0]', 'l[1]');
const listAccess = weighted(
  [2, node('store', { cell: element, value: digit })],
  [2, node('store', { cell: of('l[3]', 'l[3]', 'l[4]'), value: digit })],
  [2, node('del', { cell: element })],
  [2, node('linked', { cell: element, value: anyValue })],
  [1, node('load', { cell: element })],
);

/** Lists that grow and shrink under links and buffered stores. */
const shiftingLists = programsOf(twice(block(listAccess, 2)), {
  ...NESTED,
  memory: of('sc', 'tso', 'pso'),
  threads: pair,
});

const withoutSharing = block(fc.oneof(node('set', { value: anyValue }), node('choose')), 2);
const aftermath = weighted(
  [3, node('print')],
  [2, node('assertLocal', { digit: of(3) })],
  [1, node('atomic', { body: withoutSharing })],
  [
    1,
    node('if', { digit: fc.nat(1), body: block(fc.oneof(node('constant'), flat.store), 1), otherwise: withoutSharing }),
  ],
  [2, flat.statement],
);

/** One thread stores to parts of a list while another loads all of it, and then may or may not use what it saw. */
const partAgainstWhole = programsOf(
  {
    m0: block(weighted([4, node('store', { cell: element, value: of(0, 1, 1, 2) })], [1, flat.store]), 2),
    m1: fc
      .tuple(node('load', { cell: of('l'), view: of('len', 'any', 'any', 'any') }), block(aftermath, 2))
      .map(([load, rest]) => [load, ...rest]),
  },
  { shared: of({ a: [0, 0], l: [0, 0], x: 0, y: 0 }), sequential: of(['a', 'x', 'y']), threads: pair },
);

/** Only a store that is still in its buffer can race here, as the flag `x` keeps the threads' accesses apart. */
const messages = programsOf(
  {
    m0: block(nested.simple, 2).map((body) => [...body, { op: 'store', cell: 'x', value: 2 }]),
    m1: block(weighted([2, nested.load], [1, wholeLoad], [1, nested.simple]), 2).map((body) => [
      { op: 'spin', cell: 'x', digit: 2 },
      ...body,
    ]),
  },
  { ...NESTED, memory: of('tso', 'pso', 'pso', 'pso'), bufferSize: of(2, 3), sequential: of(['x']), threads: pair },
);

const order = of('relaxed', 'relaxed', 'acquire', 'release', 'release', 'acq_rel', 'seq_cst');
const orderedAccess = weighted(
  [8, flat.store],
  [3, node('store', { cell: FLAT_CELLS, value: digit, order: of('release') })],
  [2, flat.load],
  [1, node('load', { cell: FLAT_CELLS, order: of('acquire') })],
  [4, node('fence', { order })],
  [4, record({ op: of('swap', 'increment', 'cas', 'linked'), cell: FLAT_CELLS, digit, value: digit, order })],
);

/** Stores that wait in a buffer while fences and interlock instructions of every order go by. */
export const orderedPrograms = programsOf(
  {
    m0: fc.array(orderedAccess, { minLength: 3, maxLength: 6 }),
    m1: block(weighted([2, orderedAccess], [1, flat.statement]), 2),
  },
  { memory: of('tso', 'pso', 'pso'), bufferSize: of(2, 3, 4), sequential: of(['a', 'x', 'y']), threads: pair },
);

const call = node('call', { method: of('helper'), value: anyValue });
const helper = block(flat.statement, 2);
const calling = statementsOver({ extras: [[12, call]] });
const callingPrograms = programsOf({ helper, ...twice(block(calling.statement, 3)) }, eitherDialect);

const masking = statementsOver({ extras: [[5, node('mask', { digit: fc.nat(1) })]] });
const trappingPrograms = programsOf({
  handler: block(flat.simple, 2),
  m0: fc
    .tuple(fc.array(flat.simple, { maxLength: 1 }), block(masking.statement, 3))
    .map(([before, after]) => [...before, { op: 'trap', method: 'handler' }, ...after]),
  m1: block(flat.statement, 2),
});

const atPlace = { thread: of(0, 0, 1, 1, 2), place: of('helper', 'spot', 'm0', 'm1'), not: fc.boolean() };
const stop = node('if', { digit, body: of([{ op: 'stop' }]), otherwise: of([]) });
const observing = statementsOver({
  cell: weighted([6, FLAT_CELLS], [1, of('a[me() % 2]')]),
  value: weighted([4, anyValue], [1, of('me()')]),
  extras: [
    [8, call],
    [5, node('on', atPlace)],
    [3, node('watch', { ...atPlace, body: fc.array(flat.store, { maxLength: 2 }) })],
    [1, stop],
  ],
});

/** A body with the marked statement `spot` in it, which may be in a loop. */
function markedBody({ statement, load, store }) {
  const marked = weighted([3, store], [1, load], [2, call], [1, node('await', { cell: FLAT_CELLS, digit })]);
  const some = fc.array(statement, { maxLength: 1 });
  return fc.tuple(some, marked, some, of('', '', 'repeat', 'forever')).map(([before, one, after, loop]) => {
    const body = [...before, { op: 'mark', place: 'spot', body: [one] }, ...after];
    return loop ? [{ op: loop, body }] : body;
  });
}

const stoppingHelper = block(weighted([5, flat.statement], [1, stop]), 2);
const observingPrograms = programsOf({
  helper: stoppingHelper,
  m0: markedBody(observing),
  m1: block(observing.statement, 3),
});

/** A thread keeps changing memory for as long as it sees another at some place, or does not. */
const lookouts = programsOf(
  {
    helper,
    m0: markedBody(flat),
    m1: node('watch', { ...atPlace, thread: of(0), body: block(flat.store, 2) }).map((watch) => [
      { ...watch, body: [...watch.body, { op: 'increment', cell: 'y' }] },
    ]),
  },
  { threads: pair, sequential: of(['a', 'x', 'y']), invariant: of(undefined), finally: of(undefined) },
);

const counting = statementsOver({ extras: [[10, node('count')]] });
const labelledPrograms = programsOf({
  m0: fc
    .tuple(fc.array(flat.simple, { maxLength: 1 }), flat.store, fc.array(counting.statement, { maxLength: 1 }))
    .map(([before, store, after]) => [...before, { op: 'label', body: [store] }, ...after]),
  m1: weighted(
    [2, block(counting.statement, 3)],
    [
      1,
      flat.store.map((store) => [
        { op: 'count' },
        { op: 'while', digit: 0, body: [store, { op: 'increment', cell: 'y' }, { op: 'count' }] },
      ]),
    ],
  ),
});

const numbered = statementsOver({ value: weighted([1, anyValue], [1, of('me()')]) });
const spawningPrograms = programsOf(
  {
    child: block(numbered.simple, 2),
    m0: fc
      .tuple(fc.array(numbered.simple, { maxLength: 2 }), anyValue, fc.array(numbered.simple, { maxLength: 1 }))
      .map(([before, value, after]) => [...before, { op: 'spawn', method: 'child', value }, ...after]),
    m1: block(numbered.simple, 2),
  },
  { threads: pair },
);

const lively = statementsOver({ checks: 0, extras: [[8, call]] });
const side = weighted([2, record({ cell: FLAT_CELLS, digit, not: fc.boolean() })], [1, record(atPlace)]);
const leadsTo = weighted(
  [2, record({ premise: side, goal: side })],
  [1, side.map((premise) => ({ premise, goal: { ...premise, not: !premise.not } }))],
);
const property = fc
  .tuple(leadsTo, weighted([1, of([])], [1, block(leadsTo, 2)]))
  .map(([one, conditions]) => ({ ...one, conditions }));
const looping = fc
  .tuple(block(lively.statement, 2), of('', 'repeat', 'forever'))
  .map(([body, loop]) => (loop ? [{ op: loop, body }] : body));
const livelyMethods = { helper: stoppingHelper, m0: markedBody(lively), m1: looping };
const unclaimed = { invariant: of(undefined) };

const leadsToPrograms = programsOf(livelyMethods, { ...unclaimed, properties: block(property, 2) });

const starvingPrograms = weighted(
  [2, programsOf(livelyMethods, { ...unclaimed, starvation: of('helper', 'helper', 'm0') })],
  [1, fc.oneof(flatPrograms, callingPrograms, trappingPrograms).map((program) => ({ ...program, starvation: 'm0' }))],
);

/** Each family of programs for `check`, with its share of them. */
export const FAMILIES = {
  flat: [5, flatPrograms],
  handshakes: [1, handshakes],
  localLoops: [1, localLoops],
  nested: [3, nestedPrograms],
  partAgainstWhole: [1, partAgainstWhole],
  shiftingLists: [1, shiftingLists],
  messages: [1, messages],
  calling: [1, callingPrograms],
  trapping: [1, trappingPrograms],
  observing: [2, observingPrograms],
  lookouts: [1, lookouts],
  labelled: [1, labelledPrograms],
  spawning: [1, spawningPrograms],
  leadsTo: [3, leadsToPrograms],
  starving: [3, starvingPrograms],
};

export const programs = weighted(...Object.values(FAMILIES));

/** The names of what a program is made of. */
export function featuresOf(program) {
  const statements = statementsOf(program);
  return [
    program.dialect,
    program.memory,
    ...statements.map(({ op }) => op),
    ...(statements.some(({ view }) => view) ? ['whole load'] : []),
    ...(statements.some(({ cell }) => cell?.startsWith('d.q[')) ? ['nested cell'] : []),
    ...(JSON.stringify(statements).includes('me()') ? ['me()'] : []),
  ];
}

const proofCell = of('x', 'x', 'y', 'y', 'a[0]');
const proofAccess = fc.oneof(
  node('load', { cell: proofCell }),
  node('store', { cell: proofCell, value: weighted([1, digit], [1, of('r', '(r + 1) % 3')]) }),
);
const proofStep = weighted(
  [8, proofAccess],
  [3, node('atomic', { body: block(proofAccess, 2) })],
  [2, node('await', { cell: proofCell, digit: fc.nat(1) })],
  [1, node('choose')],
  [1, node('increment', { cell: proofCell })],
  [1, node('cas', { cell: proofCell, digit, value: digit })],
  [1, node('if', { digit, body: block(proofAccess, 1), otherwise: of([]) })],
);
const proofBody = fc.tuple(block(proofStep, 3), of(false, false, true));
const proofClaim = weighted(
  [4, record({ cell: proofCell, digit: of(1, 2, 2), not: of(true) })],
  [1, record({ cell: proofCell, digit: fc.nat(1) })],
);

/** For `inductive`: { program, predicate, domain }. Every value is below 3, so a domain always closes. */
export const inductions = record({
  program: programsOf(
    twice(
      proofBody.map(([body, loops]) =>
        loops ? [{ op: 'forever', body: [{ op: 'load', cell: 'x' }, ...body] }] : body,
      ),
    ),
    {
      memory: of('sc', 'sc', 'sc', 'tso', 'pso'),
      bufferSize: of(1),
      threads: pair,
      invariant: of(undefined),
      finally: of(undefined),
    },
  ),
  predicate: block(block(proofClaim, 2), 2),
  domain: of({}, {}, { x: [0, 1, 2] }, { y: [1] }, { 'a[0]': [0, 2] }),
});
