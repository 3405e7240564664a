// The instruction set for people: on the terminal, and as docs/isa.md.

import { INSTRUCTIONS, type InstructionSpec } from '../../isa/instructions.js';
import { Op } from '../../isa/opcodes.js';
import { InputError, suggest } from '../frontend/common/diagnostic.js';
import { type Line, styled } from './text.js';

export interface InstructionEntry extends InstructionSpec {
  name: string;
}

export const ENTRIES: InstructionEntry[] = Object.entries(INSTRUCTIONS).map(([op, spec]) => ({
  name: Op[Number(op)],
  ...spec,
}));
const GROUPS = [...new Set(ENTRIES.map(({ group }) => group))];

const inGroup = (group: string): InstructionEntry[] => ENTRIES.filter((entry) => entry.group === group);
const plain = (text: string): string => text.replaceAll('`', '');

/** `test_and_set` finds `TestAndSet`. */
export function findEntry(name: string): InstructionEntry {
  const wanted = name.replace(/[-_]/g, '').toLowerCase();
  const entry = ENTRIES.find((one) => one.name.toLowerCase() === wanted);
  if (entry) return entry;
  throw new InputError(
    'usage',
    `there is no instruction '${name}'`,
    undefined,
    suggest(
      name,
      ENTRIES.map((one) => one.name),
      'instructions',
    ),
  );
}

export function overviewLines(): Line[] {
  const width = Math.max(...ENTRIES.map(({ name }) => name.length));
  return GROUPS.flatMap((group) => [
    styled('bold', group),
    ...inGroup(group).map(({ name, summary }) => `  ${name.padEnd(width)}  ${plain(summary)}`),
    '',
  ]).slice(0, -1);
}

export function entryLines({ name, summary, stack, operands, hardware }: InstructionEntry): Line[] {
  return [
    styled('bold', name),
    plain(summary),
    `  stack:     ${stack}`,
    ...(operands.length > 0 ? [`  operands:  ${plain(operands.map(([, meaning]) => meaning).join('; '))}`] : []),
    ...(hardware
      ? [`  x86:       ${hardware.x86}`, `  Arm:       ${hardware.arm}`, `  RISC-V:    ${hardware.riscv}`]
      : []),
  ];
}

export function isaMarkdown(): string {
  const table = (titles: string[], rows: string[][]): string =>
    [titles, titles.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
  const sections = GROUPS.map((group) => {
    const entries = inGroup(group);
    const rows = entries.map(({ name, stack, summary, operands }) => [
      `\`${name}\``,
      operands.map(([, meaning]) => meaning).join('; '),
      stack,
      summary,
    ]);
    const counterparts = entries.flatMap(({ name, hardware }) =>
      hardware ? [[`\`${name}\``, hardware.x86, hardware.arm, hardware.riscv]] : [],
    );
    const hardware =
      counterparts.length > 0
        ? `\n\nEach drains the thread's store buffer first. Their counterparts in hardware:\n\n${table(['Instruction', 'x86', 'Arm', 'RISC-V'], counterparts)}`
        : '';
    return `## ${group}\n\n${table(['Instruction', 'Operands', 'Stack', 'What it does'], rows)}${hardware}`;
  });
  return `# The instruction set

<!-- Made from isa/instructions.ts by: interlock isa --markdown -->

Both dialects and litmus tests compile to one stack machine. \`interlock -a FILE\` lists a program's code, and
\`interlock isa NAME\` explains one instruction.

An instruction is an opcode and up to three operands of 32 bits. The stack column shows what it pops and pushes in
source order; CXL pushes operands right to left, and Harmony left to right.

${sections.join('\n\n')}
`;
}
