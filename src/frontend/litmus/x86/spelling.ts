// x86 instructions as herd7 7.57 prints them, which is what it hashes.

import { splitInstruction } from '../listing.js';
import type { RegisterFile } from './registers.js';

const decimal = (text: string): string => text.replace(/\b0+(?=\d)/g, '');

function intel(mnemonic: string, operands: string[]): string {
  const name = mnemonic.toUpperCase().replace(/^MOV[BWLQ]$/, 'MOV');
  return `${/^(?:INC|DEC|CMP)$/.test(name) ? `${name} ` : name} ${operands.join(',')}`;
}

function att(mnemonic: string, operands: string[]): string {
  if (/^(?:nop.?|endbr64)$/.test(mnemonic)) return 'NOP';
  const spelled = operands.map((operand) =>
    operand.replace('[', '(').replace(']', ')').replace(/^0\(/, '(').replace(',', ', '),
  );
  return `${mnemonic.replace(/^retq$/, 'ret')} ${spelled.join(',')}`;
}

export function spell(text: string, rename: (label: string) => string, registers: RegisterFile): string {
  const isIntel = registers.bits === 32;
  const [, lock, rest] = /^(lock )?(.*)$/i.exec(text) ?? [];
  const { mnemonic, operands } = splitInstruction(rest);

  function spellOperand(operand: string): string {
    if (mnemonic.startsWith('j')) return rename(operand);
    if (/^\$?-?\d+$/.test(operand)) return `$${decimal(operand.replace('$', ''))}`;
    const isMemory = /[[(]/.test(operand);
    return decimal(operand.replace(/ /g, '')).replace(/(%?)([A-Za-z_]\w*)/g, (word, percent, name) => {
      const isRegister = isMemory ? registers.findWide(name) : registers.find(name);
      return !isRegister ? word : isIntel ? percent + name.toUpperCase() : `%${name.toLowerCase()}`;
    });
  }

  const prefix = !lock ? '' : isIntel ? 'LOCK; ' : 'lock; ';
  return prefix + (isIntel ? intel : att)(mnemonic, operands.map(spellOperand)).trim();
}
