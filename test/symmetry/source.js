// Generated programs as text, in either dialect.
//
// Their lines are Harmony, but for `dict{ }`, `cardinality` and three calls that each dialect spells in its own way:
// `tag()` is the thread's spawn tag, `alone()` says that only it is at the label `cs`, and `labelled(x)` that x is there.

import { indent } from '../oracle/source.js';
import { namesIn } from './expressions.js';

/** Each local variable keeps to one sort of value: identity, digit, truth, collection, address, node, node, atom. */
export const LOCALS = { r: 'NOBODY', s: '0', b: 'False', t: 'None', p: 'None', n: 'None', m: 'None', c: 'None' };

const SPELLINGS = {
  harmony: [
    [/dict\{ \}/g, '{:}'],
    [/dict\{/g, '{'],
    [/cardinality/g, 'len'],
    [/alone\(\)/g, '(atLabel(cs) == { (worker, arg): 1 })'],
    [/labelled\((.+?)\)/g, '((worker, $1) in keys(atLabel(cs)))'],
  ],
  cxl: [
    [/ \| /g, ' + '],
    [/ & /g, ' * '],
    [/\?(\w+(?:\.\w+|\[(?:[^[\]]|\[[^\]]*\])*\])*)/g, '&($1)'],
    [/!(?!=)/g, '^'],
    [/None/g, '.none'],
    [/\{ ([^{}]+) \.\. ([^{}]+) \}/g, '(($1)..($2))'],
    [/\btag\(\)/g, '((nametag()).tag)'],
    [/alone\(\)/g, '(atLabel.cs == dict{ nametag(): 1 })'],
    [/labelled\((.+?)\)/g, '(dict{ .name: .worker, .tag: $1 } in keys(atLabel.cs))'],
    [/countLabel\(cs\)/g, 'bagsize(atLabel.cs)'],
    [/^(\s*)(\w+\(.*\));$/gm, '$1call $2;'],
  ],
};

export const namesOf = (part) => new Set(namesIn(JSON.stringify(part)));

/** The cells that the program mentions, in order of name, with their first values. */
export function cellsOf({ cells, methods, threads, properties, invariant, finally: last }) {
  const used = namesOf([methods, threads, properties, invariant, last]);
  return Object.fromEntries(
    Object.entries(cells)
      .filter(([name]) => used.has(name))
      .sort(),
  );
}

function harmonyLines(statements) {
  return statements.flatMap((one) => {
    if (!Array.isArray(one)) return one;
    const [head, ...body] = one;
    return head === 'cs' ? `cs: ${body[0]}` : [`${head}:`, ...indent(harmonyLines(body))];
  });
}

function cxlLines(statements) {
  return statements.flatMap((one, i) => {
    if (!Array.isArray(one)) return `${one};`;
    const [head, ...body] = one;
    if (head === 'cs') return `@cs: ${body[0]};`;
    const end = statements[i + 1]?.[0] === 'else' ? [] : [';'];
    return [`${head === 'atomically' ? 'atomic' : head}:`, ...indent(cxlLines(body)), ...end];
  });
}

function propertyLines({ premise, goal, range, condition }) {
  const line = `(${premise}) ~> (${goal})${range ? ` for i in ${range}` : ''}`;
  return condition ? [`if ${propertyLines(condition)}:`, ...indent([line])] : [line];
}

/** Every method has `b`, so that no loop begins at its first instruction, where a step may end for `on`. */
const localsOf = (body) => Object.entries(LOCALS).filter(([name]) => name === 'b' || namesOf(body).has(name));

function linesOf(program) {
  const { dialect, threads, sequential, properties } = program;
  const cells = cellsOf(program);
  const constants = Object.entries(program.constants).map(([name, value]) => `const ${name} = ${value}`);
  const start = Object.entries(cells).map(([name, value]) => `${name} = ${value}`);
  // CXL wants a method defined before its use, and `worker` uses the others.
  const methods = Object.entries(program.methods).reverse();
  if (dialect === 'cxl') {
    const within = ([local, ...more], body) => (local ? [[`let ${local.join(' = ')}`, ...within(more, body)]] : body);
    return cxlLines([
      'import atomics',
      'import threads',
      ...constants,
      ...methods.map(([name, body]) => [`def ${name}(arg)`, ...within(localsOf(body), body)]),
      ...start,
      ...threads.map(({ method, arg, tag }) => `spawn ${method}(${arg})${tag ? `, ${tag}` : ''}`),
    ]);
  }
  const declared = (body) => localsOf(body).map(([name, value]) => `var ${name} = ${value}`);
  return harmonyLines([
    'from atomics import *',
    'from threads import me, on',
    ...constants,
    ...sequential.filter((name) => name in cells).map((name) => `sequential ${name}`),
    ...methods.map(([name, body]) => [`def ${name}(arg)`, ...declared(body), ...body]),
    ...start,
    ...['invariant', 'finally'].flatMap((kind) => (program[kind] ? `${kind} ${program[kind]}` : [])),
    ...threads.map(({ method, arg, eternal }) => `spawn ${eternal ? 'eternal ' : ''}${method}(${arg})`),
    ...properties.flatMap(propertyLines),
  ]);
}

export function sourceOf(program) {
  const text = linesOf(program).join('\n');
  return SPELLINGS[program.dialect].reduce((whole, [form, spelling]) => whole.replace(form, spelling), text);
}
