// Generated services that return values, each as text and as the automaton that `users.js` takes, with implementations.

import fc from 'fast-check';
import { record } from './generator.js';
import { load, moduleText, mutated, mutations, set, store, until, when } from './locks.js';
import { ends } from './users.js';

const HEADER = ['from threads import MAX_THREADS, me, on', 'const THREADS = { 0 .. MAX_THREADS - 1 }'];
const CONSTRUCTOR = ['def Made() returns made:', '    made = None'];
const returnsText = (name) => `on(i, ${name}) ~> not on(i, ${name}) for i in THREADS`;
const upTo = (size) => [...Array(size).keys()];

/** Hands out the numbers below `size`: in turn, or with `chooses` any but the last. */
function counter({ size, chooses, promises }) {
  const allowed = (last) => upTo(size).filter((id) => (chooses ? id !== last : id === (last + 1) % size));
  return {
    text: [
      `last = ${size - 1}`,
      'def take(lk) returns id:',
      '    atomically when True:',
      chooses ? `        id = choose ({ 0 .. ${size - 1} } - { last })` : `        id = (last + 1) % ${size}`,
      '        last = id',
      ...(promises ? [returnsText('take')] : []),
    ],
    start: { last: size - 1 },
    calls: (model) => [{ name: 'enter', model }],
    returns: ({ last }, { result }) => (allowed(last).includes(result) ? { last: result } : undefined),
    properties: (users, isIn) => (promises ? users.map((user) => ends(isIn(user, 'enter'))) : []),
  };
}

/** Lends `size` numbers: the least that is free, or with `chooses` any. With `shares`, anybody may give one back. */
function pool({ size, chooses, promises, shares }) {
  const free = (owners) => upTo(size).filter((id) => owners[id] === null);
  return {
    text: [
      `free = { 0 .. ${size - 1} }`,
      'out = {}',
      `owner = [ None, ] * ${size}`,
      'def take(lk) returns id:',
      '    atomically:',
      '        assert me() not in owner',
      '    atomically when free != {}:',
      `        id = ${chooses ? 'choose' : 'min'} free`,
      '        free -= { id }; out |= { id }; owner[id] = me()',
      'def give(lk, id):',
      '    atomically:',
      `        assert (id in out)${shares ? '' : ' and (owner[id] == me())'}`,
      '        free |= { id }; out -= { id }; owner[id] = None',
      returnsText('give'),
      ...(promises ? ['if (k in out) ~> (k not in out) for k in { 0 .. 2 }:', `    ${returnsText('take')}`] : []),
    ],
    start: upTo(size).map(() => null),
    calls: (owners, user) => [
      ...(owners.includes(user) ? [] : [{ name: 'enter', model: owners }]),
      ...upTo(size)
        .filter((id) => owners[id] === user || (shares && owners[id] !== null))
        .map((id) => ({ name: 'exit', arg: id, model: owners.with(id, null) })),
    ],
    returns(owners, { user, name, result }) {
      if (name === 'exit') return owners;
      return free(owners)
        .slice(0, chooses ? size : 1)
        .includes(result)
        ? owners.with(result, user)
        : undefined;
    },
    properties(users, isIn) {
      const allComeBack = upTo(size).map((id) => ends(({ model }) => model[id] !== null));
      return users.flatMap((user) => [
        ends(isIn(user, 'exit')),
        ...(promises ? [ends(isIn(user, 'enter'), allComeBack)] : []),
      ]);
    },
  };
}

const claim = (slot) => ({ op: 'swap', cell: `lk.taken[${slot}]`, value: 1 });
const DESIGNS = {
  counter: { service: counter, fields: { next: 0 }, enter: [{ op: 'increment', cell: 'lk.next' }], exit: [] },
  pool: {
    service: pool,
    fields: { taken: [0, 0] },
    enter: [claim(0), when(1, [until(0, [claim(1)]), set(1)])],
    exit: [store('lk.taken[arg]', 0)],
  },
  'pool of one': {
    service: pool,
    fields: { taken: [0, 0] },
    enter: [set(1), until(0, [load('lk.taken[0]'), when(0, [claim(0)])])],
    exit: [store('lk.taken[arg]', 0)],
  },
};

/** An implementation as in `locks.js`, with the `model` of its service, and the text of both. */
export const services = record({
  name: fc.constantFrom(...Object.keys(DESIGNS)),
  mutations: fc.oneof(fc.constant([]), mutations),
  threads: fc.constantFrom(1, 2),
  size: fc.constantFrom(2, 3, 3),
  chooses: fc.boolean(),
  promises: fc.boolean(),
  shares: fc.boolean(),
}).map((choice) => {
  const { service, ...design } = DESIGNS[choice.name];
  const { fields, enter, exit } = choice.mutations.reduce(mutated, design);
  const { text, ...model } = service({ ...choice, size: service === pool ? choice.size - 1 : choice.size });
  return {
    ...choice,
    fields,
    enter,
    exit,
    model,
    memory: 'sc',
    serviceText: ['service Made()', ...HEADER, ...CONSTRUCTOR, ...text].join('\n'),
    text: moduleText('Made()', fields, [
      { head: 'take(lk) returns r', body: enter },
      { head: 'give(lk, arg)', body: exit },
    ]),
  };
});
