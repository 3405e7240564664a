// A generated program as Harmony or CXL. Each thread ends by storing its registers in `out`.
//
// Harmony programs may have more: the layout `heap`, a `preamble` of lines for the top level, statements that are `text`
// or a `block` with a `head`, a call that goes through a pointer, and a `handler` that runs its body in an interrupt.
// In the layout `apart`, the cells listed in `plain` are not `sequential`, and so can race.

import { CELLS, registersOf, shownOf, statementsOf } from './generator.js';

const indent = (lines) => lines.map((line) => `    ${line}`);
const list = (items) => `[${items.join(', ')}${items.length === 1 ? ',' : ''}]`;

export function sourceOf(program) {
  const { threads, layout, dialect } = program;
  const isCxl = dialect === 'cxl';
  const end = isCxl ? ';' : '';
  const helpers = [];
  const isIndexed = (cell) => statementsOf(program).some((one) => one.cell === cell && one.addr);
  // Whether an instruction stored stays a Boolean, unless the program looks it up to make it a number.
  const isFlag = (name) =>
    !program.looksUp &&
    statementsOf(program).some(({ op, to }) => to === name && (op === 'cas' || op === 'conditional'));
  const zero = (name) => (isFlag(name) ? `((len([${name},])) - 1)` : `(${name} ${isCxl ? '-' : '^'} ${name})`);
  const number = (name, value) => (isFlag(name) ? ['True', 'False'][value] : value);
  const block = (head, lines) => [
    `${head}:`,
    ...indent(lines.length > 0 ? lines : [`pass${end}`]),
    ...(isCxl ? [';'] : []),
  ];
  const test = (name, isZero, text = name) =>
    isFlag(name) ? `${isZero ? '' : 'not '}${text}` : `${text} ${isZero ? '==' : '!='} 0`;

  function place({ cell, addr, index }) {
    if (index) {
      const which = `(${cell} + ${index}) % ${CELLS.length}`;
      const pointers = list(CELLS.map((_, cell) => pointer({ cell })));
      return layout === 'list' ? `cells[${which}]` : `(${isCxl ? '^' : '!'}(${pointers}[${which}]))`;
    }
    if (layout === 'heap') return `(!${CELLS[cell]})[${addr ? zero(addr) : 0}]`;
    if (layout === 'list') return `cells[${cell}${addr ? ` + ${zero(addr)}` : ''}]`;
    return isIndexed(cell) ? `${CELLS[cell]}[${addr ? zero(addr) : 0}]` : CELLS[cell];
  }

  function operand({ value, data, plus }) {
    return [value, ...(data ? [zero(data)] : []), ...(plus ? [plus] : [])].join(' + ');
  }

  const pointer = (statement) => (isCxl ? `&(${place(statement)})` : `?${place(statement)}`);

  function expression(statement) {
    const { op, order, expects, expected } = statement;
    const call = (name, ...operands) =>
      `${name}(${[pointer(statement), ...operands, ...(order ? [`.${order}`] : [])].join(', ')})`;
    const status = (stored) => (program.looksUp ? `(${isCxl ? 'dict' : ''}{ False: 1, True: 0 }[${stored}])` : stored);
    return {
      load: () => (order ? `load_acquire(${pointer(statement)})` : place(statement)),
      swap: () => call('swap', operand(statement)),
      add: () => call('fetch_and_add', operand(statement)),
      cas: () => status(call('compare_and_swap', expects ?? expected, operand(statement))),
      linked: () => call('load_linked'),
      conditional: () => status(call('store_conditional', operand(statement))),
      choose: () => 'choose({ 0, 1 })',
      set: () => statement.value,
    }[op]();
  }

  const perform = (call) => (isCxl ? `call ${call};` : call);

  /** Moves a statement into a method of its own, through which its dependencies must pass. */
  function called(statement) {
    const { addr, index, data, plus, expects, to } = statement;
    const name = `f${helpers.length}`;
    const parameters = `(${[...new Set([addr, index, data, plus, expects].filter(Boolean))].join(', ')})`;
    const method = block(`def ${name}${parameters}`, write({ ...statement, isCalled: false, to: to && 'result' }));
    // A method that stores to the pointer keeps it from being a constant.
    const pointer = [`to_${name} = ${name}`, ...block(`def forget_${name}()`, [`to_${name} = None`])];
    helpers.push(statement.isCalled === 'through a pointer' ? [...method, ...pointer] : method);
    const call = `${statement.isCalled === 'through a pointer' ? 'to_' : ''}${name}${parameters}`;
    return [to ? `${to} = ${call}${end}` : perform(call)];
  }

  /** The handler keeps its registers in `this`, and the thread waits for it where it has no access left to make. */
  function interrupted(body) {
    const name = `f${helpers.length}`;
    helpers.push([]);
    const kept = registersOf(body);
    const lines = [...kept.map((one) => `var ${one} = ${number(one, 0)}`), ...body.flatMap(write)];
    helpers.push(block(`def ${name}()`, [...lines, `this = ${list(kept)}`]));
    const results = kept.map((one, i) => `${one} = this[${i}]`);
    return [`trap ${name}()`, ...block('while this == {:}', ['setintlevel(False)']), ...results];
  }

  function write(statement) {
    const { op, to, order, on, isZero, body, value } = statement;
    if (statement.isCalled) return called(statement);
    if (op === 'text') return [statement.text.replace(/@(\d)/g, (_, cell) => place({ cell: Number(cell) }))];
    if (op === 'block') return block(statement.head, body.flatMap(write));
    if (op === 'handler') return interrupted(body);
    if (op === 'fence') return [perform(`fence(${order ? `.${order}` : ''})`)];
    if (op === 'store' && order) return [perform(`store_release(${pointer(statement)}, ${operand(statement)})`)];
    if (op === 'store') return [`${place(statement)} = ${operand(statement)}${end}`];
    if (op === 'assert') return [`assert (${test(on, !isZero)}) or (${place(statement)} != ${value})${end}`];
    if (op === 'if') return block(`if ${test(on, isZero)}`, body.flatMap(write));
    if (op === 'twice') return block('for round in { 1, 2 }', body.flatMap(write));
    if (op !== 'loop') return [`${to} = ${expression(statement)}${end}`];
    if (statement.form === 'await' && !isCxl) return [`await ${test(on, !isZero, expression(body[0]))}`];
    if (statement.form) return block(`while ${test(on, isZero, expression(body[0]))}`, []);
    return [`${on} = ${number(on, isZero ? 0 : 1)}${end}`, ...block(`while ${test(on, isZero)}`, body.flatMap(write))];
  }

  const methods = [...new Set(threads)].flatMap((thread) => {
    const lines = [...thread.flatMap(write), `out[self] = ${list(shownOf(thread))}${end}`];
    const starts = registersOf(thread).map((name) => `${name} = ${number(name, 0)}`);
    const declared = isCxl
      ? starts.reduce((inner, start) => block(`let ${start}`, inner), lines)
      : [...starts.map((start) => `var ${start}`), ...lines];
    return block(`def thread${threads.indexOf(thread)}(self)`, declared);
  });
  const cells =
    layout === 'list'
      ? { cells: list(CELLS.map(() => 0)) }
      : Object.fromEntries(
          CELLS.map((name, cell) => [name, layout === 'heap' ? 'malloc([0,])' : isIndexed(cell) ? '[0,]' : 0]),
        );
  const sequential = Object.keys(cells).filter((_, cell) => !program.plain?.includes(cell));
  return [
    ...(isCxl ? ['import atomics;'] : ['from atomics import *', `sequential ${sequential.join(', ')}`]),
    ...(layout === 'heap' || program.preamble ? ['from alloc import free, malloc'] : []),
    ...Object.entries({ ...cells, out: list(threads.map(() => 0)) }).map(([name, value]) => `${name} = ${value}${end}`),
    ...(program.preamble ?? []).map((line) => line.replace(/@(\d)/g, (_, cell) => place({ cell: Number(cell) }))),
    ...helpers.flat(),
    ...methods,
    ...threads.map((thread, i) => `spawn thread${threads.indexOf(thread)}(${i})${end}`),
    '',
  ].join('\n');
}
