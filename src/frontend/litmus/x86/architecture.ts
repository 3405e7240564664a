import type { Architecture } from '../test.js';
import { ThreadCompiler } from './compiler.js';
import { parseInstruction } from './instructions.js';
import { RegisterFile } from './registers.js';
import { bitsToKeepClear } from './sizes.js';

function x86(bits: 32 | 64): Architecture {
  const registers = new RegisterFile(bits);
  return {
    bits,
    memory: 'tso',
    registers: registers.names,
    register: (text, at) => registers.findWide(text) ?? registers.refuse(text, at),
    prefix: /^lock$/i,
    translate(test) {
      const threads = test.threads.map((cells) => cells.map((cell) => parseInstruction(cell, registers)));
      const masks = bitsToKeepClear(test, threads, registers);
      return {
        hasLoops: false,
        emit: (builder, thread) => new ThreadCompiler(builder, test, thread, registers, masks).compile(threads[thread]),
      };
    },
  };
}

export const X86 = x86(32);
export const X86_64 = x86(64);
