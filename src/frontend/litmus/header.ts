// The first line of a litmus test, and the description between it and the initial state.

import { InputError } from '../common/diagnostic.js';
import { AARCH64 } from './aarch64/architecture.js';
import { RISCV } from './riscv/architecture.js';
import type { Scanner } from './scanner.js';
import type { Architecture, LitmusTest } from './test.js';
import { X86, X86_64 } from './x86/architecture.js';

export type Header = Pick<LitmusTest, 'name' | 'at' | 'architecture' | 'statedHash'>;

const ARCHITECTURES: Record<string, Architecture> = { X86, X86_64, AArch64: AARCH64, RISCV };

/** herd7 ends a name at any other character, and its tools match tests by name. */
const FIRST_LINE = /(\w+)[ \t]+([\w+.[\]/-]+|(?!\(\*)[^\s"{]+?(?=[\s"{]|\(\*|$))/y;
const KEY_AND_VALUE = /(\w+)[ \t]*=[ \t]*(.*)/y;
/** The keys that change what a test means. The others say where it came from, or how to draw it. */
const MEANINGFUL_KEY = /^(?:variant|mt|memorytype|tthm|el0|cachetype)$/i;
/** A quotation mark that is not closed before the program is just a character. */
const STRING = /"(?![^"]*\}[\s;]*P0\b)[^"]*"/y;
const WORD = /[^\s{]+|\{/y;
/** A brace within a sentence is part of it, if the initial state starts a later line. */
const BRACE_IN_TEXT = /\{(?=(?:(?!\bP0\s*[|;])[\s\S])*\n[ \t]*\{)/y;

/** Passes the description, and returns the hash that it states. Within a sentence, `a = b` is no key and value. */
function passDescription(scanner: Scanner): string | undefined {
  let hash: string | undefined;
  for (let isInSentence = false; !scanner.peek(/$/y); ) {
    isInSentence &&= !scanner.startsLine();
    if (scanner.peek(/\{/y) && !(isInSentence && scanner.peek(BRACE_IN_TEXT))) break;
    const [, key, value] = (!isInSentence && scanner.peek(KEY_AND_VALUE)) || [];
    if (!key) {
      isInSentence = !scanner.take(STRING) && Boolean(scanner.take(WORD));
      continue;
    }
    if (value && MEANINGFUL_KEY.test(key)) scanner.refuse(`'${key}' changes what the test means, and is not supported`);
    if (value && /^hash$/i.test(key)) hash ??= value.trim();
    scanner.take(KEY_AND_VALUE);
  }
  scanner.isInDescription = false;
  return hash;
}

export function parseHeader(scanner: Scanner): Header {
  const line = scanner.expect(FIRST_LINE, 'an architecture and a name', "Start with a line such as 'X86_64 SB'.");
  const [, architecture, name] = line;
  const at = scanner.span(line.index);
  if (!Object.hasOwn(ARCHITECTURES, architecture)) {
    const known = Object.keys(ARCHITECTURES)
      .join(', ')
      .replace(/, (?!.*,)/, ' and ');
    throw new InputError('syntax', `only ${known} tests can be run, not ${architecture}`, at);
  }
  return {
    name: name.replace(/(?<=.)\.litmus$/, ''),
    at,
    architecture: ARCHITECTURES[architecture],
    statedHash: passDescription(scanner),
  };
}
