import { harmony } from '../support/run.js';

const indented = (lines) => lines.map((line) => `    ${line}`);

/** Two threads over the sequential cells `x`, `y` and `z` and the plain cell `data`, which all start at 0. */
export function twoThreads(first, second, { claim = 'True', before = [] } = {}) {
  return [
    'from atomics import *',
    'sequential x, y, z',
    'x = y = z = data = 0; fixed = [0,]; out = [0, 0]',
    ...before,
    ...['def a():', ...indented(first), 'def b():', ...indented(second)],
    'spawn a(); spawn b()',
    `finally ${claim}`,
  ].join('\n');
}

export const under = (memory, first, second, { claim, before, ...options } = {}) =>
  harmony(twoThreads(first, second, { claim, before }), { memory, ...options });

export const ARCHITECTURES = ['arm', 'riscv'];
