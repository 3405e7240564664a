// The instruction set for people: on the terminal, and as docs/isa.md.

import { COUNTERPARTS, type Counterparts, type CounterpartsByOrder, ORDERS } from '../../isa/counterparts.js';
import { INSTRUCTIONS, type InstructionSpec } from '../../isa/instructions.js';
import { Op } from '../../isa/opcodes.js';
import { InputError, suggest } from '../frontend/common/diagnostic.js';
import { type Line, styled } from './text.js';

export interface InstructionEntry extends InstructionSpec {
  name: string;
  /** What it stands for without an order, and with each. */
  hardware?: Counterparts;
  orders?: CounterpartsByOrder;
}

export const ENTRIES: InstructionEntry[] = Object.entries(INSTRUCTIONS).map(([op, spec]) => ({
  name: Op[Number(op)],
  ...spec,
  hardware: COUNTERPARTS[Number(op) as Op]?.none,
  orders: COUNTERPARTS[Number(op) as Op],
}));
const GROUPS = [...new Set(ENTRIES.map(({ group }) => group))];

const inGroup = (group: string): InstructionEntry[] => ENTRIES.filter((entry) => entry.group === group);
const plain = (text: string): string => text.replaceAll('`', '');

const SHORT_NAMES = new Map([
  ['tas', Op.TestAndSet],
  ['cas', Op.CompareAndSwap],
  ['faa', Op.FetchAndAdd],
  ['fai', Op.FetchAndIncrement],
  ['ll', Op.LoadLinked],
  ['sc', Op.StoreConditional],
]);

/** `test_and_set` and `tas` find `TestAndSet`. */
export function findEntry(name: string): InstructionEntry {
  const wanted = name.replace(/[-_]/g, '').toLowerCase();
  const short = SHORT_NAMES.get(wanted);
  const entry = ENTRIES.find((one) =>
    short === undefined ? one.name.toLowerCase() === wanted : one.name === Op[short],
  );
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

const HARDWARE_TITLES = ['Order', 'x86', 'Arm', 'RISC-V'];

function hardwareRows(orders?: CounterpartsByOrder): string[][] {
  return (['none', ...ORDERS] as const).flatMap((order) => {
    const row = orders?.[order];
    return row ? [[order === 'none' ? order : `.${order}`, row.x86, row.arm, row.riscv]] : [];
  });
}

function hardwareLines(orders: CounterpartsByOrder): Line[] {
  const rows = [HARDWARE_TITLES, ...hardwareRows(orders)];
  const widths = HARDWARE_TITLES.map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const [titles, ...lines] = rows.map((row) =>
    `  ${row.map((cell, i) => cell.padEnd(widths[i])).join('  ')}`.trimEnd(),
  );
  return ['', styled('dim', titles), ...lines];
}

export function entryLines({ name, summary, stack, operands, orders }: InstructionEntry): Line[] {
  return [
    styled('bold', name),
    plain(summary),
    `  stack:     ${stack}`,
    ...(operands.length > 0 ? [`  operands:  ${plain(operands.map(([, meaning]) => meaning).join('; '))}`] : []),
    ...(orders ? hardwareLines(orders) : []),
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
    return `## ${group}\n\n${table(['Instruction', 'Operands', 'Stack', 'What it does'], rows)}`;
  });
  const counterparts = ENTRIES.flatMap(({ name, orders }) =>
    hardwareRows(orders).map((row, i) => [i === 0 ? `\`${name}\`` : '', ...row]),
  );
  return `# The instruction set

<!-- Made from isa/instructions.ts by: interlock isa --markdown -->

Both dialects and litmus tests compile to one stack machine. \`interlock -a FILE\` lists a program's code, and
\`interlock isa NAME\` explains one instruction.

An instruction is an opcode and up to three operands of 32 bits. The stack column shows what it pops and pushes in
source order; CXL pushes operands right to left, and Harmony left to right.

${sections.join('\n\n')}

## Orders, and counterparts in hardware

\`load_acquire\` is a \`Load\` with \`.acquire\`, and \`store_release\` a \`Store\` with \`.release\`. A fence or an interlock
instruction takes its order as a last argument, and without one is a full barrier. A listing shows the order, and its row
of this table.

On RISC-V, a load-acquire and a store-release are a plain access with a fence, as compilers write them. That load may pass
an earlier store-release, and on Arm it may not. \`amocas.w\` needs RISC-V's extension Zacas.

No fence stands between a \`LoadLinked\` and its \`StoreConditional\`, because the store might then fail for ever. In a loop
that tries again, put the fences before and after the whole loop.

${table(['Instruction', ...HARDWARE_TITLES], counterparts)}
`;
}
