// The operands of x86, in Intel's syntax and in AT&T's.

import { InputError } from '../../common/diagnostic.js';
import type { Span } from '../../common/source.js';
import { parseInteger } from '../scanner.js';
import type { LocationName } from '../test.js';
import type { Register, RegisterFile } from './registers.js';

/** Its address is the sum of its parts. */
export interface Memory {
  kind: 'memory';
  location?: LocationName;
  registers: { register: Register; scale: bigint }[];
  displacement: bigint;
  /** The size that `byte ptr` or its like gives. */
  bits?: number;
}

export type Operand = Register | Memory | { kind: 'immediate'; value: bigint };

const SIZES: Record<string, number | undefined> = { byte: 8, word: 16, dword: 32, qword: 64 };
const MEMORY = /^(?:(byte|[dq]?word)\b ?(?:ptr)?)?([^[(]*)(?:\[(.*)\]|\((.*)\))$/i;
const PART = /^\+?(%?)([A-Za-z_]\w*)(?:\*([1248]))?$/;

/** `4(%rax,%rcx,8)` and `[rax+rcx*8+4]` have the same parts. */
function partsOf(outside: string, inside: string): string[] {
  const [base, index, ...scale] = inside.split(',');
  const sum = [outside, base, index && [index, ...scale].join('*')].join('+');
  return sum
    .replace(/ /g, '')
    .split(/(?=[+-])/)
    .filter((part) => part !== '+' && part !== '');
}

function parseMemory(text: string, registers: RegisterFile, at: Span): Memory {
  const refuse = (): never => {
    const hint = registers.bits === 32 ? 'Write [x], [EAX] or [EAX+ECX*4+8].' : 'Write (x), (%rax) or 8(%rax,%rcx,4).';
    throw new InputError('syntax', `'${text}' is not an address that is supported`, at, hint);
  };
  const [, size = '', outside, bracketed, parenthesised] = MEMORY.exec(text) ?? refuse();
  const memory: Memory = { kind: 'memory', registers: [], displacement: 0n, bits: SIZES[size.toLowerCase()] };
  for (const part of partsOf(outside, bracketed ?? parenthesised)) {
    if (/^[+-]?\d\w*$/.test(part)) {
      memory.displacement += parseInteger(part.replace(/^\+/, ''), at);
      continue;
    }
    const [, percent, name, scale] = PART.exec(part) ?? refuse();
    const register = registers.findWide(name);
    // `x(%rip)` is how 64-bit code names x.
    if (percent && /^rip$/i.test(name) && memory.location) continue;
    if (register) memory.registers.push({ register, scale: BigInt(scale ?? 1) });
    else if (percent) registers.refuse(percent + name, at);
    else if (scale || memory.location) refuse();
    else memory.location = name;
  }
  const count = memory.registers.length;
  return count > 2 || (count === 0 && !memory.location) ? refuse() : memory;
}

export function parseOperand(text: string, registers: RegisterFile, at: Span): Operand {
  if (/[[\]()]/.test(text)) return parseMemory(text, registers, at);
  if (/^[$\d-]/.test(text)) return { kind: 'immediate', value: parseInteger(text.replace(/^\$/, ''), at) };
  return registers.find(text.replace(/^%/, '')) ?? registers.refuse(text, at);
}
