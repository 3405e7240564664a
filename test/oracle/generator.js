// Small concurrent programs, correct and faulty, as trees and as text in either dialect.

import fc from 'fast-check';

export const CELLS = ['a[0]', 'a[1]', 'x', 'y'];

const cell = fc.constantFrom('x', 'x', 'x', 'y', 'y', 'a[0]', 'a[1]');
const digit = fc.integer({ min: 0, max: 2 });
const value = fc.oneof({ arbitrary: digit, weight: 4 }, fc.constantFrom('r', 'next', 'next', 'me'));
const node = (op, fields = {}) => fc.record({ op: fc.constant(op), ...fields });
const weighted = (...choices) => fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const load = node('load', { cell });
const store = node('store', { cell, value });
const local = node('set', { value });
const choose = node('choose');
const inAtomic = weighted([3, load], [4, store], [1, local], [1, choose]);

const simple = weighted(
  [8, load],
  [12, store],
  [2, local],
  [2, choose],
  [2, node('constant')],
  [3, node('atomic', { body: fc.array(inAtomic, { minLength: 1, maxLength: 3 }) })],
  [1, node('swap', { cell, value })],
  [1, node('increment', { cell })],
  [1, node('cas', { cell, digit, value })],
  [1, node('linked', { cell, value })],
  [1, node('fence')],
  [1, node('print')],
  [1, node('await', { cell, digit })],
  [1, node('spin', { cell, digit })],
  [1, node('assertCell', { cell, digit: fc.constantFrom(2, 3) })],
  [2, node('assertLocal', { digit: fc.constantFrom(2, 3, 3) })],
);
const block = (item, maxLength) => fc.array(item, { minLength: 1, maxLength });
const statement = weighted(
  [12, simple],
  [2, node('if', { digit, body: block(simple, 2), otherwise: fc.array(simple, { maxLength: 1 }) })],
  [2, node('repeat', { body: block(simple, 2) })],
  [1, node('while', { digit, body: block(simple, 3) })],
  [1, node('poll', { cell, digit, body: block(store, 2) })],
);
const rarely = (arbitrary) => weighted([3, fc.constant(undefined)], [1, arbitrary]);
const claim = rarely(fc.record({ cell, digit: fc.constantFrom(1, 2, 2) }));

const unshaped = fc.record({
  dialect: fc.constantFrom('harmony', 'harmony', 'cxl'),
  memory: fc.constantFrom('sc', 'sc', 'tso', 'pso'),
  bufferSize: fc.integer({ min: 1, max: 3 }),
  methods: fc.array(block(statement, 4), { minLength: 2, maxLength: 2 }),
  threads: fc.array(
    fc.record({ method: fc.nat(1), me: fc.nat(1), eternal: fc.constantFrom(false, false, false, true) }),
    { minLength: 2, maxLength: 3 },
  ),
  sequential: fc.constantFrom(['a', 'x', 'y'], ['a', 'x', 'y'], ['a', 'x', 'y'], ['x', 'y'], ['x'], []),
  invariant: claim,
  finally: claim,
});

/** Left to chance, a thread that polls hardly ever has another that is sure to end its wait. */
function withHandshake(program, body) {
  const [first, second, ...others] = program.threads;
  const signal = { cell: 'a[1]', digit: 2, value: 2 };
  return {
    ...program,
    methods: [
      [{ op: 'poll', ...signal, body }, ...program.methods[0].slice(0, 1)],
      [...program.methods[1].slice(0, 2), { op: 'store', ...signal }],
    ],
    threads: [{ ...first, method: 0 }, { ...second, method: 1 }, ...others],
  };
}

export const programs = weighted(
  [6, unshaped],
  [1, fc.tuple(unshaped, block(weighted([4, store], [1, simple]), 3)).map((parts) => withHandshake(...parts))],
);

const spell = (operand) => (operand === 'next' ? '(r + 1) % 3' : `${operand}`);

function lines(statements, isCxl) {
  const end = isCxl ? ';' : '';
  const at = (name) => (isCxl ? `&(${name})` : `?${name}`);
  const indented = (body) => (body.length > 0 ? lines(body, isCxl) : [`pass${end}`]).map((line) => `    ${line}`);
  const compound = (head, body, otherwise) => [
    `${head}:`,
    ...indented(body),
    ...(otherwise ? ['else:', ...indented(otherwise)] : []),
    ...(isCxl ? [';'] : []),
  ];
  const setting = (condition) => compound(`if ${condition}`, [{ op: 'set', value: 1 }], [{ op: 'set', value: 0 }]);
  return statements.flatMap(({ op, cell, digit, value, body, otherwise }) => {
    const forms = {
      load: () => `r = ${cell}${end}`,
      store: () => `${cell} = ${spell(value)}${end}`,
      set: () => `r = ${spell(value)}${end}`,
      choose: () => `r = choose({ 0, 1 })${end}`,
      constant: () => `r = fixed${end}`,
      atomic: () => compound(isCxl ? 'atomic' : 'atomically', body),
      swap: () => `r = swap(${at(cell)}, ${spell(value)})${end}`,
      increment: () => `r = fetch_and_increment(${at(cell)}, 3)${end}`,
      cas: () => setting(`compare_and_swap(${at(cell)}, ${digit}, ${spell(value)})`),
      linked: () => [
        `r = load_linked(${at(cell)})${end}`,
        ...setting(`store_conditional(${at(cell)}, ${spell(value)})`),
      ],
      fence: () => (isCxl ? 'call fence();' : 'fence()'),
      print: () => (isCxl ? 'pass;' : 'print r'),
      await: () => (isCxl ? forms.spin() : `atomically await ${cell} == ${digit}`),
      spin: () => compound(`while ${cell} != ${digit}`, []),
      poll: () => compound(`while ${cell} != ${digit}`, body),
      assertCell: () => `assert ${cell} != ${digit}${end}`,
      assertLocal: () => `assert r != ${digit}, me${end}`,
      if: () => compound(`if r == ${digit}`, body, otherwise),
      repeat: () => compound('while choose({ False, True })', body),
      while: () => compound(`while r != ${digit}`, body),
    };
    return forms[op]();
  });
}

export function sourceOf(program) {
  const { methods, threads, sequential } = program;
  if (program.dialect === 'cxl') {
    return [
      'import atomics;',
      ...methods.flatMap((body, i) => [
        `def m${i}(me):`,
        '    let r = 0:',
        ...lines(body, true).map((line) => `        ${line}`),
        '    ;',
        ';',
      ]),
      'a = [ 0, 0 ]; x = 0; y = 0; fixed = 1;',
      ...threads.map(({ method, me }) => `spawn m${method}(${me});`),
    ].join('\n');
  }
  return [
    'from atomics import *',
    ...sequential.map((name) => `sequential ${name}`),
    ...methods.flatMap((body, i) => [
      `def m${i}(me):`,
      '    var r = 0',
      ...lines(body, false).map((line) => `    ${line}`),
    ]),
    'a = [ 0, 0 ]; x = 0; y = 0; fixed = 1',
    ...['invariant', 'finally'].flatMap((kind) =>
      program[kind] ? `${kind} ${program[kind].cell} != ${program[kind].digit}` : [],
    ),
    ...threads.map(({ method, me, eternal }) => `spawn ${eternal ? 'eternal ' : ''}m${method}(${me})`),
  ].join('\n');
}
