// The general-purpose registers, and the names of their parts.

import { InputError } from '../../common/diagnostic.js';
import type { Span } from '../../common/source.js';

export interface Register {
  kind: 'register';
  /** The whole register, as herd7 prints it. */
  name: string;
  bits: number;
  /** 8 for `ah` and its like. */
  offset: number;
}

const CLASSIC = ['ax', 'bx', 'cx', 'dx', 'si', 'di', 'bp', 'sp'];
const NUMBERED = [8, 9, 10, 11, 12, 13, 14, 15].map((number) => `r${number}`);

export class RegisterFile {
  readonly names: string[] = [];
  private readonly parts = new Map<string, Register>();

  constructor(readonly bits: 32 | 64) {
    const isLong = bits === 64;
    for (const word of CLASSIC) {
      const name = isLong ? `r${word}` : `E${word.toUpperCase()}`;
      const hasHighByte = word.endsWith('x');
      const byte = hasHighByte ? `${word[0]}l` : isLong && `${word}l`;
      this.define(name, [byte, word, `e${word}`, isLong && name]);
      if (hasHighByte) this.parts.set(`${word[0]}h`, { kind: 'register', name, bits: 8, offset: 8 });
    }
    if (isLong) for (const name of NUMBERED) this.define(name, [`${name}b`, `${name}w`, `${name}d`, name]);
  }

  /** `parts` names the low 8, 16, 32 and 64 bits. */
  private define(name: string, parts: (string | false)[]): void {
    this.names.push(name);
    for (const [i, part] of parts.entries())
      if (part) this.parts.set(part, { kind: 'register', name, bits: 8 << i, offset: 0 });
  }

  find(text: string): Register | undefined {
    return this.parts.get(text.toLowerCase());
  }

  /** Finds only the names of 32 and 64 bits, which alone may stand for an address or a location. */
  findWide(text: string): Register | undefined {
    const register = this.find(text);
    return register && register.bits >= 32 ? register : undefined;
  }

  refuse(text: string, at: Span): never {
    const hint = `The registers are: ${this.names.join(', ')}.`;
    throw new InputError('syntax', `'${text}' is not a register that can stand here`, at, hint);
  }

  accumulator(bits: number): Register {
    return { kind: 'register', name: this.names[0], bits, offset: 0 };
  }

  counter(bits: number): Register {
    return { ...this.accumulator(bits), name: this.names[CLASSIC.indexOf('cx')] };
  }
}
