// Methods that compile to one instruction, and the modules that hold them.

import type { Order } from '../../isa/counterparts.js';
import { Op } from '../../isa/opcodes.js';

export interface Intrinsic {
  name: string;
  op: Op;
  parameters: string[];
  /** An order that it always has. */
  order?: Order;
  /** Whether a further argument can give it one. */
  takesOrder?: boolean;
  /** `import *` does not bring it to a file that has the name already, since programs are older than it is. */
  givesWay?: boolean;
}

const intrinsic = (name: string, op: Op, ...parameters: string[]): Intrinsic => ({ name, op, parameters });
const ordered = (name: string, op: Op, ...parameters: string[]): Intrinsic => ({
  name,
  op,
  parameters,
  takesOrder: true,
});

export const INTRINSIC_MODULES = new Map<string, Intrinsic[]>([
  [
    'atomics',
    [
      ordered('test_and_set', Op.TestAndSet, 'p'),
      ordered('fetch_and_increment', Op.FetchAndIncrement, 'p', 'modulus'),
      ordered('fetch_and_add', Op.FetchAndAdd, 'p', 'n'),
      ordered('swap', Op.Swap, 'p', 'v'),
      ordered('compare_and_swap', Op.CompareAndSwap, 'p', 'old', 'new'),
      ordered('load_linked', Op.LoadLinked, 'p'),
      ordered('store_conditional', Op.StoreConditional, 'p', 'v'),
      ordered('fence', Op.Fence),
      { ...intrinsic('load_acquire', Op.Load, 'p'), order: 'acquire', givesWay: true },
      { ...intrinsic('store_release', Op.Store, 'p', 'v'), order: 'release', givesWay: true },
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
