// Methods that compile to one instruction, and the modules that hold them.

import { Op } from '../../isa/opcodes.js';

export interface Intrinsic {
  name: string;
  op: Op;
  parameters: string[];
}

const intrinsic = (name: string, op: Op, ...parameters: string[]): Intrinsic => ({ name, op, parameters });

export const INTRINSIC_MODULES = new Map<string, Intrinsic[]>([
  [
    'atomics',
    [
      intrinsic('test_and_set', Op.TestAndSet, 'p'),
      intrinsic('fetch_and_increment', Op.FetchAndIncrement, 'p', 'modulus'),
      intrinsic('fetch_and_add', Op.FetchAndAdd, 'p', 'n'),
      intrinsic('swap', Op.Swap, 'p', 'v'),
      intrinsic('compare_and_swap', Op.CompareAndSwap, 'p', 'old', 'new'),
      intrinsic('load_linked', Op.LoadLinked, 'p'),
      intrinsic('store_conditional', Op.StoreConditional, 'p', 'v'),
      intrinsic('fence', Op.Fence),
    ],
  ],
  ['threads', [intrinsic('me', Op.Ident), intrinsic('on', Op.On, 'thread', 'place')]],
]);

/** The constant of `threads` that sizes the locks which keep a cell for each thread. */
export const THREAD_BOUND = { module: 'threads', name: 'MAX_THREADS', value: 8 };

/** Earlier years' Harmony had these as operators. They serve wherever a program gives the names no other meaning. */
export const LABEL_OPERATORS = [
  intrinsic('countLabel', Op.CountLabel, 'label'),
  intrinsic('atLabel', Op.AtLabel, 'label'),
];
