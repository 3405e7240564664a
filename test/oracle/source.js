// Generated programs as text, in either dialect.

import { statementsOf } from './code.js';

export function literal(value) {
  if (typeof value === 'number') return `${value}`;
  if (Array.isArray(value)) return `[ ${value.map(literal).join(', ')}${value.length === 1 ? ',' : ''} ]`;
  return `{ ${Object.entries(value)
    .map(([key, part]) => `.${key}: ${literal(part)}`)
    .join(', ')} }`;
}

export function claimText({ cell, digit, thread, place, not }) {
  return place ? `${not ? 'not ' : ''}on(${thread}, ${place})` : `${cell} ${not ? '!=' : '=='} ${digit}`;
}

const VIEWS = {
  len: (cell) => `((len ${cell}) % 3)`,
  any: (cell) => `(1 if any [ e != 0 for e in ${cell} ] else 0)`,
  has: (cell) => `(1 if .p in ${cell} else 0)`,
};

export const indent = (text) => text.map((line) => `    ${line}`);

export function lines(statements, isCxl = false) {
  const end = isCxl ? ';' : '';
  const at = (name) => (isCxl ? `&(${name})` : `?${name}`);
  const indented = (body) => indent(body.length > 0 ? lines(body, isCxl) : [`pass${end}`]);
  const compound = (head, body, otherwise) => [
    `${head}:`,
    ...indented(body),
    ...(otherwise ? ['else:', ...indented(otherwise)] : []),
    ...(isCxl ? [';'] : []),
  ];
  const setting = (condition) => compound(`if ${condition}`, [{ op: 'set', value: 1 }], [{ op: 'set', value: 0 }]);
  const prefixed = (prefix, body) => lines(body).map((line, i) => (i === 0 ? `${prefix} ${line}` : line));
  return statements.flatMap((statement) => {
    const { op, cell, digit, value, body, otherwise, view, method, place, order } = statement;
    const ordering = order ? `, .${order}` : '';
    const loaded = view ? VIEWS[view](cell) : cell;
    const forms = {
      load: () => `r = ${order ? `load_acquire(${at(cell)})` : loaded}${end}`,
      store: () => (order ? `store_release(${at(cell)}, ${value})` : `${cell} = ${value}${end}`),
      del: () => `del ${cell}`,
      set: () => `r = ${value}${end}`,
      choose: () => `r = choose({ 0, 1 })${end}`,
      constant: () => `r = fixed${end}`,
      atomic: () => compound(isCxl ? 'atomic' : 'atomically', body),
      unfenced: () => compound('unfenced atomically', body),
      swap: () => `r = swap(${at(cell)}, ${value}${ordering})${end}`,
      increment: () => `r = fetch_and_increment(${at(cell)}, 3${ordering})${end}`,
      cas: () => setting(`compare_and_swap(${at(cell)}, ${digit}, ${value}${ordering})`),
      linked: () => [
        `r = load_linked(${at(cell)}${ordering})${end}`,
        ...setting(`store_conditional(${at(cell)}, ${value}${ordering})`),
      ],
      fence: () => (isCxl ? 'call fence();' : `fence(${order ? `.${order}` : ''})`),
      print: () => (isCxl ? 'pass;' : 'print r'),
      await: () => (isCxl ? forms.spin() : `atomically await ${cell} == ${digit}`),
      spin: () => compound(`while ${cell} != ${digit}`, []),
      poll: () => compound(`while ${cell} != ${digit}`, body),
      assertCell: () => `assert ${loaded} != ${digit}${end}`,
      assertLocal: () => `assert r != ${digit}, arg${end}`,
      if: () => compound(`if r == ${digit}`, body, otherwise),
      repeat: () => compound('while choose({ False, True })', body),
      while: () => compound(`while r != ${digit}`, body),
      forever: () => compound('while True', body),
      call: () => `r = ${method}(${value})${end}`,
      spawn: () => `spawn ${method}(${value})`,
      stop: () => 'stop None',
      trap: () => `trap ${method}(0)`,
      mask: () => `setintlevel(${digit === 1 ? 'True' : 'False'})`,
      mark: () => prefixed(`@${place}`, body),
      label: () => prefixed('here:', body),
      count: () => 'r = countLabel(here) % 3',
      on: () => setting(claimText(statement)),
      watch: () => compound(`while ${claimText({ ...statement, not: !statement.not })}`, body),
    };
    return forms[op]();
  });
}

function propertyLines({ premise, goal, conditions }) {
  const property = `(${claimText(premise)}) ~> (${claimText(goal)})`;
  if (conditions.length === 0) return [property];
  const kth = (side) => `([ ${conditions.map((condition) => claimText(condition[side])).join(', ')}, ][k])`;
  return [`if ${kth('premise')} ~> ${kth('goal')} for k in { 0 .. ${conditions.length - 1} }:`, ...indent([property])];
}

export function sourceOf(program) {
  const { threads, sequential, shared, properties = [] } = program;
  const methods = Object.entries(program.methods);
  const isCalled = (name) => statementsOf(program).some(({ op, method }) => op === 'call' && method === name);
  const start = [...Object.entries(shared).map(([name, value]) => `${name} = ${literal(value)}`), 'fixed = 1'].join(
    '; ',
  );
  if (program.dialect === 'cxl') {
    return [
      'import atomics;',
      ...methods.flatMap(([name, body]) => [
        `def ${name}(arg):`,
        ...indent(['let r = 0:', ...indent([...lines(body, true), ...(isCalled(name) ? ['result = r;'] : [])]), ';']),
        ';',
      ]),
      `${start};`,
      ...threads.map(({ method, arg }) => `spawn ${method}(${arg});`),
    ].join('\n');
  }
  const text = [
    ...sequential.map((name) => `sequential ${name}`),
    ...methods.flatMap(([name, body]) => [
      `def ${name}(arg)${isCalled(name) ? ' returns r' : ''}:`,
      ...indent([isCalled(name) ? 'r = 0' : 'var r = 0', ...lines(body)]),
    ]),
    start,
    ...['invariant', 'finally'].flatMap((kind) => (program[kind] ? `${kind} ${claimText(program[kind])}` : [])),
    ...threads.map(({ method, arg, eternal }) => `spawn ${eternal ? 'eternal ' : ''}${method}(${arg})`),
    ...properties.flatMap(propertyLines),
  ];
  return ['from atomics import *', 'from threads import me, on', ...text].join('\n');
}
