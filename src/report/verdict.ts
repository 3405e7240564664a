// The terminal report of a check.

import type { ImplementsResult } from '../checks/proofs/implements.js';
import type { InductiveResult } from '../checks/proofs/inductive.js';
import type { CheckResult, OutputSummary, PropertyResult, Verdict } from '../checks/result.js';
import type { ListedInstruction } from '../compiler/listing.js';
import { hasWindow } from '../engine/loading/memory-models.js';
import { count } from '../frontend/common/numbers.js';
import type { Issue, Trace } from '../trace/trace.js';
import { excerpt } from './diagnostics.js';
import { EventColumns, memoryLines, storyLines } from './story.js';
import { type Line, shorten, styled } from './text.js';

export const HEADINGS: Record<Verdict, string> = {
  ok: 'No issues found',
  safety: 'Safety violation',
  'infinite-loop': 'Infinite loop',
  'non-terminating': 'Non-terminating state',
  stopped: 'Stopped processes',
  'busy-waiting': 'Active busy waiting',
  'data-race': 'Data race',
  behavior: 'Behaviour violation',
  liveness: 'Liveness violation',
  incomplete: 'Search cut short',
};

const ABOUT_THREADS: Verdict[] = ['non-terminating', 'stopped', 'busy-waiting', 'liveness'];
const STATUS_TEXTS: Record<PropertyResult['status'], string> = {
  holds: 'holds',
  fails: 'fails',
  assumed: 'assumed',
  unmeetable: 'assumed, though from some states no fair execution meets all assumptions, and those go unchecked',
  vacuous: 'holds only because its premise is never reached',
  'conditions-unmet': 'holds only because no fair execution meets its conditions',
};
const MAX_OUTPUT_WIDTH = 200;

/** The listing of `-a`, as the CXL book prints it: each source line, then its instructions. */
export function listingLines(instructions: ListedInstruction[]): Line[] {
  return instructions.flatMap(({ file, line, sourceLine, address, text, hardware }, i) => {
    const startsLine = instructions[i - 1]?.file !== file || instructions[i - 1].line !== line;
    return [
      ...(startsLine ? [styled('dim', `${file}:${line} ${sourceLine}`)] : []),
      [
        `${`${address}`.padStart(5)} ${text}`,
        hardware ? styled('dim', `  # x86: ${hardware.x86} | Arm: ${hardware.arm} | RISC-V: ${hardware.riscv}`) : '',
      ],
    ];
  });
}

function boundText({ memory, bufferSize }: CheckResult['program'], isReached?: boolean): string {
  if (hasWindow(memory))
    return isReached
      ? `some thread could not run further ahead, so this result is for a window of ${bufferSize}; --buffer makes it larger`
      : `the bound of ${bufferSize} on windows held back no thread`;
  return isReached
    ? `some stores had to wait for room, so this result is for buffers of ${bufferSize}; --buffer makes them larger`
    : `the bound of ${bufferSize} on buffers held back no store`;
}

const spareTicketsText = (spare: number): string =>
  `MAX_THREADS is ${spare} more than the threads, since a thread can draw a ticket before its release is complete.`;

/** A CXL count has no label, as in the book, unless it is reduced. */
function countLines(result: CheckResult): Line[] {
  const { states, exactStates, reduced, dialect, program, bufferBoundReached, spareTickets } = result;
  const label = reduced ? ' (reduced)' : dialect === 'cxl' ? '' : ' (unreduced)';
  const bound = boundText(program, bufferBoundReached);
  return [
    `#states = ${exactStates ?? states}${label}`,
    ...(bufferBoundReached === undefined ? [] : [`${program.memory.toUpperCase()} memory: ${bound}`]),
    ...(spareTickets ? [spareTicketsText(spareTickets)] : []),
  ];
}

/** The bindings of a property that came out the same share a line. */
function propertyLines(properties: PropertyResult[] = []): Line[] {
  const groups = new Map<string, PropertyResult[]>();
  for (const result of properties) {
    const key = `${result.status} ${result.property}`;
    groups.set(key, [...(groups.get(key) ?? []), result]);
  }
  return [...groups.values()].map((group): Line => {
    const [{ status, property }] = group;
    const bindings = group.flatMap(({ binding }) => binding ?? []);
    const style = status === 'fails' ? 'red' : status === 'holds' ? 'green' : 'yellow';
    return [
      styled(style, `${STATUS_TEXTS[status]}: `),
      property,
      bindings.length > 0 ? styled('dim', `  (${shorten(bindings.join('; '), MAX_OUTPUT_WIDTH)})`) : '',
    ];
  });
}

const spellOutput = (word: string[]): string => shorten(word.join('  ') || '(nothing)', MAX_OUTPUT_WIDTH);

