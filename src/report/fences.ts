// The terminal report of `fences`.

import type { FailedCheck, FencesResult, OrderedAccess, Scope } from '../checks/fences/result.js';
import { hasWindow } from '../engine/loading/memory-models.js';
import { counted } from '../frontend/common/numbers.js';
import { type Line, styled } from './text.js';
import { counterexampleLines, HEADINGS } from './verdict.js';

export const placeOf = ({ file, line, added }: OrderedAccess): string => `${added ? `${added} ` : ''}${file}:${line}`;

/** A line without its indentation. */
export const codeOf = ({ newLine }: OrderedAccess): string => newLine.trim();

export const failureLines = ({ verdict, trace, issue }: FailedCheck): Line[] =>
  counterexampleLines(verdict, '', trace, issue);

export function headline(result: FencesResult): string {
  const { subject, memory, verdict, barriers, relaxed, kept, failsUnder, threads } = result;
  const model = memory.toUpperCase();
  const size = threads === undefined ? '' : ` with ${counted(threads, 'thread')}`;
  if (verdict === 'incomplete') return `No barriers are confirmed for ${subject}: a check${size} was cut short.`;
  if (failsUnder === 'sc') return `${subject} fails under SC${size}, and no barrier can mend that.`;
  if (failsUnder) return `${subject} fails under ${model}${size}, even with every barrier that can be written into it.`;
  if (kept.length > 0)
    return `${subject} needs ${counted(barriers.length, 'barrier')} under ${model}, and may need ${kept.length} more.`;
  if (barriers.length === 0) return `${subject} needs no barrier under ${model}.`;
  const isAsGiven = relaxed.length === 0 && !barriers.some(({ isChanged }) => isChanged);
  return `${subject} needs ${counted(barriers.length, 'barrier')} under ${model}${isAsGiven ? ', and has no more and no less' : ''}.`;
}

export function scopeLines(scope: Scope, { memory, barriers, kept: doubtful }: FencesResult): string[] {
  const { threads, starvationFree, spareTickets, bufferSize, bufferBoundReached } = scope;
  const kept = starvationFree
    ? 'mutual exclusion, termination and freedom from starvation'
    : 'mutual exclusion and termination (a thread can starve under SC too)';
  const bounded = hasWindow(memory) ? 'windows' : 'store buffers';
  return [
    threads
      ? `Checked for ${threads.join(' and ')} ${threads.at(-1) === 1 ? 'thread' : 'threads'} and any number of rounds: ${kept}.`
      : 'Checked: the program has no issue, as under SC.',
    ...(bufferBoundReached
      ? [`That holds for ${bounded} of ${bufferSize}, which filled up; --buffer makes them larger.`]
      : []),
    ...(spareTickets
      ? [
          `It needs a MAX_THREADS of ${spareTickets} more than the threads, since one can draw a ticket before its release is complete.`,
        ]
      : []),
    ...(barriers.length > 0 && doubtful.length === 0 ? ['With any one barrier weakened, it fails.'] : []),
  ];
}

const accessLine = (access: OrderedAccess): Line => [`${placeOf(access)}  `, styled('bold', codeOf(access))];
export const instructionOf = ({ access, order, instruction }: OrderedAccess): string =>
  `${access}, ${order}: ${instruction}`;

const accessLines = (access: OrderedAccess): Line[] => [
  accessLine(access),
  ['    ', styled('cyan', instructionOf(access))],
];

export const KEPT = 'Kept, since the bound was met too soon to tell whether it is needed:';

export function fencesLines(result: FencesResult): Line[] {
  const { verdict, barriers, relaxed, kept, holdsFor, cutShort } = result;
  const title = styled(verdict === 'ok' ? 'green' : verdict === 'incomplete' ? 'yellow' : 'red', headline(result));
  if (cutShort)
    return [
      title,
      ...failureLines(result),
      `Not every execution was checked: ${cutShort.message}.`,
      ...cutShort.advice,
    ];
  if (!holdsFor) return [title, styled('red', `==== ${HEADINGS[verdict]} ====`), ...failureLines(result)];
  return [
    title,
    ...barriers.flatMap((barrier) => [
      '',
      accessLine(barrier),
      ['    ', styled('cyan', instructionOf(barrier))],
      `    ${barrier.reason}`,
    ]),
    ...(relaxed.length > 0 ? ['', `${relaxed.length === 1 ? 'This needs' : 'These need'} no order:`] : []),
    ...relaxed.flatMap(accessLines),
    ...(kept.length > 0 ? ['', KEPT] : []),
    ...kept.flatMap(accessLines),
    '',
    ...scopeLines(holdsFor, result),
  ];
}
