// A generated method as a flat list of entries. Outside atomic blocks, a step ends before an entry marked `breaks`.

import { keysOf } from './values.js';

const ONE_ACCESS = [
  'load',
  'store',
  'del',
  'constant',
  'swap',
  'increment',
  'cas',
  'assertLocal',
  'on',
  'count',
  'stop',
  'rest',
];
const LOCAL = ['set', 'trap', 'mask'];
const BEGIN_ATOMICALLY = ['atomic', 'unfenced', 'await', 'assertCell'];
const ASSIGN = ['load', 'constant', 'swap', 'increment', 'cas', 'loadLinked', 'storeConditional', 'on', 'count'];
const OVERWRITE_R = [...ASSIGN, 'set', 'choose', 'call', 'clear'];

export function flatten(name, statements, { dialect, memory }, returns) {
  const isCxl = dialect === 'cxl';
  const code = [{ op: 'begin', places: [] }];
  let places = [name];
  const add = (entry) => code[code.push({ ...entry, keys: entry.cell && keysOf(entry.cell), places }) - 1];
  const access = (entry) => add({ ...entry, breaks: true });
  const addAll = (body) => body.forEach(addOne);

  function addChoice(op) {
    add({ op: 'pass' });
    return add({ op });
  }

  function atomically(addBody, entry) {
    access({ op: 'enter', ...entry });
    addBody();
    add({ op: 'leave' });
  }

  function loop(addTest, body) {
    const head = code.length;
    const test = addTest();
    addAll(body);
    add({ op: 'jump', to: head });
    test.to = code.length;
  }

  function addOne(statement) {
    const { op, body } = statement;
    if (ONE_ACCESS.includes(op) || (op === 'print' && !isCxl)) access(statement);
    else if (LOCAL.includes(op)) add(statement);
    else if (op === 'choose') addChoice(op);
    else if (op === 'call') for (const part of ['call', 'receive']) add({ ...statement, op: part });
    else if (op === 'fence' || op === 'spawn') add({ ...statement, breaks: memory !== 'sc' });
    else if (op === 'atomic') atomically(() => addAll(body));
    else if (op === 'unfenced') atomically(() => addAll(body), { isUnfenced: true });
    else if (op === 'label') atomically(() => addAll(body), { isLabelled: true });
    else if (op === 'assertCell') atomically(() => add(statement));
    else if (op === 'await' && !isCxl) access(statement);
    else if (['await', 'spin', 'poll'].includes(op)) loop(() => access({ ...statement, op: 'untilCell' }), body ?? []);
    else if (op === 'watch') loop(() => access({ ...statement, op: 'untilOn' }), body);
    else if (op === 'while') loop(() => add({ ...statement, op: 'untilLocal' }), body);
    else if (op === 'repeat') loop(() => addChoice('chooseToStay'), body);
    else if (op === 'forever') loop(() => add({ op: 'pass' }), body);
    else if (op === 'linked') {
      access({ op: 'loadLinked', cell: statement.cell, order: statement.order });
      access({ ...statement, op: 'storeConditional' });
    } else if (op === 'mark') {
      places = [...places, statement.place];
      if (!BEGIN_ATOMICALLY.includes(body[0].op)) add({ op: 'pass' });
      addAll(body);
      places = places.slice(0, -1);
    } else if (op === 'if') {
      const test = add({ op: 'unless', digit: statement.digit });
      addAll(body);
      const exit = add({ op: 'jump' });
      test.to = code.length;
      addAll(statement.otherwise);
      exit.to = code.length;
    }
  }

  add({ op: 'clear' });
  addAll(statements);
  add({ op: 'return', value: returns ? 'r' : 0 });
  for (const [pc, entry] of code.entries()) entry.live = { r: isLive('r', code, pc), arg: isLive('arg', code, pc) };
  return code;
}

/** The entries that may follow one, into calls and out of them to any caller. */
function after(entry, methods) {
  const [name, code] = Object.entries(methods).find(([, entries]) => entries.includes(entry));
  if (entry.op === 'call') return [methods[entry.method][0]];
  if (entry.op === 'return')
    return Object.values(methods)
      .flat()
      .filter(({ op, method }) => op === 'receive' && method === name);
  return [
    ...(entry.to === undefined ? [] : [code[entry.to]]),
    ...(entry.op === 'jump' ? [] : [code[code.indexOf(entry) + 1]]),
  ];
}

/**
 * A step ends where a thread enters a place that `on` names. It also ends where the thread leaves a marked statement,
 * if it could come back without a break, and the statement is `missable`: something could tell that it is not there.
 */
export function addBreaks(methods, places, missable) {
  const entries = Object.values(methods).flat();
  const inside = places.map((place) => entries.filter((entry) => entry.places.includes(place)));
  for (const [first] of inside) first.breaks = true;
  for (const stretch of inside.filter((_, i) => !methods[places[i]] && missable.includes(places[i]))) {
    const exit = entries[entries.indexOf(stretch.at(-1)) + 1];
    const ahead = new Set([exit]);
    for (const entry of ahead) if (!entry.breaks) for (const next of after(entry, methods)) ahead.add(next);
    if (ahead.has(stretch[0])) exit.breaks = true;
  }
}

function reads(variable, { op, cell, value, digit }) {
  if (variable === 'r' && ['print', 'assertLocal', 'untilLocal', 'unless', 'rest'].includes(op)) return true;
  return op !== 'receive' && `${cell} ${value} ${digit}`.split(/\W+/).includes(variable);
}

/** Whether some path from `start` reads the variable before it assigns it. */
function isLive(variable, code, start) {
  const ahead = new Set([start]);
  for (const pc of ahead) {
    const { op, to } = code[pc];
    if (reads(variable, code[pc])) return true;
    if (op === 'return' || (variable === 'r' && [...OVERWRITE_R, 'receive'].includes(op))) continue;
    if (to !== undefined) ahead.add(to);
    if (op !== 'jump') ahead.add(pc + 1);
  }
  return false;
}

/** Every statement of a program, however deep. */
export function statementsOf({ methods }) {
  const within = (body = []) => body.flatMap((one) => [one, ...within(one.body), ...within(one.otherwise)]);
  return Object.values(methods).flatMap((body) => within(body));
}