function outputLines({ count: total, examples }: OutputSummary): Line[] {
  if (total === undefined) return ['The program prints, but is too large to summarise unasked; -o FILE.hfa does it.'];
  const amount =
    total === 'infinite'
      ? 'infinitely many different outputs'
      : total === '1'
        ? '1 output'
        : `${count(BigInt(total))} different outputs`;
  return [
    `The program has ${amount}${`${examples.length}` === total ? '' : ', such as'}:`,
    ...examples.map((word) => `  ${spellOutput(word)}`),
  ];
}

function issueLines(issue: Issue): Line[] {
  const place = issue.file === undefined ? '' : `${issue.file}:${issue.line}: `;
  return [
    [place, styled('bold', issue.message)],
    ...excerpt(issue),
    ...(issue.calls ? [styled('dim', `      in ${issue.calls.join(' > ')}`)] : []),
    ...(issue.hint?.split('\n') ?? []),
  ];
}

export function counterexampleLines(verdict: Verdict, mainFile: string, trace?: Trace, issue?: Issue): Line[] {
  return [
    ...(trace ? [...storyLines(trace, mainFile, ABOUT_THREADS.includes(verdict)), ''] : []),
    ...(issue ? issueLines(issue) : []),
  ];
}

function failureLines({ verdict, issue, trace, program, cutShort }: CheckResult): Line[] {
  const lines: Line[] = [];
  if (verdict !== 'ok')
    lines.push(styled(verdict === 'incomplete' ? 'yellow' : 'red', `==== ${HEADINGS[verdict]} ====`));
  lines.push(...counterexampleLines(verdict, program.file, trace, issue));
  if (cutShort) lines.push(`Not every execution was checked: ${cutShort.message}.`, ...cutShort.advice);
  return lines;
}

export function checkLines(result: CheckResult): Line[] {
  const { verdict, outputs, missingOutput } = result;
  return [
    ...countLines(result),
    ...propertyLines(result.properties),
    ...failureLines(result),
    ...(verdict === 'ok' ? [styled('green', 'no issues found')] : []),
    ...(outputs ? outputLines(outputs) : []),
    ...(missingOutput
      ? [
          [
            styled('yellow', 'warning: '),
            `the specification has outputs that the program never gives, such as: ${spellOutput(missingOutput)}`,
          ],
        ]
      : []),
  ];
}

export function implementsLines(result: ImplementsResult): Line[] {
  const { file, service, threads } = result.program;
  const outcome = (name: string, value: string): Line => [
    `${name}: `,
    styled(value === 'holds' ? 'green' : value === 'fails' ? 'red' : 'yellow', value),
  ];
  const answer =
    result.verdict === 'ok'
      ? 'implements'
      : result.verdict === 'incomplete'
        ? 'may or may not implement'
        : 'does not implement';
  return [
    ...countLines(result),
    ...propertyLines(result.properties),
    ...failureLines(result),
    outcome('safety', result.safety),
    outcome('progress', result.progress),
    `${file} ${answer} the service ${service} for ${threads} ${threads === 1 ? 'thread' : 'threads'}`,
    ...(result.verdict === 'ok' ? ['One instance was tried, which all threads share.'] : []),
  ];
}

function domainLines({ size, parts, satisfying, failingSteps }: NonNullable<InductiveResult['domain']>): Line[] {
  return [
    `Domain: ${count(size)} states, from all combinations of`,
    ...parts.map(({ name, size: options, values }) =>
      values
        ? `  ${name} in { ${values.join(', ')}${values.length < options ? ', ...' : ''} }`
        : `  ${name}: at one of ${options - 1} places, or absent`,
    ),
    ...(satisfying === undefined ? [] : [`${count(satisfying)} of them satisfy the predicate.`]),
    ...(failingSteps
      ? [`From ${count(failingSteps)} of those a step fails an assertion or an operation, and so leads nowhere.`]
      : []),
  ];
}

export function inductiveLines(result: InductiveResult): Line[] {
  const { domain, step, issue, invariant, inductive, program } = result;
  const lines = [...countLines(result), ...(domain ? domainLines(domain) : [])];
  if (step && issue) {
    const columns = new EventColumns(step.events, program.file);
    lines.push(
      styled('red', '==== Not inductive ===='),
      'This state satisfies the predicate:',
      ...memoryLines(step.memory),
      ...step.threads.map(({ name, next }) => `  ${name}${next ? `: ${next.text} (${columns.place(next)})` : ''}`),
      '',
      styled('bold', `${step.threads[step.mover].name} takes a step:`),
      ...columns.lines(step.events),
      '',
      ...issueLines(issue),
    );
  } else lines.push(...failureLines(result));
  if (inductive)
    lines.push(
      styled('green', 'the predicate is inductive: it holds initially, and every step in the domain preserves it'),
    );
  else if (invariant)
    lines.push(
      `the predicate is invariant${inductive === false ? ', but not inductive' : '; nothing more was proved'}`,
    );
  else if (invariant === false) lines.push('the predicate is not even invariant');
  return lines;
}
