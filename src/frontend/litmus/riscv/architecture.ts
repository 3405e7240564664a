import { InputError } from '../../common/diagnostic.js';
import { translate } from '../risc/translate.js';
import type { Architecture } from '../test.js';
import { INSTRUCTIONS } from './instructions.js';
import { REGISTERS, registerNamed } from './registers.js';
import { spell } from './spelling.js';

export const RISCV: Architecture = {
  bits: 64,
  memory: 'riscv',
  registers: REGISTERS,
  register(text, at) {
    const name = registerNamed(text);
    if (!name)
      throw new InputError('syntax', `'${text}' is not a register`, at, 'Write x0 to x31, or a name such as a0.');
    return { name, bits: 64 };
  },
  spell,
  translate: (test) => translate(test, INSTRUCTIONS),
};
