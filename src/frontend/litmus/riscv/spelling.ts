// RISC-V instructions as herd7 7.57 prints them, which is what it hashes.

import { splitInstruction } from '../listing.js';
import { registerNamed } from './registers.js';

const ALIASES: [RegExp, string][] = [
  [/^li ([^,]+),/, 'ori $1,x0,'],
  [/^addi (.*),0$/, 'mv $1'],
  [/^fence$/, 'fence rw,rw'],
  [/\.aq\.rl /, '.aqrl '],
  [/,\(/, ',0('],
  [/^(amo.*),0\(/, '$1,('],
];

const spellOperand = (text: string): string =>
  text.replace(/ /g, '').replace(/%?\w+/g, (word) => registerNamed(word) ?? word.replace(/^0+(?=\d)/, ''));

export function spell(text: string, rename: (label: string) => string): string {
  const { mnemonic, operands } = splitInstruction(text);
  const label = /^[bj]/.test(mnemonic) ? operands.splice(-1).map(rename) : [];
  const written = `${mnemonic} ${[...operands.map(spellOperand), ...label].join(',')}`.trim();
  return ALIASES.reduce((spelling, [pattern, alias]) => spelling.replace(pattern, alias), written);
}
