// A generated method as the flat list of entries that the oracle's machine steps through.
//
// A statement is a line of Harmony, or [head, ...body]. Outside atomic blocks it makes at most one shared access.

import { namesIn, parse } from './expressions.js';
import { LOCALS } from './source.js';

/** For each form of line: its entry's `op`, and what is its `target` and its `value`. */
const FORMS = [
  [/^assert (?<value>.*)/, 'assert'],
  [/^print (?<value>.*)/, 'print'],
  [/^atomically await (?<value>.*)/, 'await'],
  [/^del (?<target>.*)/, 'del'],
  [/^stop \?(?<target>.*)/, 'stop'],
  [/^go (?<value>.*) \(\)$/, 'go'],
  [/^spawn (?<method>\w+)(?<value>.*)/, 'spawn'],
  [/^trap (?<method>\w+)(?<value>.*)/, 'trap'],
  [/^fence\(\)$/, 'fence'],
  [/^pass$/, 'pass'],
  [/^(?<variable>[a-z])(?:\[(?<key>.*)\])? = (?<value>.*)/, 'set'],
  [/^(?<target>.*) = (?<value>.*)/, 'store'],
  [/^(?<method>\w+)(?<value>\(.*)/, 'call'],
];
const ALWAYS_BREAK = ['assert', 'print', 'await', 'stop'];
const BREAK_IF_WEAK = ['fence', 'spawn', 'go'];
const VARIABLES = [...Object.keys(LOCALS), 'arg', 'k', 'rest'];

function entryOf(line) {
  const [form, op] = FORMS.find(([one]) => one.test(line));
  return { op, ...line.match(form).groups };
}

export function flatten(name, statements, { memory, cells }) {
  const code = [];

  function add({ op, value, target, key, ...entry }) {
    const names = namesIn(`${value} ${target} ${key} ${key && entry.variable}`);
    const options = value?.match(/^choose(\(.*\))$/)?.[1];
    const cell = names.some((one) => one in cells) || /!(?!=)/.test(`${value} ${target}`);
    if (options) add({ op: 'pass' });
    code.push({
      op: options ? 'choose' : op === 'assert' && !cell ? 'assertLocal' : op,
      action: op,
      value: value && parse(value),
      target: target && parse(target),
      key: key && parse(key),
      options: options && parse(options),
      breaks: ALWAYS_BREAK.includes(op) || (memory !== 'sc' && BREAK_IF_WEAK.includes(op)),
      places: [name],
      names,
      // A thread that rests here has already worked out the value, and may have no more use for its variables.
      targetNames:
        ['store', 'print'].includes(op) && !namesIn(value).some((one) => one in cells) && namesIn(`${target}`),
      cell,
      ...entry,
    });
    return code.at(-1);
  }

  function loop(value, addBody) {
    const to = code.length;
    const test = add({ op: 'unless', value });
    addBody();
    add({ op: 'jump', to });
    test.to = code.length;
  }

  function addLine(line) {
    const { op, method } = add(entryOf(line));
    if (op === 'call') add({ op: 'receive', method });
    if (op === 'stop') add({ op: 'pass' });
  }

  function addBlock([head, ...body], next) {
    const [, word, value] = head.match(/^(\w+) ?(?:k in )?(.*)/);
    if (word === 'while') loop(value, () => addAll(body));
    else if (word === 'for') {
      add({ op: 'set', variable: 'rest', value: `[ item for item in ${value} ]` });
      loop('rest != []', () => {
        add({ op: 'next', names: ['rest'], variable: 'k' });
        addAll(body);
      });
    } else if (word === 'if') {
      const test = add({ op: 'unless', value });
      addAll(body);
      const exit = add({ op: 'jump' });
      test.to = code.length;
      if (next?.[0] === 'else') addAll(next.slice(1));
      exit.to = code.length;
    } else if (word !== 'else') {
      add({ op: 'enter', breaks: true, isLabelled: word === 'cs' });
      addAll(body);
      add({ op: 'leave' });
    }
  }

  function addAll(body) {
    for (const [i, one] of body.entries()) Array.isArray(one) ? addBlock(one, body[i + 1]) : addLine(one);
  }

  add({ op: 'begin', places: [] });
  add({ op: 'pass' });
  addAll(statements);
  add({ op: 'return' });
  for (const [pc, entry] of code.entries())
    entry.live = VARIABLES.filter((one) =>
      entry.targetNames ? entry.targetNames.includes(one) || isLive(one, code, pc + 1) : isLive(one, code, pc),
    );
  return code;
}

/** Whether some path from `start` reads the variable before it assigns it. */
function isLive(variable, code, start) {
  const ahead = new Set([start]);
  for (const pc of ahead) {
    const entry = code[pc];
    if (entry.names.includes(variable)) return true;
    if (entry.op === 'return' || entry.variable === variable) continue;
    if (entry.to !== undefined) ahead.add(entry.to);
    if (entry.op !== 'jump') ahead.add(pc + 1);
  }
  return false;
}
