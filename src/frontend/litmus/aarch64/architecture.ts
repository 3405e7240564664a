import { InputError } from '../../common/diagnostic.js';
import { ZERO } from '../risc/processor.js';
import { translate } from '../risc/translate.js';
import type { Architecture } from '../test.js';
import { ACCESSES } from './accesses.js';
import { CONDITIONALS } from './conditionals.js';
import { DATA_PROCESSING } from './data-processing.js';
import { REGISTERS, registerNamed } from './operands.js';
import { spell } from './spelling.js';

const INSTRUCTIONS = [...ACCESSES, ...DATA_PROCESSING, ...CONDITIONALS];

export const AARCH64: Architecture = {
  bits: 64,
  memory: 'arm',
  registers: ['XZR', ...REGISTERS],
  register(text, at) {
    const register = registerNamed(text);
    if (register?.name === ZERO) return { ...register, name: 'XZR' };
    if (register && REGISTERS.includes(register.name)) return register;
    throw new InputError('syntax', `'${text}' is not a register that can stand here`, at, 'Write X0 to X30, or SP.');
  },
  spell,
  translate: (test) => translate(test, INSTRUCTIONS),
};
