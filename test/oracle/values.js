// Values and addresses for the naive machine. A value is a number, an array or a plain object, and never changes.
// An address is an array: a variable's name, and then keys.

/** An operation that the program may not do. */
export class Fault extends Error {}

const has = (value, key) => typeof value === 'object' && Object.hasOwn(value, key);

export function valueAt(value, address) {
  return address.reduce((whole, key) => {
    if (!has(whole, key)) throw new Fault();
    return whole[key];
  }, value);
}

/** A copy of `whole` with `part` at the address. A `part` that is undefined deletes. */
export function withPart(whole, [key, ...rest], part) {
  const isList = Array.isArray(whole);
  const mayBeNew =
    rest.length === 0 && part !== undefined && (isList ? key === whole.length : typeof whole === 'object');
  if (!has(whole, key) && !mayBeNew) throw new Fault();
  const value = rest.length > 0 ? withPart(whole[key], rest, part) : part;
  if (isList) return value === undefined ? whole.toSpliced(key, 1) : whole.toSpliced(key, 1, value);
  if (has(whole, key) && value !== undefined) return { ...whole, [key]: value };
  const entries = [...Object.entries(whole).filter(([name]) => name !== key), [key, value]];
  return Object.fromEntries(entries.filter(([, one]) => one !== undefined).sort(([a], [b]) => (a < b ? -1 : 1)));
}

export const contains = (outer, inner) => outer.every((key, i) => inner[i] === key);
export const overlap = (a, b) => contains(a, b) || contains(b, a);
export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/**
 * A store's `target`, which is the whole list if it grows one, and its `extent`: all that it may change, which is the
 * whole list if it deletes from one.
 */
export function reachOf(memory, address, part) {
  const parent = address.slice(0, -1);
  const whole = parent.reduce((value, key) => value?.[key], memory);
  if (!Array.isArray(whole)) return { target: address, extent: address };
  if (part === undefined) return { target: address, extent: parent };
  return { target: address.at(-1) < whole.length ? address : parent, extent: address };
}

/** Every expression without a shared access that a program can have, by its text. */
const OPERANDS = {
  r: ({ r }) => r,
  arg: ({ arg }) => arg,
  '(r + 1) % 3': ({ r }) => (r + 1) % 3,
  '(r + 2) % 3': ({ r }) => (r + 2) % 3,
  'r % 2': ({ r }) => r % 2,
  '[ r, 1 ]': ({ r }) => [r, 1],
  '[ 0, 0 ]': () => [0, 0],
  'me()': (_, number) => number,
  'me() % 2': (_, number) => number % 2,
  '1 - me()': (_, number) => 1 - number,
};

export const evaluate = (operand, frame, number) =>
  typeof operand === 'number' ? operand : OPERANDS[operand](frame, number);

/** Ways to make a number of a whole list or dictionary. */
export const VIEWS = {
  len: (whole) => Object.keys(whole).length % 3,
  any: (list) => Number(list.some((element) => element !== 0)),
  has: (dictionary) => Number('p' in dictionary),
};

/** A cell is written as `x`, `a[r]` or `d.q[0]`. Its keys are names, and operands in brackets. */
export function keysOf(cell) {
  return [...cell.matchAll(/\[(.+?)\]|\w+/g)].map(([name, index]) =>
    index === undefined ? { name } : { operand: /^\d$/.test(index) ? Number(index) : index },
  );
}
