// Check, compare and fences on the editor's text, each ending in the page that the command would write.

import { MAX_THREADS } from '../../../isa/limits.js';
import { type CheckOptions, check, checkRun } from '../../checks/check.js';
import { compile } from '../../checks/compiled.js';
import { FenceFinder } from '../../checks/fences/fences.js';
import { compare } from '../../checks/locks/compare.js';
import { contention } from '../../checks/locks/contention.js';
import { isBareLock, locateLock, parseFile } from '../../checks/locks/locks.js';
import { withTicketsSettled } from '../../checks/locks/spare-tickets.js';
import { driversBufferSize, requireWhole } from '../../checks/options.js';
import type { Progress } from '../../checks/result.js';
import { withRun } from '../../checks/run.js';
import type { Program } from '../../compiler/program.js';
import { type Diagnostic, InputError } from '../../frontend/common/diagnostic.js';
import { count, counted } from '../../frontend/common/numbers.js';
import { comparisonPage } from '../../report/chart-pages.js';
import { comparisonTable, failureTitle, smallestFailures } from '../../report/comparison.js';
import { headline } from '../../report/fences.js';
import { fencesPage } from '../../report/fences-page.js';
import { checkPage } from '../../report/html.js';
import { HEADINGS } from '../../report/verdict.js';
import type { Issue } from '../../trace/trace.js';
import type { Mark, Outcome } from '../messages.js';
import { EDITOR, fileOf, type Work } from '../work.js';
import { machineOptions, numberIn, programOptions, starvationOf, threadCounts } from './options.js';

/** A check of a lock alone runs it with so many threads, unless the user asks for more. */
const LOCK_THREADS = 2;

export interface Control {
  signal: AbortSignal;
  report(text: string): void;
}

export const marksOf = (kind: Mark['kind'], items: (Diagnostic | Issue | undefined)[]): Mark[] =>
  items.flatMap((item) => (item ? { ...item, kind } : []));

const describe = ({ states, depth }: Progress): string => `${count(states)} states, depth ${depth}`;
const holdsLock = (work: Work): boolean => isBareLock(parseFile(fileOf(work)));

export async function lint(work: Work): Promise<Outcome> {
  const { warnings } = await compile({ file: fileOf(work), ...programOptions(work) });
  return { summary: '', marks: marksOf('warning', warnings) };
}

/** By itself a lock starts no thread, and would pass whatever it did. */
function underDriver(work: Work, options: CheckOptions): [CheckOptions, Mark[]] {
  const threads = numberIn(work.lockThreads) ?? LOCK_THREADS;
  requireWhole('the number of threads', threads, 1, MAX_THREADS);
  const driver = contention(locateLock(options.file), threads, work.memory, options.starvation);
  const bufferSize = driversBufferSize(options);
  const message = `this is a lock, so it ran under a driver with ${counted(threads, 'thread')}`;
  return [
    { ...options, ...driver, modules: { ...options.modules, ...driver.modules }, bufferSize, reduce: true },
    [{ kind: 'note', message, hint: 'Compare locks tries more threads, and looks for starvation.' }],
  ];
}

function ticketNotes({ spareTickets }: Program): Mark[] {
  if (!spareTickets) return [];
  const message = `MAX_THREADS was ${spareTickets} more than the threads`;
  return [{ kind: 'note', message, hint: 'A thread can draw a ticket here before its release is complete.' }];
}

async function checkProgram(work: Work, control: Control): Promise<Outcome> {
  const given: CheckOptions = {
    file: fileOf(work),
    ...programOptions(work),
    ...machineOptions(work),
    starvation: starvationOf(work),
    reduce: work.reduce || undefined,
    signal: control.signal,
    onProgress: (progress) => control.report(describe(progress)),
  };
  const [driven, notes]: [CheckOptions, Mark[]] = holdsLock(work) ? underDriver(work, given) : [given, []];
  const options = await withTicketsSettled(driven, check);
  return withRun(options, async (run) => {
    const [result, execution] = await checkRun(run, options);
    notes.push(...ticketNotes(run.machine.program));
    return {
      summary: `${HEADINGS[result.verdict]}.`,
      marks: [...marksOf('failure', [result.issue]), ...marksOf('warning', result.warnings), ...notes],
      page: checkPage(run, result, execution),
    };
  });
}

async function compareLocks(work: Work, { signal, report }: Control): Promise<Outcome> {
  const comparison = await compare({
    ...machineOptions(work),
    constants: programOptions(work).constants,
    locks: work.locks.map((lock) => (lock === EDITOR ? fileOf(work) : lock)),
    threads: threadCounts(work),
    signal,
    onProgress: (progress) => report(`${progress.lock}, ${progress.threads} threads: ${describe(progress)}`),
  });
  const failures = smallestFailures(comparison.rows);
  const inEditor = failures.map(({ failure }) => (failure?.file === fileOf(work) ? failure : undefined));
  const isCut = comparison.rows.some(({ limit }) => limit);
  const findings = [...(isCut ? [HEADINGS.incomplete] : []), ...failures.map(failureTitle)];
  return {
    summary: `${findings.join('. ') || HEADINGS.ok}.`,
    marks: [...marksOf('failure', inEditor), ...marksOf('warning', comparison.warnings)],
    page: await comparisonPage(comparison, comparisonTable(comparison)),
  };
}

async function findFences(work: Work, { signal, report }: Control): Promise<Outcome> {
  const { memory } = work;
  if (memory === 'sc')
    throw new InputError(
      'usage',
      'barriers matter only under a weak memory model',
      undefined,
      'Pick one under Memory.',
    );
  const finder = new FenceFinder({
    ...programOptions(work),
    ...machineOptions(work),
    subject: fileOf(work),
    memory,
    ...(holdsLock(work) ? { threads: numberIn(work.lockThreads) } : { starvation: starvationOf(work) }),
    signal,
    onProgress: (progress) => report(`Candidate ${progress.candidates} (${progress.task}): ${describe(progress)}`),
  });
  const result = await finder.find();
  const [main, ...modules] = result.files;
  // Without the barriers that its modules need, the editor's text would be half an answer.
  const elsewhere = modules.map(({ file }) => ({
    message: `${file} needs barriers too, so the result cannot go into the editor`,
    hint: 'Copy its methods into your program.',
  }));
  return {
    summary: headline(result),
    marks: [...marksOf('failure', [result.issue]), ...marksOf('warning', [...result.warnings, ...elsewhere])],
    page: await fencesPage(result, finder.replays, { signal }),
    fenced: modules.length === 0 && main?.text !== work.source ? main?.text : undefined,
  };
}

export const TASKS = { check: checkProgram, compare: compareLocks, fences: findFences };
