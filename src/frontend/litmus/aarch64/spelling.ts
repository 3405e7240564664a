// AArch64 instructions as herd7 7.57 prints them, which is what it hashes. Some of its spellings are no valid assembly.

import { splitInstruction } from '../listing.js';
import { oppositeOf } from './flags.js';

const ALIASES: [RegExp, string][] = [
  [/^(?!MOV)(.*),(?:LSL|LSR|ASR) #0\b/, '$1'],
  [/^(LSL|LSR|ASR|ROR)V/, '$1'],
  [/^([SU])MADDL (.*),XZR$/, '$1MULL $2'],
  [/^([SU])MSUBL (.*),XZR$/, '$1MNEGL $2'],
  [/(XT\w) #0\]/, '$1]'],
  [/,#0\](?!!)/, ']'],
  [/\],#/, ']#'],
  [/^LDUR [WX](\w+),/, 'LDUR X$1, '],
  [/^(MOV[ZNK] .*),LSL/, '$1,,LSL'],
  [/^NEG(S?) ([WX])([^,]+),/, 'SUB$1 $2$3,$2ZR,'],
  [/^SUBS [WX]ZR,(?!.*XT)/, 'CMP '],
  [/^CMP (([WX]).*,[SU]XT)/, 'SUBS $2ZR,$1'],
  [/^ANDS [WX]ZR,/, 'TST '],
  [/^ORN ([^,]+),[WX]ZR,([^,]+)$/, 'MVN $1,$2'],
  [/^EON/, 'EOR'],
  [/^([SU]BFM) W(\w+),W/, '$1 X$2,X'],
  [/^CSINC ([^,]+),[WX]ZR,[WX]ZR,/, 'CSET $1,not '],
  [/^CSINV ([^,]+),[WX]ZR,[WX]ZR,/, 'CSETM $1,not '],
  [/^CSINC ([^,]+,([^,]+)),\2,/, 'CINC $1,not '],
];

/** In capitals, with `#` before each number, and `X` before a symbolic register that has no width. */
const spellOperand = (text: string): string =>
  text
    .replace(/ ?([,[\]!]) ?/g, '$1')
    .replace(/ ?#? ?(?<![\w%])(-?)0*(\d\w*)|([WXwx]?)(%\w+)|\w+/g, (word, sign, digits, width, symbolic) => {
      if (digits) return ` #${sign}${digits}`;
      return symbolic ? (width.toUpperCase() || 'X') + symbolic : word.toUpperCase().replace(/^LR$/, 'X30');
    })
    .replace(/(^|,) /g, '$1');

function spellDestination(text: string, rename: (label: string) => string): string {
  const distance = /^\. ?\+? ?(-?\d+)$/.exec(text)?.[1];
  return distance === undefined ? rename(text) : `.${Number(distance) < 0 ? '' : '+'}${Number(distance)}`;
}

export function spell(text: string, rename: (label: string) => string): string {
  const { mnemonic, operands } = splitInstruction(text);
  const label = /^(?:b|b\..*|[ct]bn?z)$/.test(mnemonic) ? operands.splice(-1) : [];
  const spelled = [...operands.map(spellOperand), ...label.map((name) => spellDestination(name, rename))];
  const written = `${mnemonic.toUpperCase()} ${spelled.join(',')}`.trim();
  const aliased = ALIASES.reduce((spelling, [pattern, alias]) => spelling.replace(pattern, alias), written);
  return aliased.replace(/not (\w+)/, (_, condition) => oppositeOf(condition));
}
