// The instruction of each architecture that an access or a fence stands for, under each order that the source can give
// it.

import { Op } from './opcodes.js';

export const ORDERS = ['relaxed', 'acquire', 'release', 'acq_rel', 'seq_cst'] as const;
export type Order = (typeof ORDERS)[number];

export interface Counterparts {
  x86: string;
  arm: string;
  riscv: string;
}

/** Without an order, a load or a store is plain, and any other instruction is a full barrier. */
export type CounterpartsByOrder = { none: Counterparts } & Partial<Record<Order, Counterparts>>;

const on = (x86: string, arm: string, riscv: string): Counterparts => ({ x86, arm, riscv });

/** Every locked instruction of x86 is a full barrier. The others spell the order as a suffix. */
function modification(x86: string, arm: string[], riscv: string[], note = ''): CounterpartsByOrder {
  const spell = (names: string[], suffix: string): string => names.map((name) => name + suffix).join(' or ') + note;
  const ordered = (armSuffix: string, riscvSuffix: string): Counterparts =>
    on(x86 + note, spell(arm, armSuffix), spell(riscv, riscvSuffix));
  const both = ordered('AL', '.aqrl');
  return {
    none: both,
    relaxed: ordered('', ''),
    acquire: ordered('A', '.aq'),
    release: ordered('L', '.rl'),
    acq_rel: both,
    seq_cst: both,
  };
}

const exclusive = (arm: string, riscv: string): Counterparts => on('none', arm, riscv);

export const COUNTERPARTS: Partial<Record<Op, CounterpartsByOrder>> = {
  [Op.Load]: { none: on('mov', 'LDR', 'lw'), acquire: on('mov', 'LDAR', 'lw; fence r,rw') },
  [Op.Store]: { none: on('mov', 'STR', 'sw'), release: on('mov', 'STLR', 'fence rw,w; sw') },
  [Op.TestAndSet]: modification('lock bts or xchg', ['LDSET', 'SWP'], ['amoor.w', 'amoswap.w']),
  [Op.FetchAndIncrement]: modification('lock xadd', ['LDADD'], ['amoadd.w'], ', with 1'),
  [Op.FetchAndAdd]: modification('lock xadd', ['LDADD'], ['amoadd.w']),
  [Op.Swap]: modification('xchg', ['SWP'], ['amoswap.w']),
  [Op.CompareAndSwap]: {
    ...modification('lock cmpxchg', ['CAS'], ['amocas.w']),
    // A comparison that fails stores nothing, and so releases nothing.
    none: on('lock cmpxchg', 'DMB ISH; CASAL', 'fence rw,rw; amocas.w.aqrl'),
  },
  [Op.LoadLinked]: {
    // A fence between the two would forfeit the promise that the store succeeds in the end.
    none: exclusive('DMB ISH; LDAXR', 'lr.w.aqrl'),
    relaxed: exclusive('LDXR', 'lr.w'),
    acquire: exclusive('LDAXR', 'lr.w.aq'),
    release: exclusive('LDXR', 'lr.w'),
    acq_rel: exclusive('LDAXR', 'lr.w.aq'),
    seq_cst: exclusive('LDAXR', 'lr.w.aqrl'),
  },
  [Op.StoreConditional]: {
    // A store that fails orders nothing, so the fence does it.
    none: exclusive('STLXR; DMB ISH', 'sc.w.rl; fence rw,rw'),
    relaxed: exclusive('STXR', 'sc.w'),
    acquire: exclusive('STXR', 'sc.w'),
    release: exclusive('STLXR', 'sc.w.rl'),
    acq_rel: exclusive('STLXR', 'sc.w.rl'),
    seq_cst: exclusive('STLXR', 'sc.w.aqrl'),
  },
  [Op.Fence]: {
    none: on('mfence', 'DMB ISH', 'fence rw,rw'),
    relaxed: on('none', 'none', 'none'),
    acquire: on('none', 'DMB ISHLD', 'fence r,rw'),
    release: on('none', 'DMB ISH', 'fence rw,w'),
    acq_rel: on('none', 'DMB ISH', 'fence.tso'),
    seq_cst: on('mfence', 'DMB ISH', 'fence rw,rw'),
  },
};

export const counterpartsOf = (op: Op, order?: Order): Counterparts | undefined => COUNTERPARTS[op]?.[order ?? 'none'];
