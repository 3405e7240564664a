// What an expression is worth. Identities are plain numbers here.
//
// Lists are arrays, and dictionaries are objects whose keys are JSON. None, atoms, sets and addresses are strings, so that
// the oracle's stores and races take them for values without parts.

import { Fault, same, valueAt, withPart } from '../oracle/values.js';

export const WORDS = { True: true, False: false, None: 'None' };

export function demand(condition) {
  if (!condition) throw new Fault();
}

function order(a, b) {
  if (typeof a !== typeof b) return typeof a < typeof b ? -1 : 1;
  if (!Array.isArray(a)) return Number(a > b) - Number(a < b);
  return a.map((part, i) => (i < b.length ? order(part, b[i]) : 1)).find(Boolean) ?? a.length - b.length;
}

const isSet = (value) => typeof value === 'string' && value.startsWith('{');
const has = (items, item) => items.some((one) => same(one, item));
const setOf = (items) => `{${JSON.stringify(items.filter((one, i) => !has(items.slice(0, i), one)).sort(order))}`;

export function itemsOf(value) {
  if (isSet(value)) return JSON.parse(value.slice(1));
  demand(typeof value === 'object');
  return Array.isArray(value) ? value : itemsOf(setOf(Object.keys(value).map((key) => JSON.parse(key))));
}

const COLLECTIONS = {
  list: (items) => items,
  set: setOf,
  // Of two values for one key, Harmony keeps the greater.
  dictionary: (pairs) =>
    pairs.toSorted(order).reduce((whole, [key, value]) => withPart(whole, [JSON.stringify(key)], value), {}),
};

/** A variable and its keys as the oracle's address within `variables`. */
export function addressIn(variables, [variable, ...keys]) {
  let whole = variables[variable];
  const steps = keys.map((key) => {
    const step = Array.isArray(whole) && typeof key === 'number' ? key : JSON.stringify(key);
    whole = whole?.[step];
    return step;
  });
  return [variable, ...steps];
}

const numeric = (operation) => (a, b) => {
  demand(typeof a === 'number' && typeof b === 'number');
  return operation(a, b);
};
const ordered = (test) => (a, b) => {
  demand(typeof a === typeof b);
  return test(order(a, b));
};
const sifted = (a, b, wanted) => setOf(itemsOf(a).filter((item) => has(itemsOf(b), item) === wanted));

const OPERATORS = {
  '==': same,
  '!=': (a, b) => !same(a, b),
  '<': ordered((sign) => sign < 0),
  '<=': ordered((sign) => sign <= 0),
  '>': ordered((sign) => sign > 0),
  '>=': ordered((sign) => sign >= 0),
  in: (a, b) => has(itemsOf(b), a),
  '|': (a, b) => setOf([...itemsOf(a), ...itemsOf(b)]),
  '&': (a, b) => (isSet(a) ? sifted(a, b, true) : numeric(() => a & b)(a, b)),
  '+': (a, b) => (Array.isArray(a) ? [...a, ...b] : numeric(() => a + b)(a, b)),
  '-': (a, b) => (isSet(a) ? sifted(a, b, false) : numeric(() => a - b)(a, b)),
  '*': (a, b) => (Array.isArray(a) ? Array.from({ length: b }, () => a).flat() : numeric(() => a * b)(a, b)),
  '%': numeric((a, b) => ((a % b) + b) % b),
};

function extreme(collection, end) {
  demand(itemsOf(collection).length > 0);
  return itemsOf(collection).toSorted(order).at(end);
}

const FUNCTIONS = {
  len: (collection) => itemsOf(collection).length,
  cardinality: (collection) => itemsOf(collection).length,
  keys: (dictionary) => setOf(itemsOf(dictionary)),
  any: (collection) => itemsOf(collection).some(Boolean),
  all: (collection) => itemsOf(collection).every(Boolean),
  sum: (collection) => itemsOf(collection).reduce(OPERATORS['+'], 0),
  min: (collection) => extreme(collection, 0),
  max: (collection) => extreme(collection, -1),
  abs: Math.abs,
  list: itemsOf,
  set: (collection) => setOf(itemsOf(collection)),
  sorted: (collection) => itemsOf(collection).toSorted(order),
  reversed: (list) => list.toReversed(),
  // The programs only compare these for equality.
  str: (value) => `text ${JSON.stringify(value)}`,
  hash: (value) => `hash ${JSON.stringify(value)}`,
};

export function pathAt(pointer) {
  demand(typeof pointer === 'string' && pointer.startsWith('?'));
  return JSON.parse(pointer.slice(1));
}

/** The variable and keys that a tree names, or undefined if it is no shared cell. */
export function pathOf([kind, first, second], scope) {
  if (kind === 'name') return first in scope.names ? undefined : [first];
  if (kind === 'target') return pathAt(evaluate(first, scope));
  return kind === 'index' ? pathOf(first, scope)?.concat([evaluate(second, scope)]) : undefined;
}

function comprehend([kind, item, variable, source, condition], scope) {
  const scopes = itemsOf(evaluate(source, scope)).map((one) => ({
    ...scope,
    names: { ...scope.names, [variable]: one },
  }));
  return COLLECTIONS[kind](scopes.filter((one) => evaluate(condition, one)).map((one) => evaluate(item, one)));
}

/** `scope` has `names` for constants and locals, `load(path)`, and `functions` for those that need a thread. */
export function evaluate(tree, scope) {
  const path = pathOf(tree, scope);
  if (path) return scope.load(path);
  const [kind, ...parts] = tree;
  const [first, second, third] = parts;
  const worth = (part) => evaluate(part, scope);
  switch (kind) {
    case 'value':
      return first;
    case 'name':
      return scope.names[first];
    case 'not':
      return !worth(first);
    case 'negate':
      return OPERATORS['-'](0, worth(first));
    case 'address':
      return `?${JSON.stringify(pathOf(first, scope))}`;
    case 'index': {
      const variables = { whole: worth(first) };
      return valueAt(variables, addressIn(variables, ['whole', worth(second)]));
    }
    case 'range':
      return setOf(Array.from({ length: worth(second) - worth(first) + 1 }, (_, i) => worth(first) + i));
    case 'comprehension':
      return comprehend(parts, scope);
    case 'call':
      return (FUNCTIONS[first] ?? scope.functions[first])(...parts.slice(1).map(worth));
    case 'binary':
      if (first === 'and') return worth(second) && worth(third);
      if (first === 'or') return worth(second) || worth(third);
      return OPERATORS[first](worth(second), worth(third));
    default:
      return COLLECTIONS[kind](parts.map(worth));
  }
}
