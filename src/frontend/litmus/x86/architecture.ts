import { hasLoop } from '../listing.js';
import type { Architecture } from '../test.js';
import { ThreadCompiler } from './compiler.js';
import { parseInstructions } from './instructions.js';
import { RegisterFile } from './registers.js';
import { bitsToKeepClear } from './sizes.js';
import { spell } from './spelling.js';

function x86(bits: 32 | 64): Architecture {
  const registers = new RegisterFile(bits);
  return {
    bits,
    memory: 'tso',
    registers: registers.names,
    register: (text, at) => registers.findWide(text) ?? registers.refuse(text, at),
    prefix: /(?:^|:)(?:lock|rep)$/i,
    spell: (text, rename) => spell(text, rename, registers),
    translate(test) {
      const threads = test.threads.map((listing) => parseInstructions(listing, registers));
      const masks = bitsToKeepClear(test, threads);
      return {
        hasLoops: threads.some(hasLoop),
        emit: (builder, thread) =>
          new ThreadCompiler(builder, test, thread, threads[thread], registers, masks).compile(),
      };
    },
  };
}

export const X86 = x86(32);
export const X86_64 = x86(64);
